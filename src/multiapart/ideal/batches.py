"""The normal forms of one entry modulo batch after batch of primes. The first batches tell how to do the others."""

from collections.abc import Container, Iterator
from itertools import chain, count, dropwhile, islice
from operator import attrgetter

from multiapart._native import native
from multiapart._threads import in_threads
from multiapart.ideal.expansion import Expansion
from multiapart.ideal.route import Route, Strategy
from multiapart.modular.budget import Budget
from multiapart.modular.primes import MOST_UNLUCKY, Primes
from multiapart.results.part import Label

_WORTH_A_TRIAL = 20_000  # operations in one batch
_WORTH_THREADS = 100_000  # likewise, with an estimate for multiplying out; about twice the cost of starting them
_WORK = 30  # the kernel's units of work that a trial may spend on each operation
_PLAIN_ROUNDS, _WORTH_RECORDING = 3, 500_000  # before a run is recorded, which costs about as much; operations
LIGHT = 500_000  # operations, up to which several batches share a pass, and so its memory
_LONG = 100  # digits of a number in the input, which foretell more batches than that
_LONGEST_TAPE = 20_000_000  # products, which the coefficients of an entry share
_AT_ONCE = 4  # batches in a replay
_OPERATIONS = attrgetter("operations")

Images = dict[Label, native.Terms]


def cost_of(images: Images | None) -> int:
    return sum(map(_OPERATIONS, images.values())) if images else 0


def in_turn(images: Images, routes: dict[Label, Route], done: Container[Label], strategy: Strategy) -> Images | None:
    """The normal forms that are still wanted, one after another; or None if a prime is unlucky."""
    found = {}
    try:
        for label in images:
            if label in routes and label not in done:
                found[label] = routes[label].reduce(images[label], strategy)
    except native.UnluckyPrime:
        return None
    return found


class Batches:
    """Gives at least the coefficients that are not done, for each batch that is lucky."""

    def __init__(
        self,
        expansion: Expansion,
        routes: dict[Label, Route],
        done: Container[Label],
        strategy: Strategy,
        primes: Primes,
        cost: int = 0,
    ) -> None:
        self._expansion, self._routes, self._done = expansion, routes, done
        self._strategy, self._primes = strategy, primes
        self._numbers = count(expansion.first_batch + 1)
        self._recordings: dict[Label, list[native.Recording]] = {}
        self.cost = cost  # the operations of the first pass, once that is done

    def from_the_first(self, needs_several: bool) -> Iterator[Images]:
        """If several batches are likely to be needed, they are reduced in one pass from the start."""
        given = self._expansion.first_images
        joined = self._together(given) if needs_several and self._may_join() else None
        results = joined or [self._reduced(given, self._strategy.threads)]
        self.cost = cost_of(results[0])
        return chain([images for images in results if images is not None], self.further(bool(joined)))

    def _may_join(self) -> bool:
        own = self._strategy
        return self.cost <= LIGHT and own.threads == 1 and not own.partition and not own.is_reduced

    def further(self, is_joined: bool = False) -> Iterator[Images]:
        """After the first pass."""
        expression = self._expansion.entry.expression
        if self._strategy.threads > 1 and self.cost + len(expression) * (10 + expression.digits // 10) < _WORTH_THREADS:
            self._strategy = self._strategy._replace(threads=1)
        numbers, cost, threads, unlucky = self._numbers, self.cost, self._strategy.threads, 0
        is_free, may_join = not self._strategy.partition, self._may_join()
        plain = 1 if expression.digits > _LONG else _PLAIN_ROUNDS
        for rounds in count(1):
            if is_free and cost > _WORTH_RECORDING and rounds == plain:
                results = self._recorded(next(numbers))
            elif self._recordings:
                groups = [list(islice(numbers, _AT_ONCE)) for _ in range(threads)]
                results = [images for some in in_threads(self._replayed, groups, threads) for images in some]
            elif may_join and (is_joined or rounds > 1):
                results = self._together()
                may_join = bool(results)
            elif is_free and cost > _WORTH_A_TRIAL and rounds == 1 and threads == 1:
                results = self._in_the_other_sequence(next(numbers), cost)
            else:
                results = in_threads(self._later, list(islice(numbers, threads)), threads)
            for images in results:
                unlucky = unlucky + 1 if images is None else 0
                if images is not None:
                    yield images
            if unlucky >= MOST_UNLUCKY:
                return

    def _reduced(self, images: Images, threads: int) -> Images | None:
        routes, done, own = self._routes, self._done, self._strategy
        if threads == 1:
            return in_turn(images, routes, done, own if own.threads == 1 else own._replace(threads=1))
        wanted = [label for label in images if label in routes and label not in done]
        own = own._replace(threads=threads // (len(wanted) or 1) or 1)
        try:
            found = in_threads(lambda label: routes[label].reduce(images[label], own), wanted, threads)
            return dict(zip(wanted, found, strict=True))
        except native.UnluckyPrime:
            return None

    def _later(self, batch: int) -> Images | None:
        try:
            return self._reduced(self._expansion.images(self._primes.batch(batch)), 1)
        except native.UnluckyPrime:
            return None

    def _together(self, first: Images | None = None) -> list[Images | None]:
        """Nothing if a prime is unlucky, or the work proves long; `first` then still has its value."""
        # All entries group the batches alike, so that they share the solvers.
        numbers = dropwhile(lambda batch: first is None and batch % native.TOGETHER, self._numbers)
        found = [] if first is None else [first]
        try:
            while len(found) < native.TOGETHER:
                found.append(self._expansion.images(self._primes.batch(next(numbers))))
        except native.UnluckyPrime:
            return []
        wanted = [label for label in self._routes if label not in self._done]
        if all(label in images for images in found for label in wanted):
            with Budget(_WORK * LIGHT, is_charged=True):
                for label in wanted:
                    self._routes[label].reduce_together([images[label] for images in found], self._strategy)
                return [{label: images[label] for label in wanted} for images in found]
        return []

    def _recorded(self, batch: int) -> list[Images | None]:
        """On one thread, since several can only share what is finished."""
        wanted = [label for label in self._routes if label not in self._done]
        most = _LONGEST_TAPE // len(wanted)
        self._recordings = {label: [native.Recording(most) for _ in self._routes[label].components] for label in wanted}
        results = self._replayed([batch])
        if None in results or any(own.has_failed for some in self._recordings.values() for own in some):
            self._recordings = {}
        return results

    def _replayed(self, batches: list[int]) -> list[Images | None]:
        try:
            found = [self._expansion.images(self._primes.batch(batch)) for batch in batches]
            wanted = [label for label in self._routes if label not in self._done]
            for label in wanted:
                own = [images[label] for images in found if label in images]
                if label in self._recordings:
                    self._routes[label].replay(own, self._strategy, self._recordings[label])
                else:  # it was done, and has failed its check
                    for terms in own:
                        self._routes[label].reduce(terms, self._strategy._replace(threads=1))
        except native.UnluckyPrime:
            return [None]
        return [{label: images[label] for label in wanted if label in images} for images in found]

    def _in_the_other_sequence(self, batch: int, cost: int) -> list[Images | None]:
        """Of multiplying the q's in. It is kept if it is cheaper, and given up if it is far dearer."""
        usual = self._strategy
        self._strategy = usual._replace(greatest_first=not usual.greatest_first)
        results = []
        with Budget(_WORK * cost, is_charged=True):
            results = [self._later(batch)]
        if not results or not 0 < cost_of(results[0]) < cost:
            self._strategy = usual
        return results
