"""What a method is given, and what it gives back."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from multiapart._stopwatch import Stopwatch
from multiapart._vigil import SPLITTING, now_at
from multiapart.errors import CheckError
from multiapart.ideal.catalogue import Catalogue
from multiapart.ideal.expansion import Coefficient, Expansion
from multiapart.ideal.normal_form import Reducer, Strategy
from multiapart.ideal.order import Order
from multiapart.polynomials.exact import Fraction, Fractions, together
from multiapart.polynomials.factoring import Factorizer
from multiapart.polynomials.polynomial import Ring
from multiapart.results.check import Witness
from multiapart.results.part import Part, in_label_order

if TYPE_CHECKING:
    from multiapart.ideal.packing import Rows


class Backend(NamedTuple):
    name: str = "native"
    program: str | None = None
    directory: str | None = None  # for its temporary files
    timeout: float | None = None


class Solution(NamedTuple):
    parts: tuple[Part, ...]  # which the witness has confirmed
    primes: int = 0


class Problem(NamedTuple):
    """An entry whose poles are known."""

    expansion: Expansion
    orders: Sequence[Order]  # one for each coefficient
    catalogue: Catalogue  # which numbers the denominators; empty in local mode
    witness: Witness
    variables: tuple[str, ...] | None
    together: bool
    backend: Backend
    strategy: Strategy
    reducer: Reducer
    factorizer: Factorizer
    watch: Stopwatch

    def exact(self, coefficient: Coefficient) -> tuple[Fractions, Ring]:
        ring, by_label = self.expansion.exact(self.factorizer)
        return by_label.get(coefficient.label, {}), ring

    def summands(self, coefficient: Coefficient) -> list[Fraction]:
        """One fraction in lowest terms; or, if they are not to be put together, those of the input."""
        fractions, ring = self.exact(coefficient)
        if self.together:
            return [together(fractions, ring)]
        return [Fraction(n, dict(powers)) for powers, n in fractions.items()]

    def solved_by(self, rows: Callable[[Coefficient, Order], "Rows"], stage: str = SPLITTING) -> Solution:
        """For a method that gives the exact terms of one coefficient at a time."""
        from multiapart.ideal.packing import pack

        now_at(stage)
        pairs = zip(self.expansion.coefficients, self.orders, strict=True)
        parts = [pack(c.label, found, order, self.catalogue) for c, order in pairs if (found := rows(c, order))]
        if not self.witness.confirms(parts):
            raise CheckError("the result failed its check against the input, and is withheld")
        self.watch.lap("reduce")
        return Solution(in_label_order(parts))
