"""multiapart export"""

from multiapart.cli import options
from multiapart.cli.basis import complete, ideal_of
from multiapart.cli.grammar import Family, argument, option, taking
from multiapart.cli.messages import say
from multiapart.export import directories
from multiapart.files import saved_basis


@taking(
    argument("denominators"),
    argument("directory", metavar="DIR"),
    options.ordering,
    option(
        "--basis", name="saved", metavar="FILE", help="Take the Groebner basis from this file, such as apartbasisout.m."
    ),
)
def form(
    denominators: str, directory: str, order: str, eliminate: list[str], prefix: str | None, saved: str | None
) -> None:
    """Write DIR/apartreduce.h, whose procedure apartreduce brings a FORM expression to the normal form.

    \b
    Example:
      multiapart export form denominators.txt procedures --eliminate x
    """
    ideal = ideal_of(denominators, order, eliminate, prefix)
    if saved:
        saved_basis.load(saved, ideal)
    complete(ideal)
    say(f"wrote {directories.for_form(ideal, directory)}", kind="")


@taking(argument("denominators"), argument("directory", metavar="DIR"), options.ordering)
def singular(denominators: str, directory: str, order: str, eliminate: list[str], prefix: str | None) -> None:
    """Write DIR/apartbasisin.sing, with which Singular leaves the Groebner basis in DIR/apartbasisout.m.

    \b
    Example:
      multiapart export singular denominators.txt work
    """
    say(f"wrote {directories.for_singular(ideal_of(denominators, order, eliminate, prefix), directory)}", kind="")


command = Family(
    """Write files with which FORM or Singular does the work.

    \b
    Example:
      multiapart export form denominators.txt procedures
    """,
    {"form": form, "singular": singular},
)
