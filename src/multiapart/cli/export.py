"""multiapart export"""

import click

from multiapart.cli import common
from multiapart.cli.basis import basis_of, complete


@click.group()
def command() -> None:
    """Write files with which FORM or Singular does the work.

    \b
    Example:
      multiapart export form denominators.txt procedures
    """


@command.command()
@click.argument("denominators")
@click.argument("directory", metavar="DIR")
@common.ordering
@click.option(
    "--basis", "saved", metavar="FILE", help="Take the Groebner basis from this file, such as apartbasisout.m."
)
def form(
    denominators: str, directory: str, order: str, eliminate: list[str], prefix: str | None, saved: str | None
) -> None:
    """Write DIR/apartreduce.h, whose procedure apartreduce brings a FORM expression to the normal form.

    \b
    Example:
      multiapart export form denominators.txt procedures --eliminate x
    """
    basis = basis_of(denominators, order, eliminate, prefix)
    if saved:
        basis._load(saved)
    complete(basis)
    common.say(f"wrote {basis.export_form(directory)}", kind="")


@command.command()
@click.argument("denominators")
@click.argument("directory", metavar="DIR")
@common.ordering
def singular(denominators: str, directory: str, order: str, eliminate: list[str], prefix: str | None) -> None:
    """Write DIR/apartbasisin.sing, with which Singular leaves the Groebner basis in DIR/apartbasisout.m.

    \b
    Example:
      multiapart export singular denominators.txt work
    """
    common.say(f"wrote {basis_of(denominators, order, eliminate, prefix).export_singular(directory)}", kind="")
