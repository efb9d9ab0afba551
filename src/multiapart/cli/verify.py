"""multiapart verify"""

import os
from functools import partial

import click

from multiapart._record import replace
from multiapart.cli import options, paths
from multiapart.cli.grammar import Bundle, argument, taking
from multiapart.cli.messages import say
from multiapart.cli.options import Input, Reading
from multiapart.errors import InputError
from multiapart.files.comparison import first_difference, not_compared
from multiapart.jobs.settings import Settings
from multiapart.text.expression import Dialect


def _difference(first: str, second: str, reading: Reading, settings: Settings, many: bool) -> str | None:
    a = reading.document(Input(first), among_many=many)
    b = replace(reading, substitute=()).document(Input(second), among_many=many)
    if roots := settings.plan(Dialect(letters=a.dialect.letters)).under(a.dialect).options.roots:
        from multiapart.jobs.roots import OnSheets

        difference = first_difference(a, b, partial(OnSheets, roots))
    else:
        difference = first_difference(a, b)
    say(*not_compared(a, b))
    return difference


@taking(
    argument("first", metavar="A"),
    argument("second", metavar="B"),
    options.keep_going,
    Bundle("settings", Settings, options.rooting, options.extension),
    options.reading,
)
def command(first: str, second: str, keep_going: bool, settings: Settings, reading: Reading) -> int:
    """Tell whether two files, in any formats, hold the same functions, entry by entry; or two folders, file by file.

    They are compared by value at random points, and in files of one format so is the text that is passed over. The
    status is 0 if they agree, and 1 if they do not.

    \b
    Example:
      multiapart verify table.m out.json
    """
    reading.check_definitions()
    if first == second == "-":
        raise InputError("only one of A and B can be standard input")
    if os.path.isdir(first) != os.path.isdir(second) and all(map(os.path.exists, (first, second))):
        raise InputError("verify takes two files or two folders")
    if not os.path.isdir(first) or not os.path.isdir(second):
        difference = _difference(first, second, reading, settings, False)
        click.echo(difference or f"{first} and {second} agree")
        return int(bool(difference))
    a, b = (
        {name: path for path, name in paths.members([own], [other, reading.definitions])}
        for own, other in ((first, second), (second, first))
    )
    faults = 0
    for name in sorted(a | b):
        try:
            if name in a and name in b:
                difference = _difference(a[name], b[name], reading, settings, True)
            else:
                difference = f"{a.get(name) or b[name]} has no counterpart in {second if name in a else first}"
        except InputError as error:
            if not keep_going:
                raise
            difference = str(error)
        if difference:
            faults += 1
            click.echo(difference)
    click.echo(f"{faults:,} of {len(a | b):,} files differ" if faults else f"{first} and {second} agree")
    return int(bool(faults))
