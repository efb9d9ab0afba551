"""The command: from its words to an exit status."""

import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from multiapart.cli import plain_line, subcommands
from multiapart.cli.grammar import Command, UsageError
from multiapart.cli.messages import ReaderGone, forget, say
from multiapart.errors import Error, InputError


def run(arguments: list[str] | None = None) -> int:
    """The exit status: 0 done, 1 a check or an outside program failed, 2 bad input or usage, 130 interrupted."""
    forget()
    try:
        return _obeyed(sys.argv[1:] if arguments is None else arguments)
    except ReaderGone:
        return 0
    except KeyboardInterrupt:
        print(file=sys.stderr)  # after the terminal's ^C
        say("interrupted", kind="")
        return 130
    except Error as error:
        return _fail(str(error), 2 if isinstance(error, InputError) else 1)
    except MemoryError:
        return _fail("there is not enough memory")
    except BrokenPipeError:
        return 1
    except OSError as error:
        return _fail(f"{error.filename or 'a file'}: {error.strerror}")
    except Exception as error:
        if os.environ.get("MULTIAPART_TRACEBACK"):
            raise
        return _fail(
            f"internal error, please report it ({type(error).__name__}: {error}); MULTIAPART_TRACEBACK=1 shows where"
        )


def _obeyed(words: Sequence[str]) -> int:
    command = subcommands.named(words[0]) if words else None
    try:
        if isinstance(command, Command) and (values := plain_line.values_in(words[1:], command)):
            return command(values)
        return _by_click(words)
    except UsageError as error:
        return _by_click(words, str(error))


def _by_click(words: Sequence[str], fault: str | None = None) -> int:
    from multiapart.cli.usage import understood

    found = understood(words, fault)
    return found if isinstance(found, int) else found[0](found[1])


def _fail(message: str, status: int = 1) -> int:
    say(message, kind="error: ")
    return status


def _fill_closed_streams() -> None:
    """Or the next file to be opened would take the place of one. A result for a closed output still fails."""
    for name, access, mode in ("stdin", os.O_RDONLY, "r"), ("stdout", os.O_RDONLY, "w"), ("stderr", os.O_WRONLY, "w"):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, access), mode, errors="replace"))


def main() -> NoReturn:
    _fill_closed_streams()
    sys.setdlopenflags(os.RTLD_LAZY)  # FLINT has thousands of functions to bind, of which we call few
    from multiapart._native import native

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    native.exit_soon_after_interrupt()
    native.prepare_heap()
    subcommands.is_alone = True
    status = run()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(status)  # freeing every object one by one can take longer than a small job
