"""Options and steps that several subcommands have."""

import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

import click

from multiapart.algebra.catalogue import numbered
from multiapart.algebra.expression import WRAPPER_KINDS, WRAPPERS, Dialect, Limits
from multiapart.algebra.polynomial import Polynomial
from multiapart.algebra.symbols import PLAIN as PLAIN_NAME
from multiapart.algebra.symbols import WORD
from multiapart.errors import InputError, RunError
from multiapart.formats import document, output, source
from multiapart.formats.base import Sheet
from multiapart.formats.lists import read_denominators
from multiapart.formats.registry import ALIASES, READABLE, WRITABLE, by_name
from multiapart.formats.writer import Mapper, write
from multiapart.jobs.plan import Job
from multiapart.options import substitutions_in

F = TypeVar("F", bound=Callable[..., Any])

CODE = ("c", "cpp", "fortran", "python")
FORMATS = sorted(f.name for f in WRITABLE)
_DEFAULT = Limits()
_POSITIVE = click.IntRange(1, 2**62)


def options(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


reading = options(
    click.option(
        "--from",
        "source_format",
        metavar="FORMAT",
        help=f"{', '.join(sorted(f.name for f in READABLE))}. Default: recognised from the content.",
    ),
    click.option(
        "--wrapper",
        "wrappers",
        metavar="KIND=NAME",
        multiple=True,
        help="A function that acts like num(...), den(...) or rat(...,...), as in den=myDen.",
    ),
    click.option(
        "--set", "values", metavar="NAME=EXPR", multiple=True, help="Substitute first, in the sequence given."
    ),
    click.option(
        "--max-nesting", metavar="N", type=_POSITIVE, default=_DEFAULT.nesting, show_default=True, help="Of brackets."
    ),
    click.option(
        "--max-degree", metavar="N", type=_POSITIVE, default=_DEFAULT.degree, show_default=True, help="Of an entry."
    ),
    click.option(
        "--max-terms",
        metavar="N",
        type=_POSITIVE,
        default=_DEFAULT.terms,
        show_default=True,
        help="Of an entry, multiplied out.",
    ),
)
one_input = options(
    click.argument("file", required=False),
    click.option("-e", "--expression", metavar="EXPR", help="The input itself, in place of a file."),
)
ordering = options(
    click.option(
        "--order",
        metavar="ORDER",
        default="block",
        help="block (default), lex, or blocks such as '{{q4},{q3,q1},{q2},{x,y}}'.",
    ),
    click.option("--eliminate", metavar="D", multiple=True, help="D is known to be spurious: order it on top."),
    click.option("--prefix", metavar="NAME", help="Of the abbreviations. Default: q."),
)
output_file = click.option(
    "-o", "--output", metavar="FILE", help="Default: standard output. A name in .gz is compressed."
)
jobs = click.option(
    "-j",
    "--jobs",
    metavar="N",
    type=click.IntRange(1, 4096),
    help="Threads. Default: the cores that this process may use.",
)


def say(*messages: str, kind: str = "note: ") -> None:
    for message in messages:
        print(f"multiapart: {kind}{message}", file=sys.stderr)


def pair(text: str, option: str, separator: str = "=") -> tuple[str, str]:
    left, found, right = text.partition("=") if separator == "=" else text.rpartition(separator)
    if not found or not left.strip() or not right.strip():
        raise InputError(f"{option} {text!r} needs two parts with '{separator}' between them")
    return left.strip(), right.strip()


def dialect_of(given: dict[str, Any]) -> Dialect:
    """From the options of `reading`."""
    wrappers = []
    for kind, name in (pair(text, "--wrapper") for text in given["wrappers"]):
        if kind not in WRAPPER_KINDS or not WORD.fullmatch(name):
            raise InputError(f"--wrapper takes {', '.join(WRAPPER_KINDS)}, then = and a name; not {kind}={name}")
        wrappers.append((name, kind))
    usual = (wrapper for wrapper in WRAPPERS if wrapper[0] not in dict(wrappers))
    dialect = Dialect(
        wrappers=(*wrappers, *usual), limits=Limits(given["max_nesting"], given["max_degree"], given["max_terms"])
    )
    return replace(dialect, substitutions=substitutions_in((pair(text, "--set") for text in given["values"]), dialect))


def source_of(file: str | None, expression: str | None = None) -> source.Source:
    if expression is not None:
        if file is not None:
            raise click.UsageError("give a file or -e, not both")
        return source.from_text(expression, "<expression>")
    if file is None and sys.stdin.isatty():
        raise click.UsageError("give a file, - for standard input, or -e EXPR")
    return source.from_file(sys.stdin.buffer, "<stdin>") if file in (None, "-") else source.from_path(file or "")


def document_of(given: dict[str, Any], bare: Iterable[str] = ()) -> document.Document:
    """From the options of `one_input` and `reading`."""
    found = document.read(
        source_of(given["file"], given["expression"]), given["source_format"], dialect_of(given), bare
    )
    say(*found.contents.notes)
    return found


def slots_in(file: str) -> list[Polynomial | None]:
    return numbered(read_denominators(source_of(file)), lambda note: say(f"{file}: {note}", kind="warning: "))


def check_output(path: str | None, target: str | None = None, code: bool = True) -> None:
    if path not in (None, "-"):
        output.check_writable(path or "")
    known = [*FORMATS, *CODE] if code else FORMATS
    if target is not None and ALIASES.get(target, target) not in known:
        raise InputError(f"unknown format {target!r}; choose from {', '.join(known)}")


def rendered(
    sheet: Sheet, target: str, original: document.Document | None = None, mapper: Mapper = map
) -> Iterable[bytes]:
    if target not in CODE:
        return write(sheet, by_name(target), original, mapper)
    from multiapart.export import code

    return code.source(sheet, target)


def emit(path: str | None, pieces: Iterable[bytes]) -> int:
    """Writes to the file or to standard output, and returns the number of bytes."""
    if path is not None and path != "-":
        return output.save(path, pieces)
    try:
        size = sum(map(sys.stdout.buffer.write, pieces))
        sys.stdout.buffer.flush()
    except BrokenPipeError:  # as with `| head`: the reader has what it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise click.exceptions.Exit(0) from None
    except OSError as error:
        raise RunError(f"standard output could not be written: {error.strerror}") from None
    return size


def _described(sheet: Sheet, original: document.Document, target: str) -> Sheet:
    """Adds what a new file needs to know of the original. JSON keeps its keys as they were spelt."""
    keys = [entry.key for entry in original.contents.entries]
    in_place = target not in CODE and by_name(target) is original.format and not original.block.renamed
    sheet.keys = keys if in_place or target == "json" else original.canonical_keys()
    sheet.tabular = original.contents.tabular
    if target == "json" and any(not PLAIN_NAME.fullmatch(name) for name in sheet.symbols):
        sheet.spelling = original.format.notation(sheet, original.habits)
    return sheet


def sheet_of(job: Job, original: document.Document, target: str, abbreviate: bool) -> Sheet:
    abbreviate = (abbreviate or target == "json") and target not in CODE
    return _described(job.sheet([], abbreviate, original.other_words() if abbreviate else set()), original, target)


def rehearse(original: document.Document, target: str) -> None:
    """Raises now, and not after hours, if the conversion has no meaning."""
    if target not in (*CODE, "json", original.format.name):
        rendered(_described(Sheet([], lambda _: (), {}, ()), original, target), target, original)
