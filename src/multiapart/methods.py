"""The ways to a result other than the kernel's own: parameters, classical methods and outside programs.

They work on exact polynomials, and end in the same notation and the same check.
"""

from collections.abc import Sequence
from functools import cached_property

from multiapart import parameters
from multiapart.algebra import exact
from multiapart.algebra.catalogue import Catalogue
from multiapart.algebra.factoring import Factorizer
from multiapart.algebra.iterated import iterated
from multiapart.algebra.leinartas import leinartas
from multiapart.algebra.normal_form import Coefficient, Expansion, Reducer
from multiapart.algebra.order import Order
from multiapart.algebra.polynomial import Ring, variables_of
from multiapart.algebra.products import Products
from multiapart.algebra.result import Label, Part, Rows, in_label_order, pack, rows_of
from multiapart.algebra.symbols import in_order
from multiapart.algebra.verification import Witness
from multiapart.errors import CheckError
from multiapart.export import backends
from multiapart.options import Options


class Methods:
    def __init__(
        self, expansion: Expansion, witness: Witness, options: Options, reducer: Reducer, factorizer: Factorizer
    ) -> None:
        self._expansion, self._witness, self._options = expansion, witness, options
        self._reducer, self._factorizer = reducer, factorizer

    def parts(self, orders: Sequence[Order], catalogue: Catalogue) -> tuple[Part, ...]:
        pairs = zip(self._expansion.coefficients, orders, strict=True)
        parts = [pack(c.label, rows, order, catalogue) for c, order in pairs if (rows := self._rows(c, order))]
        if not self._witness.confirms(parts):
            raise CheckError("the result failed its check against the input, and is withheld")
        return in_label_order(parts)

    @cached_property
    def _exact(self) -> tuple[Ring, dict[Label, exact.Fractions]]:
        ring, fractions = exact.exact_value(self._expansion.entry.expression, self._factorizer)
        return ring, exact.collected(fractions, ring, in_order(self._expansion.labels))

    def _rows(self, coefficient: Coefficient, order: Order) -> Rows:
        options, main = self._options, self._options.variables
        if options.method == "reduction" and main and len(main) > 1:
            route = self._reducer.route(order)
            return parameters.in_several_variables(self._expansion, coefficient, route, main, self._factorizer)
        ring, fractions = self._exact[0], self._exact[1].get(coefficient.label, {})
        if options.method == "reduction" and main:
            return parameters.in_one_variable(fractions, ring, main[0], self._factorizer, self._witness.point)
        if options.method == "iterated":
            return rows_of(iterated(fractions, ring, main or variables_of(ring), Products(self._factorizer)))
        if options.method == "reduction":
            return backends.normal_form(
                fractions, ring, order, options.backend, self._reducer, not options.smallest_first
            )
        summands = [exact.Fraction(n, dict(powers)) for powers, n in fractions.items()]
        total: exact.Fractions = {}
        for summand in [exact.together(fractions, ring)] if options.together else summands:
            unchanged = {exact.powers_of(summand.powers): summand.numerator}
            for powers, n in (
                unchanged if options.method == "none" else leinartas(summand, order.denominators)
            ).items():
                exact.add_to(total, powers, n)
        return rows_of(total)
