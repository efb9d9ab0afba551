"""A Groebner basis that was computed elsewhere: any scale, reduced or not, but it must be a basis for our order."""

import os

from flint import fmpq_mpoly

from multiapart._record import replace
from multiapart.errors import InputError, TextError
from multiapart.files import document, source
from multiapart.ideal.ideal import Ideal
from multiapart.ideal.monomials import Monomial, rank
from multiapart.ideal.order import Order
from multiapart.ideal.relations import Relation, as_part
from multiapart.polynomials.exact import NO_POWERS, exact_value, powers_of
from multiapart.polynomials.factoring import Factorizer
from multiapart.polynomials.polynomial import coefficients, moved, ring_of, terms_of
from multiapart.results.assembly import of_fractions
from multiapart.results.check import Witness
from multiapart.results.notation import Notation
from multiapart.text.expression import Expression, scan


def load(path: str | os.PathLike[str], ideal: Ideal) -> None:
    """Each element must vanish when the q's are the inverses, and together they must have all our leading monomials."""
    order, names = ideal.order, ideal.names
    letters = (*map(names.__getitem__, order.denominators), *order.variables)
    ring, count = ring_of(letters), len(order.denominators)
    file = document.read(source.from_path(path))
    dialect = replace(file.dialect, substitutions=tuple(s for s in file.dialect.substitutions if s[0] not in letters))
    tails: dict[Monomial, fmpq_mpoly] = {}
    for index in range(len(file)):
        try:
            expression = scan(file.content(index), dialect)
            if unknown := set(expression.names).difference(letters):
                raise TextError(f"{min(unknown)} is neither a variable nor an abbreviation of these denominators")
            fractions = exact_value(expression, Factorizer())[1]
            if not fractions:
                continue
            if set(fractions) != {NO_POWERS}:
                raise TextError("this is no polynomial")
            p = moved(fractions[NO_POWERS], ring)
            if Witness(_in_the_variables(p, order), ideal.reducer.primes.seed).value:
                raise TextError(
                    "this does not vanish for these denominators; are they in the same sequence, with the same signs?"
                )
        except TextError as error:
            raise InputError(f"{file.describe(index, error.offset)}: {error}") from None
        e, c = max(terms_of(p), key=lambda term: rank(Monomial(term[0][:count], term[0][count:]), order))
        tails.setdefault(Monomial(e[:count], e[count:]), ring.term(1, e) - p / c)
    out = []
    for monomial in ideal.leading:
        lead = as_part(monomial, ideal.catalogue)
        if monomial not in tails:
            text = Notation().value([lead], names)
            raise InputError(f"{os.fspath(path)}: no Groebner basis for this order: no element leads with {text}")
        out.append(Relation(lead, *ideal.normal_form(_in_the_variables(tails[monomial], order))))
    ideal.adopt(out)


def _in_the_variables(p: fmpq_mpoly, order: Order) -> Expression:
    """The first letters of the polynomial's ring are the inverses of the order's denominators."""
    parts = coefficients(p, range(len(order.denominators)))
    return of_fractions({powers_of(dict(zip(order.denominators, q, strict=True))): c for q, c in parts.items()})
