"""Whether two files hold the same functions, and pass over the same text."""

import os
import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby, zip_longest
from typing import NamedTuple

from multiapart._native import native, translated
from multiapart._record import replace
from multiapart.errors import InputError, TextError
from multiapart.files.document import Document
from multiapart.files.format import Skipped, suffix_of
from multiapart.files.sheet import Key, Name
from multiapart.results.check import Point
from multiapart.text.expression import Expression, Syntax, scan
from multiapart.text.letters import ALIKE, letters_for
from multiapart.text.names import tokens_of, verbatim

_POINTS = 2


class _Row(NamedTuple):
    key: Key
    entry: int
    values: tuple[int | None, ...]  # nothing on a sheet of the roots on which it divides by zero


class Points:
    """Where both files are evaluated."""

    def __init__(self) -> None:
        self.points: Sequence[Point] = [Point(os.urandom(16), number) for number in range(_POINTS)]

    def values(self, expression: Expression, letters: list[str]) -> list[int | None]:
        with translated:
            return [expression.evaluate([p[name] for name in letters], p.prime) for p in self.points]


class _Names:
    """Gives equal names one spelling. Against a FORM file that records no lists, G[1,{2,3}] is its G(1,2,3)."""

    def __init__(self, flatten: bool) -> None:
        self._flatten, self._first, self._known = flatten, dict[str, str](), dict[str, str]()

    def __call__(self, name: str) -> str:
        if name not in self._known:
            own = name.translate(ALIKE)
            if "$" in own:
                own = "".join(map(_without_blanks, tokens_of(own)))
            flat = own if "@" in own else own.replace("{", "").replace("}", "")  # verbatim text keeps them
            self._known[name] = flat if self._flatten and self._first.setdefault(flat, own) == own else own
        return self._known[name]


def _without_blanks(token: str) -> str:
    if not (found := verbatim(token)):
        return token
    with translated:
        return native.squeezed(found[1].encode(), found[0]).decode() + "@"


def _rows(document: Document, at: Points, summed: bool, names: Callable[[str], str]) -> Iterator[_Row]:
    """The value of each entry; or of each row of a table, as the sum of its integrals times their coefficients."""
    keys = [
        tuple(step if isinstance(step, int) else type(step)(names(str(step))) for step in key)
        for key in document.canonical_keys()
    ]

    def values(index: int) -> list[int | None]:
        try:
            expression = scan(document.content(index), document.dialect)
            found = at.values(expression, list(map(names, expression.names)))
        except TextError as error:
            raise InputError(f"{document.describe(index, error.offset)}: {error}{document.reading}") from None
        integral = str(keys[index][1]) if summed and keys[index][1:] else None
        return [value and value * (p[integral] if integral else 1) for value, p in zip(found, at.points, strict=True)]

    indices: list[int] = list(range(len(keys)))
    if all(isinstance(step, int) for key in keys for step in key):  # MatrixMarket has columns first
        indices.sort(key=keys.__getitem__)
    for _, group in groupby(indices, lambda index: keys[index][0] if summed else index):
        members = list(group)
        sums = (
            None if None in column else sum(column) % p.prime
            for p, column in zip(at.points, zip(*map(values, members), strict=True), strict=True)
        )
        yield _Row(keys[members[0]][:1] if summed else keys[members[0]], members[0], tuple(sums))


def _letters(documents: Sequence[Document], names: Sequence[_Names]) -> Iterator[list[str]]:
    for document, own in zip(documents, names, strict=True):
        for index in range(len(document)):
            with suppress(TextError):  # which is reported in its turn
                yield list(map(own, scan(document.content(index), document.dialect).names))


def _same_place(s: Key, t: Key, same_format: bool) -> bool:
    """Conversions have to change names and shapes, so across formats only what both keys say is compared."""
    if same_format and len(s) == len(t):
        return s == t
    places = [[step for step in key if isinstance(step, int)] for key in (s, t)]
    if all(len(own) > 1 and len(key) - len(own) <= 1 for own, key in zip(places, (s, t), strict=True)):
        shorter = min(map(len, places))
        if len(s) == len(t) or s[0] != places[0][0] or t[0] != places[1][0]:
            return places[0][-shorter:] == places[1][-shorter:]
        return s == t
    sides = [key[-1] for key in (s, t) if key and not isinstance(key[-1], int | Name) and "[" in key[-1]]
    return len(sides) < 2 or sides[0] == sides[1]


def _may_be_plain(document: Document) -> bool:
    """What --to plain writes is recognised as Mathematica's if it has strings or named characters."""
    data, gap = document.source.data, re.compile(rb"\s*(?:[^\n;]* = )?")
    unnamed = document.guessed and suffix_of(document.source.name) not in (".m", ".wl", ".wls")
    return unnamed and all(gap.fullmatch(data, *span) for span in document.between_entries())


