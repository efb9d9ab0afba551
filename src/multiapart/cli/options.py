"""Options that several subcommands have. Each group reaches the subcommand as one typed record."""

import os
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from operator import not_

from multiapart._record import record, replace
from multiapart.cli import paths
from multiapart.cli.grammar import Bundle, Numbers, Parameter, UsageError, argument, option
from multiapart.cli.messages import say, say_once
from multiapart.cli.streams import source_of
from multiapart.errors import InputError
from multiapart.files.document import Document
from multiapart.files.formats import READABLE
from multiapart.files.source import Source
from multiapart.ideal.catalogue import numbered
from multiapart.jobs import runner_for
from multiapart.jobs.opening import Opening, block_in
from multiapart.jobs.plan import Plan
from multiapart.jobs.progress import Reported
from multiapart.jobs.remarks import absent
from multiapart.jobs.runner import Runner
from multiapart.jobs.settings import Settings
from multiapart.polynomials.polynomial import Polynomial
from multiapart.text.arguments import split
from multiapart.text.expression import PLAIN, Dialect, Limits

_DEFAULT = Limits()
_AMOUNT = Numbers(float, 0, 1e15, is_open=True)
_POSITIVE = Numbers(int, 1, 2**62)


def pair(text: str, option: str, separator: str = "=") -> tuple[str, str]:
    left, found, right = text.partition("=") if separator == "=" else text.rpartition(separator)
    if not found or not left.strip() or not right.strip():
        raise InputError(f"{option} {text!r} needs two parts with '{separator}' between them")
    return left.strip(), right.strip()


def no_together(meaning: str) -> Parameter:
    return option("--no-together", name="together", is_flag=True, parse=not_, help=meaning)


def slots_in(file: str | Source, dialect: Dialect = PLAIN, quiet: bool = False) -> list[Polynomial | None]:
    from multiapart.files.lists import read_denominators

    source = source_of(file) if isinstance(file, str) else file
    found = read_denominators(source, dialect, lambda note: None if quiet else say(note))
    return numbered(found, lambda note: None if quiet else say(f"{source.name}: {note}", kind="warning: "))


@record
class Input:
    file: str | None
    expression: str | None = None

    @property
    def path(self) -> str | None:
        """Of the file that is read, with - for standard input."""
        return self.file or ("-" if self.expression is None else None)


@record
class Inputs:
    file: Sequence[str]  # and folders
    expression: str | None = None

    def __post_init__(self) -> None:
        if self.file and self.expression is not None:
            raise UsageError("give a file or -e, not both")

    @property
    def are_several(self) -> bool:
        return len(self.file) > 1 or any(map(os.path.isdir, self.file))

    @property
    def one(self) -> Input:
        return Input(self.file[0] if self.file else None, self.expression)

    def members(self, others: Iterable[str | None]) -> list[paths.Member]:
        return paths.members(self.file, others)

    def each(self, others: Iterable[str | None]) -> list[Input]:
        """`others` are what the command also uses, and are not looked for in folders."""
        return [Input(member.path) for member in self.members(others)] if self.are_several else [self.one]


@record
class Reading:
    source_format: str | None
    wrappers: Sequence[str]
    values: Sequence[str]
    max_nesting: int
    max_degree: int
    max_terms: int
    definitions: str | None = None
    substitute: Sequence[str] = ()

    @cached_property
    def opening(self) -> Opening:
        exists = self.definitions is not None and os.path.isfile(self.definitions)
        return Opening(
            self.source_format,
            [pair(text, "--wrapper") for text in self.wrappers],
            [pair(text, "--set") for text in self.values],
            [pair(text, "--substitute") for texts in self.substitute for text in split(texts) or [texts]],
            Limits(self.max_nesting, self.max_degree, self.max_terms),
            block_in(source_of(self.definitions)) if exists else None,
        )

    def check_definitions(self) -> None:
        """For a command that only reads them."""
        if self.definitions is not None and not os.path.isfile(self.definitions):
            raise InputError(f"--definitions {self.definitions}: there is no such file")

    def document(self, given: Input, quiet: bool = False, among_many: bool = False) -> Document:
        found = self.opening.document(source_of(given.file, given.expression))
        return found if quiet else _remarked(found, among_many)


def _remarked(found: Document, among_many: bool, warnings: Iterable[str] = ()) -> Document:
    about = found.source.name if among_many else None
    say_once(*found.contents.warnings, *warnings, about=about, kind="warning: ")
    say_once(*found.contents.notes, about=about)
    return found


class Planner:
    """`listed` is --denominators."""

    def __init__(self, settings: Settings, listed: str | None, reading: Reading) -> None:
        self._settings, self._reading, self._list = settings, reading, None if listed is None else source_of(listed)
        self.plan = replace(settings, slots=None if self._list is None else slots_in(self._list)).plan()

    def planned(self, given: Input, quiet: bool = False, among_many: bool = False) -> tuple[Document, Plan]:
        found, plan = self._reading.opening.planned(source_of(given.file, given.expression), self.plan, self._again)
        return found if quiet else _remarked(found, among_many, absent(found, found.dialect, self.plan.options)), plan

    def _again(self, dialect: Dialect) -> Plan:
        slots = None if self._list is None else slots_in(self._list, dialect, True)
        return replace(self._settings, slots=slots).plan(dialect)


