"""The subcommands as click sees them: for help, completion, and command lines that are not plainly right."""

from collections.abc import Sequence
from typing import Any

import click

from multiapart._version import VERSION
from multiapart.cli import subcommands
from multiapart.cli.grammar import Command, Family, Numbers, Parameter, Values


def _type(takes: Numbers | Sequence[str] | None) -> Any:
    if not isinstance(takes, Numbers):
        return takes and click.Choice(takes)
    if takes.least is None and takes.most is None:
        return takes.kind
    ranged: Any = click.IntRange if takes.kind is int else click.FloatRange
    return ranged(takes.least, takes.most, min_open=takes.is_open)


def _parameter(own: Parameter) -> click.Parameter:
    if not own.flags:
        return click.Argument([own.name], metavar=own.metavar, nargs=-1 if own.multiple else 1)
    details = {name: getattr(own, name) for name in ("metavar", "help", "show_default", "multiple", "required")}
    details |= {"is_flag": True} if own.is_flag else {"type": _type(own.takes)}
    details |= {} if own.default is None else {"default": own.default}
    return click.Option([*own.flags, own.name], **details)


def _command(name: str, own: Command | Family) -> click.Command:
    if isinstance(own, Family):
        return click.Group(name, [_command(*member) for member in own.members.items()], help=own.help)

    def found(**values: Any) -> tuple[Command, Values]:
        if fault := click.get_current_context().obj:
            raise click.UsageError(fault)
        return own, values

    return click.Command(name, callback=found, params=list(map(_parameter, own.parameters)), help=own.help)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(subcommands.NAMES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        own = subcommands.named(cmd_name)
        return _command(cmd_name, own) if own else None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, prog_name="multiapart", message="%(prog)s %(version)s")
def group() -> None:
    """Multivariate partial fractions without spurious poles.

    \b
    Example:
      multiapart decompose -e '(2*y - x)/(y*(x + y)*(y - x))'
    """


def understood(words: Sequence[str], fault: str | None = None) -> tuple[Command, Values] | int:
    """What is to be run, or the exit status once help or an error is shown. `fault` is what the subcommand found."""
    try:
        found: tuple[Command, Values] | int = group.main(words, "multiapart", standalone_mode=False, obj=fault)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort:
        raise KeyboardInterrupt from None
    return found
