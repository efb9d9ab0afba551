"""Results with their keys, ready to be written in any format."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, TypeAlias

from multiapart._record import field, record, replace
from multiapart.errors import InputError
from multiapart.ideal.order import Order
from multiapart.polynomials.polynomial import Polynomial, variables_in
from multiapart.results.notation import Notation, words_in
from multiapart.results.part import Part
from multiapart.text.expression import Syntax
from multiapart.text.names import shown

if TYPE_CHECKING:
    from multiapart.results.formula import Computed


class Name(str):
    """A step of a key that is assigned to. Any other text in a key is the left side of a rule."""

    __slots__ = ()


Key: TypeAlias = tuple[int | str, ...]


@record
class Sheet:
    keys: Sequence[Key]  # with their texts in canonical spelling
    parts: Callable[[int], Sequence[Part] | str]  # or the text of an entry that is passed through
    abbreviations: dict[Polynomial, str]
    symbols: tuple[str, ...]  # those in the results
    variables: tuple[str, ...] = ()  # those of them that are no mere labels, the greatest first
    weight: Callable[[int], int] = lambda index: 0
    abbreviate: bool = False
    prefix: str = "q"
    order: Order | None = None
    parameters: tuple[str, ...] = ()
    tabular: bool = False
    spelling: Notation = field(default_factory=Notation)  # of the input's names
    syntax: Syntax = Syntax.PLAIN  # of the input
    round_heads: Container[str] = frozenset()  # those of the input that plain text keeps
    definitions_apart: bool = False  # whether they are written to a file of their own
    shared: Mapping[str, Part] = field(default_factory=dict)  # names for what recurs; each uses only those before it
    other_texts: frozenset[str] = frozenset()  # of the files that it shares its definitions with
    related: int = 0  # how many coefficients are sums of others
    function: str | None = None  # its name in numerical code
    warnings: list[str] = field(default_factory=list)  # from whatever writes it
    unchanged: bool = False  # whether the original is to be written just as it is
    never_longer: bool = False  # whether an entry that is written in place keeps its own text, if that is no longer
    anew: Container[int] = frozenset()  # the entries that begin another value for the same left side
    root: str = ""  # as in Notation
    computed: "Mapping[str, Computed]" = field(default_factory=dict)  # the roots whose relations are in use

    def with_roots(self, notation: Notation) -> Notation:
        roots = {name for name in self.computed if name.endswith("]")}
        return replace(notation, root=self.root, roots=roots) if self.root else notation

    def own_names(self) -> tuple[str, ...]:
        return (*self.abbreviations.values(), *self.shared)

    def meanings(self, notation: Notation) -> dict[str, str]:
        """Of all its own names. Each uses only those before it."""
        inverses = {q: notation.inverse(d) for d, q in self.abbreviations.items()}
        one_line = replace(notation, line_break="", part_break="") if self.shared else notation
        return inverses | {name: one_line.value([part], self.abbreviations) for name, part in self.shared.items()}

    def texts(self) -> set[str]:
        """All of the user's text that is written with the results."""
        return {*self.symbols, *(step for key in self.keys for step in key if isinstance(step, str))}

    def names_in(self, index: int) -> set[str]:
        """The symbols of one entry, and the words inside its functions."""
        parts = self.parts(index)
        own = (
            (*p.symbols(), *variables_in(p.all_denominators()), *dict(p.label)) for p in parts if isinstance(p, Part)
        )
        names = {name for found in own for name in found}
        return names | words_in(names)


Piece: TypeAlias = str | bytes | int
"""Text, or the number of the entry whose value goes here."""

Row: TypeAlias = tuple[Key, list[Piece]]


def rows(sheet: Sheet, notation: Notation) -> Iterator[Row]:
    """Each expression with its key. The entries of one row of a table are joined into the sum that they mean."""
    pending: Row | None = None
    numbers: Sequence[int] = range(len(sheet.keys))
    if all(isinstance(step, int) for key in sheet.keys for step in key):  # MatrixMarket has columns first
        numbers = sorted(numbers, key=sheet.keys.__getitem__)
    for i in numbers:
        key = sheet.keys[i]
        if not sheet.tabular or len(key) == 1:
            row: Row = key, [i]
        else:
            row = key[:-1], [notation.name(str(key[-1])), "*(", i, ")"]
            if pending and pending[0] == row[0]:
                pending[1].extend([notation.join("+"), *row[1]])
                continue
        if pending:
            yield pending
        pending = row
    if pending:
        yield pending