@record
class Running:
    jobs: int | None
    keep_going: bool = False
    scheduler: str | None = None
    checkpoint: str | None = None

    def runner(self) -> AbstractContextManager[Runner]:
        return runner_for(self.jobs, self.scheduler, self.checkpoint, Reported(), self.keep_going)


reading = Bundle(
    "reading",
    Reading,
    option(
        "--from",
        name="source_format",
        metavar="FORMAT",
        help=f"{', '.join(sorted(f.name for f in READABLE))}. Default: recognised from the content.",
    ),
    option(
        "--wrapper",
        name="wrappers",
        metavar="KIND=NAME",
        multiple=True,
        help="A function that acts like num(...), den(...) or rat(...,...), as in den=myDen.",
    ),
    option("--set", name="values", metavar="NAME=EXPR", multiple=True, help="Substitute first, in the sequence given."),
    option("--substitute", metavar="'S=T,T=S'", multiple=True, help="Substitute all at once, after any --set."),
    option("--definitions", metavar="FILE", help="The block of definitions stands there, and is written there."),
    option(
        "--max-nesting", metavar="N", takes=_POSITIVE, default=_DEFAULT.nesting, show_default=True, help="Of brackets."
    ),
    option(
        "--max-degree", metavar="N", takes=_POSITIVE, default=_DEFAULT.degree, show_default=True, help="Of an entry."
    ),
    option(
        "--max-terms",
        metavar="N",
        takes=_POSITIVE,
        default=_DEFAULT.terms,
        show_default=True,
        help="Of an entry, multiplied out.",
    ),
)
inputs = Bundle(
    "given",
    Inputs,
    argument("file", metavar="[FILE]...", multiple=True),
    option("-e", "--expression", metavar="EXPR", help="The input itself, in place of a file."),
)


def _series(text: str) -> tuple[str, int]:
    name, last = pair(text, "--series", ",")
    if not last.removeprefix("-").isdecimal() or len(last) > 6:
        raise InputError(f"--series takes a name and the last power, as in eps,2; not {text!r}")
    return name, int(last)


listing = (
    option("--global", name="shared", is_flag=True, help="One list of denominators and one order for all entries."),
    option("--denominators", name="listed", metavar="FILE", help="That list, in your numbering; implies --global."),
)
collecting = (
    option(
        "--variables",
        metavar="X,Y",
        parse=split,
        help="The other symbols are parameters of the coefficients.",
    ),
    option(
        "--collect",
        metavar="NAME",
        multiple=True,
        parse=lambda texts: [name for text in texts for name in split(text)],
        help="Treat the coefficients of this symbol separately.",
    ),
    option("--series", metavar="NAME,N", parse=_series, help="Expand around NAME = 0 through power N first."),
)
rooting = (
    option("--roots", is_flag=True, help="Use the relations of square roots and of I."),
    option(
        "--root",
        name="named_roots",
        metavar="NAME=RADICAND",
        multiple=True,
        parse=lambda texts: [pair(text, "--root") for text in texts],
        help="This symbol is a square root; implies --roots.",
    ),
)
extension = option(
    "--extension",
    metavar="'I,Sqrt[2]'",
    multiple=True,
    parse=lambda texts: [generator for text in texts for generator in split(text) or [text]],
    help="Work over the number field with these generators; implies --roots.",
)
limiting = (
    option("--max-seconds", metavar="N", takes=_AMOUNT, help="Give up on an entry that takes longer."),
    option("--max-memory", metavar="MB", takes=_AMOUNT, help="Give up on an entry that takes more."),
)
ordering = (
    option(
        "--order",
        metavar="ORDER",
        default="block",
        help="block (default), lex, or blocks such as '{{q4},{q3,q1},{q2},{x,y}}'.",
    ),
    option("--eliminate", metavar="D", multiple=True, help="D is known to be spurious: order it on top."),
    option("--prefix", metavar="NAME", help="Of the abbreviations. Default: q."),
)
output_file = option(
    "-o", "--output", metavar="FILE", help="Default: standard output. A name in .gz, .xz or .bz2 is packed."
)
jobs = option(
    "-j",
    "--jobs",
    metavar="N",
    takes=Numbers(int, 1, 4096),
    help="Threads. Default: the cores that this process may use.",
)
keep_going = option(
    "--keep-going", is_flag=True, help="Pass over bad entries and files, list them, and end with status 1."
)
running = Bundle(
    "running",
    Running,
    keep_going,
    jobs,
    option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster."),
    option("--checkpoint", metavar="DIR", help="Keep finished entries there, and resume from them."),
)
