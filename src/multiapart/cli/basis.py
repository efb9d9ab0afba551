"""multiapart basis"""

from collections.abc import Sequence

import click

from multiapart.algebra.catalogue import catalogue
from multiapart.algebra.polynomial import variables_in
from multiapart.algebra.relations import as_part
from multiapart.algebra.result import Part
from multiapart.basis import Basis
from multiapart.cli import common
from multiapart.errors import InputError
from multiapart.formats.base import Sheet
from multiapart.formats.lists import polynomials_in
from multiapart.formats.notation import words_in
from multiapart.jobs.progress import Reported
from multiapart.options import order_in, prefix_for


def basis_of(file: str, order: str, eliminate: Sequence[str], prefix: str | None) -> Basis:
    slots, top = common.slots_in(file), polynomials_in(eliminate, "--eliminate")
    if not slots:
        raise InputError(f"{file}: there is no denominator in this list")
    prefix, notes = prefix_for(prefix, words_in(variables_in((*filter(None, slots), *top))))
    common.say(*notes)
    return Basis._of(catalogue(slots, top, order_in(order), prefix), prefix, {})


def complete(basis: Basis) -> None:
    """Computes the full basis, and shows how that is going."""
    progress, count = Reported(), len(basis._leading)
    progress.start(count, count, "basis elements")
    try:
        basis._all_relations(lambda done, _: progress.advance(1, 1))
    finally:
        progress.stop()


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
    basis = basis_of(denominators, order, eliminate, prefix)
    elements: list[tuple[Part, ...]] = [(as_part(monomial, basis._catalogue),) for monomial in basis._leading]
    if not leading:
        complete(basis)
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
