"""Orders in the same variables have most strata in common. One component, with all their denominators, holds them."""

from collections.abc import Callable
from itertools import chain
from typing import NamedTuple

from multiapart._native import native
from multiapart.ideal.order import Names, Order, one_block
from multiapart.polynomials.polynomial import Polynomial

_MOST_DENOMINATORS, _MOST_SETS = 64, 256  # in one; of variables


class _Common(NamedTuple):
    denominators: frozenset[Polynomial]
    component: native.Component | None = None


class Commons:
    """Threads may share it: whichever component they are given will do."""

    def __init__(self, make: Callable[[Order], native.Component]) -> None:
        self._make = make
        self._known: dict[Names, _Common] = {}

    def for_order(self, order: Order) -> native.Component | None:
        """None for the first order, which may stay alone. A new denominator calls for a new component."""
        own, known = frozenset(chain(*order.blocks)), self._known.get(order.variables)
        if known and known.component and own <= known.denominators:
            return known.component
        if not set(order.variables).issuperset(chain(*(d.variables for d in own))):  # it has parameters
            return None
        if known and len(both := own | known.denominators) <= _MOST_DENOMINATORS:
            common = _Common(both, self._make(Order((one_block(both),), order.variables)))
        else:
            common = _Common(own)
        if len(self._known) >= _MOST_SETS:
            self._known = {}
        self._known[order.variables] = common
        return common.component
