"""Orders in the same variables have most strata in common. One component, with all their denominators, holds them."""

from collections.abc import Callable
from itertools import chain
from typing import NamedTuple

from multiapart._native import native
from multiapart.ideal.order import Names, Order, one_block
from multiapart.polynomials.polynomial import Polynomial

_MOST_DENOMINATORS, _MOST_SETS = 64, 256  # in one; of variables


class _Common(NamedTuple):
    seen: frozenset[Polynomial] = frozenset()
    held: frozenset[Polynomial] = frozenset()  # by the component
    component: native.Component | None = None


class Commons:
    """Threads may share it: whichever component they are given will do."""

    def __init__(self, make: Callable[[Order], native.Component]) -> None:
        self._make = make
        self._known: dict[Names, _Common] = {}

    def for_order(self, order: Order) -> native.Component | None:
        """None if the order brings a new denominator, since nothing shows that this will come again."""
        own, known = frozenset(order.denominators), self._known.get(order.variables, _Common())
        if known.component and own <= known.held and known.component.takes_guests:
            return known.component
        if own <= known.seen:
            common = self._make(Order((one_block(known.seen),), order.variables))
            self._known[order.variables] = _Common(known.seen, known.seen, common)
            return common
        has_parameters = not set(order.variables).issuperset(chain(*(d.variables for d in own)))
        if len(own) <= _MOST_DENOMINATORS and not has_parameters:
            if len(self._known) >= _MOST_SETS:
                self._known = {}
            seen = own | known.seen
            self._known[order.variables] = known._replace(seen=seen if len(seen) <= _MOST_DENOMINATORS else own)
        return None
