"""What a format is, and what it reads and writes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import field
from typing import Any, NamedTuple, TypeAlias

from multiapart._record import record
from multiapart.algebra.expression import Syntax
from multiapart.algebra.kernel import native, translated
from multiapart.algebra.order import Order
from multiapart.algebra.polynomial import Polynomial
from multiapart.algebra.result import Part
from multiapart.errors import InputError, TextError
from multiapart.formats.notation import Notation, words_in
from multiapart.formats.source import Source


class Name(str):
    """A step of a key that is assigned to. Any other text in a key is the left side of a rule."""

    __slots__ = ()


Key: TypeAlias = tuple[int | str, ...]


class Entry(NamedTuple):
    key: Key
    start: int
    end: int  # the same as start for a zero that the file only implies


@record
class Contents:
    """What a reader finds."""

    entries: list[Entry] = field(default_factory=list)
    tabular: bool = False  # whether each entry multiplies the integral that its key ends in
    definitions: list[tuple[str, str]] = field(default_factory=list)
    texts: dict[int, bytes] = field(default_factory=dict)  # of entries that are not as they stand in the file
    indented: set[int] = field(default_factory=set)  # where a leading minus would continue the entry above
    signed: set[int] = field(default_factory=set)  # where a sum starts that keeps its sign, to be appended to others
    noncommuting: list[str] = field(default_factory=list)  # patterns for such heads
    notes: list[str] = field(default_factory=list)
    statement: int | None = 0  # where a statement may be put before the first entry, if anywhere


@record
class Sheet:
    """Results, ready to be written."""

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

    def texts(self) -> set[str]:
        """All of the user's text that is written with the results."""
        return {*self.symbols, *(step for key in self.keys for step in key if isinstance(step, str))}

    def words(self) -> set[str]:
        return words_in(self.texts()).union(self.abbreviations.values())


Piece: TypeAlias = str | bytes | int
"""Text, or the number of the entry whose value goes here."""


class Format:
    name = ""
    syntax = Syntax.PLAIN
    comment = ("# ", "")
    header = ""  # of a new file, before any definitions
    definitions_last = False
    self_contained = False  # always composed anew, with its own way to define abbreviations
    always_abbreviated = False

    def recognises(self, head: bytes) -> bool:
        return False

    def read(self, source: Source, start: int) -> Contents:
        raise InputError(f"{self.name} can be written but not read")

    def notation(self, sheet: Sheet, original: "Habits | None") -> Notation:
        """How to spell results: like the original, if it has this format."""
        raise NotImplementedError

    def definitions(self, meanings: Mapping[str, str], sheet: Sheet, statements: bool) -> Iterator[str]:
        """Lines that say what the abbreviations stand for."""
        return (f"{self.comment[0]}{q} = {meaning}{self.comment[1]}" for q, meaning in meanings.items())

    def compose(self, sheet: Sheet, notation: Notation) -> Iterator[Piece]:
        """A new file for results that were read in another format."""
        raise NotImplementedError

    def framed(self, value: str) -> str:
        """A value as it replaces an entry."""
        return value

    def verbatim(self, text: str) -> str:
        """An entry that failed, in a new file."""
        return text


class Habits(NamedTuple):
    """How an input file spells things."""

    wrappers: dict[str, str]
    round_heads: frozenset[str]
    named_characters: bool
    power: str

    def notation(self, **choices: Any) -> Notation:
        return Notation(**{**self._asdict(), **choices})


class Walker:
    """A place in a source, for readers that look only at its structure."""

    def __init__(self, source: Source, syntax: Syntax, start: int) -> None:
        self.source, self.syntax, self.at = source, syntax, start

    def skip(self) -> bytes:
        """Passes blanks and comments, and returns the next byte; nothing at the end."""
        with translated:
            self.at = native.skip_blank(self.source.data, self.syntax, self.at)
        return self.source.data[self.at : self.at + 1]

    def sees(self, *words: bytes) -> bytes:
        ahead = self.source.data[self.at : self.at + 16]
        return next(filter(ahead.startswith, words)) if ahead.startswith(words) else b""

    def takes(self, *words: bytes) -> bytes:
        self.skip()
        word = self.sees(*words)
        self.at += len(word)
        return word

    def expect(self, word: bytes, opening: int | None = None) -> None:
        if self.takes(word):
            return
        if self.at < len(self.source):
            found = self.source.data[self.at : self.at + 4].decode(errors="ignore")[:1]
            raise TextError(f"expected '{word.decode()}' but found '{found}'", self.at)
        if opening is not None:
            raise TextError("this bracket is never closed; is the file cut short?", opening)
        raise TextError(f"expected '{word.decode()}' at the end; is the file cut short?", self.at)

    def span(self, stops: str) -> tuple[int, int]:
        """Passes an expression, up to one of the stops (see kernel/text/survey.hpp), and returns where it is."""
        self.skip()
        start = self.at
        with translated:
            end, self.at = native.delimit(self.source.data, self.syntax, start, stops)
        self.source.passed(self.at)
        return start, end

    def entry(self, key: Key, span: tuple[int, int]) -> Entry:
        if span[0] == span[1]:
            cut = "; is the file cut short?" * (span[0] >= len(self.source))
            raise TextError(f"an expression is missing here{cut}", span[0])
        return Entry(key, *span)

    def text(self, span: tuple[int, int]) -> str:
        """A short piece of the source on one line."""
        raw = self.source.data[span[0] : span[1]].decode(errors="replace")
        return " ".join(raw.replace("\\\n", "").split())


def rows(sheet: Sheet, notation: Notation) -> Iterator[tuple[Key, list[Piece]]]:
    """Each expression with its key. The entries of one row of a table are joined into the sum that they mean."""
    pending: tuple[Key, list[Piece]] | None = None
    numbers: Sequence[int] = range(len(sheet.keys))
    if all(isinstance(step, int) for key in sheet.keys for step in key):  # MatrixMarket has columns first
        numbers = sorted(numbers, key=sheet.keys.__getitem__)
    for i in numbers:
        key = sheet.keys[i]
        if not sheet.tabular or len(key) == 1:
            row: tuple[Key, list[Piece]] = key, [i]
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