def label_of(key: Key, notation: Notation) -> str:
    """One name for a whole key, as in M[1,2], counted from 1; nothing if it is only positions."""
    if all(isinstance(step, int) for step in key):
        return ""
    steps = [str(step + 1) if isinstance(step, int) else step for step in key]
    if isinstance(key[0], int) or (len(key) > 1 and not isinstance(key[0], Name)):
        steps.insert(0, "entry")
    return notation.name(steps[0] if len(steps) == 1 else f"{steps[0]}[{','.join(steps[1:])}]")


def assignments(sheet: Sheet, notation: Notation, sets: str, arrow: str, ends: tuple[str, str]) -> Iterator[Piece]:
    """Statements with nested lists and rules. Each has the first end, or the second if nothing is assigned."""
    found = list(rows(sheet, notation))
    if not any(key and isinstance(key[0], Name) for key, _ in found):
        yield from (*_nested(found, 0, notation, arrow, sheet.anew), ends[1])
        return
    for step, members in _members(found, 0, sheet.anew):
        named = isinstance(step, str)
        yield from (f"{notation.name(str(step))}{sets}" * named, *_nested(members, 1, notation, arrow), ends[0])


def _members(found: list[Row], depth: int, anew: Container[Piece]) -> Iterator[tuple[int | str, list[Row]]]:
    for (step, is_leaf), group in groupby(found, lambda row: (row[0][depth], len(row[0]) == depth + 1)):
        members = list(group)
        starts = [
            n
            for n, (key, pieces) in enumerate(members)
            if not n or is_leaf or pieces[0] in anew or (key == members[0][0] and not depth)
        ]
        yield from ((step, members[a:b]) for a, b in zip(starts, [*starts[1:], len(members)], strict=True))


def _nested(
    found: list[Row], depth: int, notation: Notation, arrow: str, anew: Container[Piece] = ()
) -> Iterator[Piece]:
    if len(found[0][0]) == depth:
        yield from found[0][1]
        return
    yield notation.lists[0]
    for n, (step, members) in enumerate(_members(found, depth, anew)):
        if isinstance(step, int) and step > n:
            raise InputError("a list has strings or empty lists in it, without which its entries would move")
        one_a_line = isinstance(step, str) or len(members[0][0]) > depth + 1
        yield (",\n" + " " * (depth + 1) if one_a_line else ", ") * (n > 0)
        yield f"{notation.name(step)}{arrow}" if isinstance(step, str) else ""
        yield from _nested(members, depth + 1, notation, arrow)
    yield notation.lists[1]


def rectangle(sheet: Sheet, holder: str) -> list[list[int]]:
    """The entries of each row of the one matrix that the sheet must be."""
    wrapped = len({key[:1] for key in sheet.keys}) == 1  # as in M = {{...}}
    keys = [key[1:] if wrapped and (len(key) == 3 or isinstance((*key, 0)[0], Name)) else key for key in sheet.keys]
    places = {(*key, 0, 0)[:2]: i for i, key in enumerate(keys) if len(key) <= 2}
    height, width = (len({place[axis] for place in places}) for axis in (0, 1))
    whole = len(places) == len(keys) == height * width and not sheet.tabular
    if not whole or any((i, j) not in places for i in range(height) for j in range(width)):
        raise InputError(f"{holder} holds one rectangular matrix, and this input is something else")
    return [[places[i, j] for j in range(width)] for i in range(height)]


def listed(opening: str, members: Sequence[str], closing: str) -> Iterator[str]:
    """The lines of a list with one member on each."""
    yield opening
    yield from (f"  {member}{',' * (n < len(members))}" for n, member in enumerate(members, 1))
    yield closing


def true_names(pairs: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """Each new name or head with a string of the true one, which the program thus does not evaluate."""
    names = {new.partition("[")[0]: old[: old.rfind("[")] if "[" in new else shown(old) for new, old in pairs}
    for new, old in names.items():
        yield (
            new,
            '"' + " ".join(old.split()).replace("\\", "\\\\").replace('"', '\\"').replace("multiapart ", "") + '"',
        )
