"""The table of subcommands. Each is a module, which is imported only when it is called."""

from importlib import import_module

from multiapart.cli import lean_flint
from multiapart.cli.grammar import Command, Family

NAMES = (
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

is_alone = False
"""Whether the process is ours alone."""


def named(name: str) -> Command | Family | None:
    if name not in NAMES:
        return None
    if is_alone:
        lean_flint.install()
    command: Command | Family = import_module(f"multiapart.cli.{name}").command
    return command
