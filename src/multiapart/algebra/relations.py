"""The full reduced Groebner basis: each minimal leading monomial minus its normal form. Only exports need it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from multiapart.algebra.catalogue import Catalogue
from multiapart.algebra.denominators import Abbreviator
from multiapart.algebra.expression import Dialect, Limits, scan
from multiapart.algebra.groebner import Monomial
from multiapart.algebra.kernel import translated
from multiapart.algebra.normal_form import Expansion, Reducer, Strategy
from multiapart.algebra.order import Order
from multiapart.algebra.result import Part, factors_text
from multiapart.algebra.stopwatch import Stopwatch
from multiapart.algebra.symbols import IMAGINARY
from multiapart.algebra.verification import Witness
from multiapart.errors import InputError

_UNLIMITED = Dialect(wrappers=(), limits=Limits(degree=2**30))


class Relation(NamedTuple):
    """lead = rest, where the rest is in normal form."""

    lead: Part
    rest: Part

    def polynomial(self) -> tuple[Part, Part]:
        """The monic element, descending, as two summands."""
        negated = re.sub(rb"\|(-?)", lambda sign: b"|" if sign[1] else b"|-", self.rest.lines)
        return self.lead, self.rest._replace(lines=b"".join(reversed(negated.splitlines(keepends=True))))


def as_part(monomial: Monomial, catalogue: Catalogue) -> Part:
    order = catalogue.order
    powers = {d: k for d, k in zip(order.denominators, monomial.q, strict=True) if k}
    denominators = catalogue.sorted(powers)
    term = f"1 {factors_text(enumerate(monomial.x))}".rstrip()
    return Part(
        (),
        denominators,
        order.variables,
        f"{factors_text(enumerate(map(powers.__getitem__, denominators)))}|{term}\n".encode(),
    )


def relations(reducer: Reducer, catalogue: Catalogue, leading: Sequence[Monomial]) -> Iterator[Relation]:
    order: Order = catalogue.order
    if IMAGINARY in order.variables:
        raise InputError("a basis cannot be written for denominators with I; give it another name")
    abbreviate, watch = Abbreviator(order.denominators), Stopwatch()
    for monomial in leading:
        above = "".join(f"*({name})^{k}" for name, k in zip(order.variables, monomial.x, strict=True) if k)
        below = "".join(f"/({d})^{k}" for d, k in zip(order.denominators, monomial.q, strict=True) if k)
        expression = scan(f"1{above}{below}".encode(), _UNLIMITED)
        with translated:
            expansion = Expansion(abbreviate(expression), (), reducer.primes, False, watch)
            witness = Witness(expression, reducer.primes.seed)
            (rest,), _ = reducer.normal_form(expansion, [order], catalogue, witness, Strategy(), watch)
        yield Relation(as_part(monomial, catalogue), rest)
