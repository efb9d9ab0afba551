"""What a format is, and what its reader finds."""

import os
import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from multiapart._record import field, record
from multiapart.errors import InputError
from multiapart.files.renaming import Language, Renaming
from multiapart.files.sheet import Key, Piece, Sheet
from multiapart.files.source import Source
from multiapart.polynomials.polynomial import Polynomial
from multiapart.results.notation import Notation
from multiapart.results.part import Part


class Entry(NamedTuple):
    key: Key
    start: int
    end: int  # the same as start for a zero that the file only implies


class Skipped(NamedTuple):
    """Text that has a meaning but is no entry."""

    start: int
    end: int
    kind: str = "statement"  # or "declaration"; "value", such as a string; "frame", around entries, such as a header
    key: Key = ()  # of a value


class Bond(NamedTuple):
    """Something that acts on entries and is not understood, so that they mean nothing apart from it."""

    offset: int
    what: str
    any_values: bool = True  # whether it acts alike on abbreviated entries
    in_keys: bool = False  # whether the keys tell all of it, which is enough for a mere listing


class Sparse(NamedTuple):
    """An array that lists only some of its cells. They are the entries in its range, whose keys end in positions."""

    start: int
    end: int
    shape: tuple[int, ...]
    background: tuple[int, int] | None = None  # where the value of the others stands, unless it is zero


@record
class Contents:
    """What a reader finds."""

    entries: list[Entry] = field(default_factory=list)
    tabular: bool = False  # whether each entry multiplies the integral that its key ends in
    definitions: list[tuple[str, str]] = field(default_factory=list)
    texts: dict[int, bytes] = field(default_factory=dict)  # of entries that are not as they stand in the file
    indented: set[int] = field(default_factory=set)  # where a leading minus would continue the entry above
    signed: set[int] = field(default_factory=set)  # where a sum starts that keeps its sign, to be appended to others
    factors: set[int] = field(default_factory=set)  # where an entry starts that has to stay one factor
    anew: list[int] = field(default_factory=list)  # where a value starts that has the left side of the one before it
    skipped: list[Skipped] = field(default_factory=list)
    bonds: list[Bond] = field(default_factory=list)
    sparse: list[Sparse] = field(default_factory=list)
    matrix: tuple[int, int, str] | None = None  # height, width and symmetry, if the keys are positions as text
    in_turn: bool = False  # whether its rules act one after another
    noncommuting: list[str] = field(default_factory=list)  # these three are patterns for names; see Dialect
    indices: list[str] = field(default_factory=list)
    declared: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    statement: int | None = 0  # where a statement may be put before the first entry, if anywhere


def suffix_of(name: str) -> str:
    """Before that of any packing."""
    return os.path.splitext(re.sub(r"\.(gz|xz|bz2)$", "", name))[1].lower()


@record
class Sample:
    """What tells the format."""

    head: bytes
    source: Source
    start: int

    @cached_property
    def suffix(self) -> str:
        return suffix_of(self.source.name)

    @cached_property
    def code(self) -> bytes:
        """The head with empty strings, and without bracketed comments and lines that begin with #."""
        if not any(sign in self.head for sign in (b"(*", b'"', b"#", b"/*")):
            return self.head
        passed = rb'(?ms)\(\*.*?(?:\*\)|\Z)|/\*.*?\*/|^[ \t]*#.*?$|("(?:\\.|[^"\\])*")'
        return re.sub(passed, lambda match: b'""' if match[1] else b"", self.head)


class Format(Language):
    comment = ("# ", "")
    header = ""  # of a new file, before any definitions
    definitions_last = False
    defines_first = False  # whether a name is defined before it is used; rules that act in turn need the opposite
    expands = ""  # how to put in names that use each other, with {} for the prefix
    definition_cost = 2, 1  # the characters of a definition besides its name and value, and how often it has the name
    by_integral = False  # whether each function must stand with its whole coefficient
    self_contained = False  # always composed anew, with its own way to define abbreviations
    always_abbreviated = False
    prefactors = False  # whether every prefactor[...] is Kira's

    def recognises(self, sample: Sample) -> bool:
        return False

    def doubts(self, sample: Sample) -> list[str]:
        """Notes for a file that is taken as plain text although it might have this format."""
        return []

    def read(self, source: Source, start: int) -> Contents:
        raise InputError(f"{self.name} can be written but not read")

    def notation(self, sheet: Sheet, original: "Habits | None") -> Notation:
        """How to spell results: like the original, if it has this format. The writer adds the changed names."""
        raise NotImplementedError

    def declarations(self, sheet: Sheet, notation: Notation) -> list[str]:
        """The lines that a new file needs before its entries. They go into the block of definitions if there is one."""
        return []

    def declarations_in(self, block: str, abbreviations: Iterable[str]) -> list[str]:
        """Those of an old block that are still needed."""
        return []

    def definitions(
        self, meanings: Mapping[str, str], sheet: Sheet, declarations: Sequence[str] | None
    ) -> Iterator[str]:
        """Lines that say what the abbreviations stand for. No declarations at all means a place inside a statement."""
        return (f"{self.comment[0]}{q} = {meaning}{self.comment[1]}" for q, meaning in meanings.items())

    def true_names(self, renaming: Renaming, sheet: Sheet) -> Iterator[str]:
        """Lines with which the format's own program can undo the changes of names."""
        return iter(())

    def compose(self, sheet: Sheet, notation: Notation) -> Iterator[Piece]:
        """A new file for results that were read in another format."""
        raise NotImplementedError

    def value(
        self, parts: Sequence[Part], sheet: Sheet, notation: Notation, abbreviations: Mapping[Polynomial, str] | None
    ) -> str:
        """An entry of a new file."""
        return notation.value(parts, abbreviations)

    def framed(self, value: str) -> str:
        """A value as it replaces an entry."""
        return value

    def as_statement(self, value: str) -> str:
        """A value that is a whole statement."""
        return value

    def verbatim(self, text: str) -> str:
        """An entry that failed, in a new file."""
        return text


class Habits(NamedTuple):
    """How an input file spells things."""

    wrappers: Mapping[str, str] = {}
    round_heads: Container[str] = frozenset()
    named_characters: bool = False
    power: str = "^"
    characters: Mapping[str, str] = {}
    one_line: bool = False  # whether it has one bare expression on one line

    def notation(self, **choices: Any) -> Notation:
        own = self._asdict() | choices
        if own.pop("one_line"):
            own["line_break"] = ""
        return Notation(**own)
