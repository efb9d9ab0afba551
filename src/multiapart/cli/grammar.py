"""What a subcommand takes. It is declared without click, whose import is a tenth of a small job."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from multiapart._record import fields_of, record

Values = Mapping[str, Any]
"""By the names of the parameters."""


class UsageError(Exception):
    """It is shown below the subcommand's line of usage."""


@record
class Numbers:
    kind: type[int] | type[float]
    least: int | None = None
    most: float | None = None
    is_open: bool = False  # at the lower end

    def __contains__(self, number: float) -> bool:
        is_above = self.least is None or (number > self.least if self.is_open else number >= self.least)
        return is_above and (self.most is None or number <= self.most)


@record
class Parameter:
    name: str
    flags: Sequence[str]  # none for an argument
    metavar: str | None = None
    help: str | None = None
    takes: Numbers | Sequence[str] | None = None  # if not any text
    default: object = None
    show_default: bool = False
    is_flag: bool = False
    multiple: bool = False
    required: bool = False
    parse: Callable[[Any], Any] | None = None  # for a value that is more than text


def option(*flags: str, name: str | None = None, **details: Any) -> Parameter:
    return Parameter(name or flags[-1].removeprefix("--").replace("-", "_"), flags, **details)


def argument(name: str, metavar: str | None = None, multiple: bool = False) -> Parameter:
    return Parameter(name, (), metavar, multiple=multiple, required=not multiple)


class Bundle:
    """Those of its parameters that are fields of the record `kind` reach the subcommand as one argument, `name`."""

    def __init__(self, name: str, kind: Any, *members: "Declared") -> None:
        self.name, self.kind, self.members = name, kind, members


Declared = Parameter | Bundle | tuple[Parameter, ...]


def _parameters(members: Sequence[Declared]) -> Iterator[Parameter]:
    for member in members:
        if isinstance(member, Parameter):
            yield member
        else:
            yield from _parameters(member.members if isinstance(member, Bundle) else member)


def _keywords(members: Sequence[Declared], values: Values) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for member in members:
        if isinstance(member, Parameter):
            value = values[member.name]
            found[member.name] = member.parse(value) if member.parse and value is not None else value
        elif isinstance(member, Bundle):
            found |= (inner := _keywords(member.members, values))
            own = {name: found.pop(name) for name in inner if name in fields_of(member.kind)}
            found[member.name] = member.kind(**own)
        else:
            found |= _keywords(member, values)
    return found


class Command:
    def __init__(self, function: Callable[..., int | None], members: Sequence[Declared]) -> None:
        self._function, self._members = function, members
        self.help, self.parameters = function.__doc__, list(_parameters(members))

    def __call__(self, values: Values) -> int:
        return self._function(**_keywords(self._members, values)) or 0


@record
class Family:
    """A subcommand with subcommands of its own."""

    help: str
    members: Mapping[str, Command]


def taking(*members: Declared) -> Callable[[Callable[..., int | None]], Command]:
    """Makes a subcommand of a function, whose docstring is its help."""
    return lambda function: Command(function, members)
