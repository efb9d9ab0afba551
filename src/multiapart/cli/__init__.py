"""The command. Each subcommand is a module, which is imported only when it is called."""

import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

import click

from multiapart._version import VERSION
from multiapart.errors import Error, InputError

COMMANDS = (
    "decompose",
    "shrink",
    "relations",
    "denominators",
    "verify",
    "inspect",
    "basis",
    "export",
    "guess",
    "reconstruct",
)


class _Commands(click.Group):
    is_alone = False  # whether the process is ours alone

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        if self.is_alone:
            from multiapart.cli import lean_flint

            lean_flint.install()
        command: click.Command = import_module(f"multiapart.cli.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, prog_name="multiapart", message="%(prog)s %(version)s")
def group() -> None:
    """Multivariate partial fractions without spurious poles.

    \b
    Example:
      multiapart decompose -e '(2*y - x)/(y*(x + y)*(y - x))'
    """


def run(arguments: list[str] | None = None) -> int:
    """The exit status: 0 done, 1 a check or an outside program failed, 2 bad input or usage, 130 interrupted."""
    try:
        return int(group.main(arguments, "multiapart", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        return _fail("interrupted", 130)
    except Error as error:
        return _fail(str(error), 2 if isinstance(error, InputError) else 1)
    except MemoryError:
        return _fail("there is not enough memory", 1)
    except OSError as error:
        return _fail(f"{error.filename or 'a file'}: {error.strerror}", 1)
    except Exception as error:
        if os.environ.get("MULTIAPART_TRACEBACK"):
            raise
        return _fail(
            f"internal error, please report it ({type(error).__name__}: {error}); MULTIAPART_TRACEBACK=1 shows where", 1
        )


def _fail(message: str, status: int) -> int:
    print(f"multiapart: error: {message}" if status != 130 else f"multiapart: {message}", file=sys.stderr)
    return status


def main() -> NoReturn:
    sys.setdlopenflags(os.RTLD_LAZY)  # FLINT has thousands of functions to bind, of which we call few
    from multiapart._native import native

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    native.exit_soon_after_interrupt()
    native.prepare_heap()
    _Commands.is_alone = True
    status = run()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(status)  # freeing every object one by one can take longer than a small job
