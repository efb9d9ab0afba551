"""Normal forms over the rationals: reduce modulo batches of primes, and lift until the result holds."""

from collections.abc import Sequence
from functools import lru_cache

from multiapart._native import native, poll
from multiapart._stopwatch import Stopwatch
from multiapart._vigil import LIFTING, REDUCING, now_at
from multiapart.errors import CheckError
from multiapart.ideal.batches import LIGHT, Batches, Images, cost_of, in_turn
from multiapart.ideal.catalogue import Catalogue
from multiapart.ideal.commons import Commons
from multiapart.ideal.expansion import Expansion
from multiapart.ideal.order import Order
from multiapart.ideal.route import Route as Route
from multiapart.ideal.route import Strategy as Strategy
from multiapart.modular.primes import LANES, Primes
from multiapart.results.check import Witness
from multiapart.results.part import Label, Part, in_label_order

_MOST_FAILED_CHECKS = 4
_HABIT = 2  # entries in a row
_PATIENCE = 12  # a lift that has failed waits until the primes have grown by one part in so many


class Reducer:
    """Keeps what the kernel has learnt about each order, for any number of entries and threads."""

    def __init__(self, primes: Primes, shortcuts: bool = True) -> None:
        """Without shortcuts the kernel follows the definition, which is slow and serves the tests as a twin."""
        self.primes, self._shortcuts, self._zero_divisors = primes, shortcuts, native.ZeroDivisors()
        self.component = lru_cache(maxsize=256)(self._component)
        self.route = lru_cache(maxsize=256)(self._route)
        self._commons = Commons(self._new_component)
        self._streak = 0  # of entries that were light, and needed several batches; the next is likely to be so too

    def _component(self, order: Order) -> native.Component:
        component = self._new_component(order)
        if common := self._commons.for_order(order):
            component.share_strata(common)
        return component

    def _new_component(self, order: Order) -> native.Component:
        blocks = [[d.denominator for d in block] for block in order.blocks]
        return native.Component(blocks, order.variables, self._shortcuts, self._zero_divisors)

    def _route(self, order: Order) -> Route:
        return Route(order, list(map(self.component, order.components())))

    def normal_form(
        self,
        expansion: Expansion,
        orders: Sequence[Order],
        catalogue: Catalogue,
        witness: Witness,
        strategy: Strategy,
        watch: Stopwatch,
    ) -> tuple[tuple[Part, ...], int]:
        """The checked result, with an order for each coefficient, and how many primes it took."""
        parts: dict[Label, Part] = {}
        images: Images | None
        routes, lifters, more = {}, {}, None
        for coefficient, order in zip(expansion.coefficients, orders):  # noqa: B905  (a keyword makes the call slow)
            routes[coefficient.label], lifters[coefficient.label] = self.route(order), native.Lifter()
        # Most entries are small, and done with their first batch. So one thread takes that with no more ado.
        if strategy.threads == 1 and self._streak < _HABIT:
            images = in_turn(expansion.first_images, routes, parts, strategy) or {}
            cost = cost_of(images)
        else:
            run = Batches(expansion, routes, parts, strategy, self.primes)
            more = run.from_the_first(self._streak >= _HABIT)
            images, cost = next(more, None), run.cost
        batches = failures = due = 0
        while images is not None and failures < _MOST_FAILED_CHECKS:
            watch.lap("reduce")
            batches += 1
            now_at(LIFTING, 0, LANES * batches)
            for label in images:
                if label not in parts:
                    lifters[label].add(images[label])
                    if batches >= due and (part := routes[label].lift(label, lifters[label], catalogue)):
                        parts[label] = part
            due = batches + 1 + batches // _PATIENCE if batches >= due else due
            watch.lap("lift")
            if len(parts) == len(routes):
                holds = witness.confirms(parts.values())
                watch.lap("verify")
                if holds:
                    if cost:
                        self._streak = self._streak + 1 if batches > 1 and cost <= LIGHT else 0
                    return in_label_order([part for part in parts.values() if part.lines]), LANES * batches
                failures += 1
                parts.clear()  # some coefficient was accepted too early, so all get more primes
            now_at(REDUCING)
            poll()
            more = more or Batches(expansion, routes, parts, strategy, self.primes, cost).further()
            images = next(more, None)
        raise CheckError("the result failed its check against the input; please report this")
