"""The command's standard input and output, and the files that stand in for them."""

import os
import sys
from collections.abc import Iterable

from multiapart.cli.grammar import UsageError
from multiapart.cli.messages import ReaderGone
from multiapart.errors import InputError, RunError
from multiapart.files import output, source


def source_of(file: str | None, expression: str | None = None) -> source.Source:
    if expression is not None:
        if file is not None:
            raise UsageError("give a file or -e, not both")
        return source.from_text(expression, "<expression>")
    if file and not os.path.lexists(file) and not set("(*^+").isdisjoint(file):
        raise InputError(f"{file}: No such file or directory; for an expression, use -e")
    if file is None and sys.stdin.isatty():
        raise UsageError("give a file, - for standard input, or -e EXPR")
    return source.from_file(sys.stdin.buffer, "<stdin>") if file in (None, "-") else source.from_path(file or "")


def check_output(path: str | None, others: Iterable[str | None] = (), option: str = "-o") -> None:
    """`others` are the files that it must not replace; "-" is standard input."""
    if path is None or path == "-":
        return
    if not path and option == "-o":  # the others are then simply not written
        raise InputError("-o needs the name of a file, not an empty text")
    output.check_writable(path)
    if output.descriptor_of(path) is None:
        for other in filter(None, others):
            if output.same_file(path, 0 if other == "-" else other):
                raise InputError(f"{option} {path} would overwrite {other}, which this command also uses")


def emit(path: str | None, pieces: Iterable[bytes]) -> int:
    """Writes to the file or to standard output, and returns the number of bytes."""
    if path is not None and path != "-":
        return output.save(path, pieces)
    try:
        size = sum(map(sys.stdout.buffer.write, pieces))
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise ReaderGone from None
    except OSError as error:
        raise RunError(f"standard output could not be written: {error.strerror}") from None
    return size
