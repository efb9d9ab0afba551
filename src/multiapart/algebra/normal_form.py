"""Normal forms over the rationals: reduce modulo batches of primes, and lift until the result holds."""

import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from itertools import count, islice
from typing import NamedTuple, TypeVar

from multiapart._record import record
from multiapart.algebra.catalogue import Catalogue
from multiapart.algebra.denominators import Abbreviated
from multiapart.algebra.kernel import native, stop_event, stop_when
from multiapart.algebra.order import Order, default_blocks, default_order
from multiapart.algebra.polynomial import Polynomial
from multiapart.algebra.primes import LANES, Primes
from multiapart.algebra.result import Label, Part, in_label_order
from multiapart.algebra.stopwatch import Stopwatch
from multiapart.algebra.symbols import IMAGINARY, sort_key
from multiapart.algebra.verification import Witness
from multiapart.errors import CheckError

T = TypeVar("T")
R = TypeVar("R")

MOST_UNLUCKY = 20  # batches in a row; more mean that something other than luck is wrong
_MOST_FAILED_CHECKS = 4
_WORTH_SHARING = 2_000  # terms


class Strategy(NamedTuple):
    """Choices that never change a result."""

    greatest_first: bool = True
    partition: int | None = None
    threads: int = 1


@record
class Coefficient:
    """What multiplies one label, modulo the first lucky batch."""

    label: Label
    terms: native.Terms
    denominators: frozenset[Polynomial]
    poles: frozenset[Polynomial]  # those that stay in lowest terms


class Expansion:
    """An entry multiplied out and collected, which can be had again for any batch of primes."""

    def __init__(
        self, entry: Abbreviated, labels: tuple[str, ...], primes: Primes, together: bool, watch: Stopwatch
    ) -> None:
        self.entry, self.labels = entry, labels
        for self.first_batch in range(MOST_UNLUCKY):
            try:
                images = self.images(primes.batch(self.first_batch))
                watch.lap("read")
                self.coefficients = [self._coefficient(label, terms, together) for label, terms in images.items()]
                watch.lap("factor")
                return
            except native.UnluckyPrime:
                continue
        raise CheckError("no prime will do for this entry")

    def images(self, primes: list[int]) -> dict[Label, native.Terms]:
        terms = native.expand(self.entry.expression, self.entry.reciprocals, primes)
        if not self.labels:
            return {(): terms}
        parts = terms.collect(self.labels)
        return {tuple(sorted(label.items(), key=lambda f: sort_key(f[0]))): part for label, part in parts}

    def _coefficient(self, label: Label, terms: native.Terms, together: bool) -> Coefficient:
        found = [self.entry.denominators[letter] for letter in terms.inverses()]
        stay = terms.true_poles([d.denominator for d in found]) if together and found else [True] * len(found)
        return Coefficient(label, terms, frozenset(found), frozenset(d for d, s in zip(found, stay, strict=True) if s))


class Route:
    """The kernel's components for one order."""

    def __init__(self, order: Order, components: list[native.Component]) -> None:
        self.order, self.components = order, components
        self.by_letter = {d.letter: d for d in order.denominators}
        self._sequence = lru_cache(maxsize=64)(order.sequence)
        self.blocks = [[d.letter for d in block] for block in order.blocks]

    def reduce(self, terms: native.Terms, strategy: Strategy) -> native.Terms:
        """The normal form. The argument is used up."""
        pieces = []
        if strategy.partition and len(terms) > strategy.partition:
            pieces = terms.partition(strategy.partition)
        elif strategy.threads > 1 and self.components and len(terms) > _WORTH_SHARING:
            pieces = self.components[0].share(terms, strategy.threads)
        if len(pieces) > 1:
            alone = Strategy(strategy.greatest_first)
            return native.total(in_threads(lambda piece: self.reduce(piece, alone), pieces, strategy.threads))
        for component in self.components:
            component.reduce(terms, strategy.greatest_first)
        if IMAGINARY in self.order.variables:
            terms.fold_imaginary()
        return terms

    def lift(self, label: Label, lifter: native.Lifter, catalogue: Catalogue) -> Part | None:
        denominators = catalogue.sorted(frozenset(map(self.by_letter.__getitem__, lifter.inverses())))
        names = self._sequence(tuple(lifter.variables()))
        lines = lifter.lift(self.blocks, [d.letter for d in denominators], names)
        return None if lines is None else Part(label, denominators, names, lines)