def _with_the_same_letters(a: Document, b: Document) -> tuple[Document, Document]:
    """Whether ε is \\[Epsilon] must be decided for both at once."""
    mathematica = a.dialect.syntax == Syntax.MATHEMATICA
    if a.format is not b.format or not (a.spellings or b.spellings):
        return a, b
    if mathematica and any(d.spellings and _may_be_plain(d) for d in (a, b)):
        return a, b
    named = {
        name for name in ("\\[Epsilon]", "\\[Phi]") for d in (a, b) if mathematica and d.source.contains(name.encode())
    }
    named |= {name for name in ("\\[CurlyEpsilon]", "\\[CurlyPhi]") for d in (a, b) if d.source.contains(name.encode())}
    letters = letters_for(a.spellings | b.spellings | named, mathematica)
    if not mathematica and not (a.dialect.letters or b.dialect.letters):
        return a, b
    first, second = (replace(d, dialect=replace(d.dialect, letters=letters)) for d in (a, b))
    return first, second


def _agree(s: _Row, t: _Row) -> bool:
    return {a == b for a, b in zip(s.values, t.values, strict=True) if a is not None and b is not None} == {True}


def _in_entries(a: Document, b: Document, at: Callable[[Iterator[list[str]]], Points] | None) -> str | None:
    a, b = _with_the_same_letters(a.unwrapped(), b.unwrapped())
    a, b = (d.as_matrix() if isinstance((0, *e.contents.entries[0].key)[-1], int) else d for d, e in ((a, b), (b, a)))
    if a.format is b.format and [s.shape for s in a.contents.sparse] == [s.shape for s in b.contents.sparse]:
        with suppress(InputError):  # too large to write out, but comparable as they stand
            a, b = a.written_out(), b.written_out()
    else:
        a, b = a.written_out(), b.written_out()
    mixed = a.contents.tabular != b.contents.tabular
    same_format = a.format is b.format and a.format.name != "json" and not mixed
    flat = [d.format.flat and not (d.block.renaming.calls or d.block.renaming.atoms) for d in (a, b)]
    names = [_Names(flat[1] and not a.format.flat), _Names(flat[0] and not b.format.flat)]
    points = at(_letters((a, b), names)) if at else Points()
    rows = (_rows(d, points, mixed and d.contents.tabular, own) for d, own in zip((a, b), names, strict=True))
    for s, t in zip_longest(*rows):
        if s is None or t is None:
            longer, shorter, row = (a, b, s) if t is None else (b, a, t)
            return f"{longer.describe(row.entry)} has no counterpart in {shorter.source.name}"
        if not _agree(s, t) or not _same_place(s.key, t.key, same_format):
            return f"{a.describe(s.entry)} differs from {b.describe(t.entry)}"
    return None


def _passed_over(document: Document) -> list[Skipped]:
    """With the value of the unlisted cells of sparse arrays."""
    backgrounds = [Skipped(*array.background, "frame") for array in document.contents.sparse if array.background]
    return sorted(document.contents.skipped + backgrounds)


def _texts(document: Document) -> Iterator[tuple[tuple[int, Key, bytes], Skipped]]:
    """Each piece that is passed over, with the number of entries before it."""
    starts = [entry.start for entry in document.contents.entries]
    syntax = document.format.syntax
    for skipped in _passed_over(document):
        text = document.source.read(skipped.start, skipped.end)
        if syntax == Syntax.FORM:  # where blanks and commas separate alike
            text = re.sub(rb"\s*,\s*", b" ", text)
        with suppress(native.TextError):
            text = native.squeezed(text, syntax)
        yield (bisect_left(starts, skipped.start), skipped.key, text), skipped


def _only_declares(a: Document, b: Document) -> bool:
    """A conversion to FORM adds declarations, which the file that it came from may have left to others."""
    kinds = [{skipped.kind for skipped in d.contents.skipped} for d in (a, b)]
    return not all(kinds) and kinds[0] | kinds[1] <= {"declaration"}


def _in_the_rest(a: Document, b: Document) -> str | None:
    for s, t in zip_longest(_texts(a), _texts(b)):
        places = [
            f"{d.source.place(x[1].start)}: '{d.shown(x[1])}'"
            for d, x in ((a, s), (b, t))
            if x and (not s or not t or s[0] != t[0])
        ]
        if len(places) == 2:
            return f"{places[0]}, which is no entry, differs from {places[1]}"
        if places:
            return f"{places[0]}, which is no entry, has no counterpart in {(b if s else a).source.name}"
    return None


def _compares_the_rest(a: Document, b: Document) -> bool:
    converted = a.format.syntax == Syntax.MATHEMATICA and _may_be_plain(a) != _may_be_plain(b)
    return a.format is b.format and not converted and not _only_declares(a, b)


def first_difference(a: Document, b: Document, at: Callable[[Iterator[list[str]]], Points] | None = None) -> str | None:
    """`at` chooses the points, from the names of each entry."""
    return _in_entries(a, b, at) or (_in_the_rest(a, b) if _compares_the_rest(a, b) else None)


def not_compared(a: Document, b: Document) -> list[str]:
    """A note for each file with text that has no counterpart in the other's format."""
    notes = []
    for d in () if _compares_the_rest(a, b) else (a, b):
        if rest := [s for s in d.contents.skipped if s.kind != "frame" or d.contents.bonds]:
            more = f" and {len(rest) - 1:,} more" * (len(rest) > 1)
            notes.append(f"{d.source.place(rest[0].start)}: not compared, being no entries: '{d.shown(rest[0])}'{more}")
    return notes
