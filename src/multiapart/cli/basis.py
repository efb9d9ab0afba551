"""multiapart basis"""

import click

from multiapart.algebra.relations import as_part
from multiapart.algebra.result import Part
from multiapart.cli import common
from multiapart.formats.base import Sheet


@click.command()
@click.argument("denominators")
@common.ordering
@click.option("--leading", is_flag=True, help="Only the leading monomials, which cost far less.")
@click.option("--to", metavar="FORMAT", default="plain", help="plain (default), json, mathematica, form or latex.")
@common.output_file
def command(
    denominators: str, order: str, eliminate: list[str], prefix: str | None, leading: bool, to: str, output: str | None
) -> None:
    """Write the reduced Groebner basis for a list of DENOMINATORS: monic, by ascending leading monomial.

    It can be huge. Decomposing never needs it.

    \b
    Example:
      multiapart basis denominators.txt --eliminate x --to json -o basis.json
    """
    common.check_output(output, to, code=False)
    basis = common.basis_of(denominators, order, eliminate, prefix)
    elements: list[tuple[Part, ...]] = [(as_part(monomial, basis._catalogue),) for monomial in basis._leading]
    if not leading:
        common.complete(basis)
        elements = [relation.polynomial() for relation in basis._all_relations()]
    known = basis._catalogue.order
    keys = [(i,) for i in range(len(elements))]
    sheet = Sheet(
        keys,
        elements.__getitem__,
        basis._names,
        known.variables,
        known.variables,
        abbreviate=True,
        prefix=basis._prefix,
        order=known,
    )
    common.emit(output, common.rendered(sheet, to))
    terms = sum(part.size for element in elements for part in element)
    common.say(f"{len(elements):,} elements, {terms:,} terms", kind="")
