"""multiapart basis"""

from collections.abc import Sequence

from multiapart.cli import options
from multiapart.cli.grammar import argument, option, taking
from multiapart.cli.messages import say
from multiapart.cli.streams import check_output, emit
from multiapart.errors import InputError
from multiapart.files.sheet import Sheet
from multiapart.ideal.catalogue import polynomials_in
from multiapart.ideal.ideal import Ideal
from multiapart.ideal.relations import as_part
from multiapart.jobs import writing
from multiapart.jobs.progress import Reported
from multiapart.results.part import Part


def ideal_of(file: str, order: str, eliminate: Sequence[str], prefix: str | None) -> Ideal:
    slots, top = options.slots_in(file), polynomials_in(eliminate, "--eliminate")
    if not slots:
        raise InputError(f"{file}: there is no denominator in this list")
    return Ideal.of_list(slots, top, order, prefix, say)


def complete(ideal: Ideal) -> None:
    """Computes the full basis, and shows how that is going."""
    progress, count = Reported(), len(ideal.leading)
    progress.start(count, count, "basis elements")
    try:
        ideal.relations(lambda done, _: progress.advance(1, 1))
    finally:
        progress.stop()


@taking(
    argument("denominators"),
    options.ordering,
    option("--leading", is_flag=True, help="Only the leading monomials, which cost far less."),
    option("--to", metavar="FORMAT", default="plain", help="plain (default), json, mathematica, form or latex."),
    options.output_file,
)
def command(
    denominators: str, order: str, eliminate: list[str], prefix: str | None, leading: bool, to: str, output: str | None
) -> None:
    """Write the reduced Groebner basis for a list of DENOMINATORS: monic, by ascending leading monomial.

    It can be huge. Decomposing never needs it.

    \b
    Example:
      multiapart basis denominators.txt --eliminate x --to json -o basis.json
    """
    check_output(output, [denominators])
    writing.check_target(to, code=False)
    ideal = ideal_of(denominators, order, eliminate, prefix)
    elements: list[tuple[Part, ...]] = [(as_part(monomial, ideal.catalogue),) for monomial in ideal.leading]
    if not leading:
        complete(ideal)
        elements = [relation.polynomial() for relation in ideal.relations()]
    known = ideal.catalogue.order
    keys = [(i,) for i in range(len(elements))]
    sheet = Sheet(
        keys,
        elements.__getitem__,
        ideal.names,
        known.variables,
        known.variables,
        abbreviate=True,
        prefix=ideal.prefix,
        order=known,
    )
    emit(output, writing.rendered(sheet, to))
    terms = sum(part.size for element in elements for part in element)
    say(f"{len(elements):,} elements, {terms:,} terms", kind="")