def in_threads(function: Callable[[T], R], items: Sequence[T], threads: int) -> list[R]:
    if threads == 1 or len(items) == 1:
        return list(map(function, items))
    from concurrent.futures import ThreadPoolExecutor  # slow to import, and seldom needed

    stop = stop_event() or threading.Event()
    with ThreadPoolExecutor(threads, initializer=stop_when, initargs=(stop,)) as pool:
        try:
            return list(pool.map(function, items))
        except KeyboardInterrupt:
            stop.set()
            raise


class Reducer:
    """Keeps what the kernel has learnt about each order, for any number of entries and threads."""

    def __init__(self, primes: Primes) -> None:
        self.primes = primes
        self.component = lru_cache(maxsize=256)(_component)
        self.route = lru_cache(maxsize=256)(self._route)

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
        labels = [c.label for c in expansion.coefficients]
        routes = dict(zip(labels, map(self.route, orders), strict=True))
        lifters = {label: native.Lifter() for label in labels}
        parts: dict[Label, Part] = {}
        failures = 0
        for batches, images in enumerate(self._images(expansion, routes, parts, strategy), 1):
            watch.lap("reduce")
            for label, image in images.items():
                lifters[label].add(image)
                if part := routes[label].lift(label, lifters[label], catalogue):
                    parts[label] = part
            watch.lap("lift")
            if len(parts) < len(labels):
                continue
            confirmed = witness.confirms(parts.values())
            watch.lap("verify")
            if confirmed:
                return in_label_order(part for part in parts.values() if part.lines), LANES * batches
            parts.clear()  # some coefficient was accepted too early, so all get more primes
            if (failures := failures + 1) == _MOST_FAILED_CHECKS:
                break
        raise CheckError("the result failed its check against the input; please report this")

    def _images(
        self, expansion: Expansion, routes: dict[Label, Route], done: dict[Label, Part], strategy: Strategy
    ) -> Iterator[dict[Label, native.Terms]]:
        """The normal forms of the coefficients that are not done, for one lucky batch after another."""

        def reduced(images: dict[Label, native.Terms], threads: int) -> dict[Label, native.Terms] | None:
            wanted = [label for label in routes if label not in done and label in images]
            own = strategy._replace(threads=max(1, threads // max(1, len(wanted))))
            try:
                forms = in_threads(lambda label: routes[label].reduce(images[label], own), wanted, threads)
            except native.UnluckyPrime:
                return None
            return dict(zip(wanted, forms, strict=True))

        def later(batch: int) -> dict[Label, native.Terms] | None:
            try:
                return reduced(expansion.images(self.primes.batch(batch)), 1)
            except native.UnluckyPrime:
                return None

        results = [reduced({c.label: c.terms for c in expansion.coefficients}, strategy.threads)]
        numbers, unlucky = count(expansion.first_batch + 1), 0
        while unlucky < MOST_UNLUCKY:
            for images in results:
                unlucky = unlucky + 1 if images is None else 0
                if images is not None:
                    yield {label: image for label, image in images.items() if label not in done}
            results = in_threads(later, list(islice(numbers, strategy.threads)), strategy.threads)


def _component(order: Order) -> native.Component:
    return native.Component([[d.denominator for d in block] for block in order.blocks], order.variables)


@lru_cache(maxsize=1024)
def local_order(poles: frozenset[Polynomial], lex: bool) -> Order:
    return default_order(poles, lex)


def with_spurious(order: Order, denominators: frozenset[Polynomial], main: Collection[str] | None) -> Order:
    """The denominators that the order lacks are no poles. In blocks on top of it they drop out."""
    spurious = denominators.difference(*order.blocks)
    return order.beneath(default_blocks(spurious, main), main) if spurious else order
