"""The candidates for one coefficient, in rounds of growing effort. Each round starts from the best of those before."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

from multiapart._native import native
from multiapart.ideal.order import Order, local_order
from multiapart.modular.budget import UNLIMITED, Budget
from multiapart.polynomials.polynomial import Polynomial, compiled, ring_of
from multiapart.shrinking.forms import Form, Forms
from multiapart.shrinking.fraction import Factored
from multiapart.shrinking.orders import PRIMES, Image, lifted, reduced, walked
from multiapart.shrinking.palindromes import folded

INPUT, FRACTION, SPLIT = "as given", "one fraction", "partial fractions"


class Effort(NamedTuple):
    fraction: int  # the most terms of an entry that is made one fraction
    reduction: float  # work for one normal form
    per_term: float  # and further work for each term that goes into it
    hope: float  # it is lifted if its length may be below so many times the best
    sources: int  # how many ways of splitting are tried
    moves: int  # through the orders, for each denominator
    walk: float  # work for those, for each term
    trade: float  # trades that are looked at, for each term
    finalists: int  # how many forms are traded
    tries: int  # of nesting
    sharing: int  # rounds of it
    relations: float  # the points at which they are sought, times the characters of all formulas


EFFORTS = [
    Effort(8, 2e6, 1e4, 0.7, 0, 0, 0, 0, 0, 1, 0, 0),
    Effort(200_000, 1e8, 1e5, 1.5, 1, 2, 1e4, 4e3, 1, 1, 8, 1e8),
    Effort(1_000_000, 1e9, 4e5, 2, 5, 8, 2e5, 4e4, 3, 6, 24, 1e9),
    Effort(4_000_000, 4e9, 1e6, 3, 8, 30, 1.5e6, 3e5, 4, 12, 64, 1e10),
]
_GUESSES = 3  # binomials that are tried as letters
_TERM = 3  # characters that a term takes at least
_NEAR = 1.4  # times the best length: a form is improved
_WORTH = 0.005  # the gain of a short trade that calls for a long one


class Frame(NamedTuple):
    """What is settled around a sum: a factor, and what its new variables stand for."""

    factor: Form
    meanings: Mapping[int, Form]


class Source(NamedTuple):
    """A function that is to be split."""

    frame: Frame
    terms: Callable[[list[int]], native.Terms]  # modulo some primes
    orders: tuple[Order, ...]


class Candidate(NamedTuple):
    length: int
    kind: str
    form: Form  # finished
    frame: Frame
    flat: Form  # the sum in the frame, which can be traded
    split: tuple[Source, Image] | None


class Search:
    def __init__(
        self,
        forms: Forms,
        terms: Callable[[list[int]], native.Terms],
        size: int,
        poles: frozenset[Polynomial],
        orders: Sequence[Order],
    ) -> None:
        """`orders` are those of the normal forms to start from, with any spurious denominators on top.

        The first has just the denominators that may be split.
        """
        self._forms, self._size, self._poles, self._random = forms, size, poles, Random(0)
        self._candidates: list[Candidate] = []
        self._sources: list[Source] = []
        self._terms, self._own = terms, local_order(poles.intersection(orders[0].denominators), False)
        whole = (Source(Frame(native.multiplied([]), {}), terms, tuple(o.components())) for o in orders)
        self._waiting: list[tuple[Source, Image | None]] = [(source, None) for source in whole]

    @property
    def best(self) -> Candidate | None:
        return self._candidates[0] if self._candidates else None

    def offer(self, fraction: Factored) -> None:
        """The coefficient as one fraction. Its longest factor is split and traded apart from the others."""
        forms, factors = self._forms, fraction.factors
        longest = factors[-1][0] if factors and factors[-1][1] == 1 else ring_of(()).constant(1)
        others = [(ring_of(()).constant(fraction.number), 1), *((f, k) for f, k in factors if f is not longest)]
        outer = native.multiplied([(forms.nested(forms.polynomial(f)), k) for f, k in others])
        groups, poles = self._own.components(), Counter(fraction.poles)
        longest, folds = folded(longest, poles)
        for fold in folds:
            poles[fold.x] -= fold.half * fold.divides
            groups = [group for group in groups if fold.x.variables[0] not in group.variables]
        frame = Frame(outer, forms.meanings(folds))
        if not self.best or _TERM * len(longest) < self.best.length:
            self._add(FRACTION, self._over(frame, poles, ()), forms.polynomial(longest))
        if len(longest) > 1 and groups:
            top = compiled(longest)
            self._sources += (
                self._source(frame, poles, top, some) for some in _choices(groups, len(factors) > 1 or bool(folds))
            )

    def offer_given(self, form: Form) -> None:
        self._add(INPUT, Frame(form, {}), native.multiplied([]))

    def improve(self, effort: Effort, bound: float, room: int) -> None:
        """One round. A form that is much longer than the bound is of no use. A short entry deserves little work."""
        work = min(effort.reduction + effort.per_term * self._size, effort.reduction / 50 + effort.per_term * room)
        waiting, self._waiting = [*self._waiting, *((source, None) for source in self._sources[: effort.sources])], []
        del self._sources[: effort.sources]
        for source, image in waiting:
            with Budget(work):
                image = image or reduced(self._forms, source.terms(PRIMES.batch(0)), source.orders)
                if image.score < effort.hope * min(bound, self.best.length if self.best else bound):
                    self._add_split(source, image)
                    continue
            self._waiting.append((source, image))  # for a higher effort
        if not effort.moves or not self.best:
            return
        near = _NEAR * min(bound, self.best.length)
        for source, start in [c.split for c in self._candidates if c.split and c.length < near][:1]:
            moves = effort.moves * len(self._poles)
            image = walked(self._forms, start, moves, effort.walk * len(start.terms), self._random)
            if image.score < start.score:
                with Budget(work):
                    self._add_split(source, image)
        finalists = [c for c in self._candidates[: effort.finalists] if c.length < near]
        if not finalists:
            return
        gains = [self._trade(c, effort.trade / 5) for c in finalists]
        if max(gains) > _WORTH:
            self._trade(self.best, effort.trade)
        if effort.tries > 1:
            self._add(self.best.kind, self.best.frame, self.best.flat, effort.tries)

    def settle(self, work: float) -> None:
        """If nothing has been found, the coefficient is taken as it comes out when the entry is multiplied out."""
        if not self.best:
            with Budget(work):
                flat = lifted(self._forms, Image((), self._terms(PRIMES.batch(0))), self._terms, work == UNLIMITED)
                self._add(INPUT, Frame(native.multiplied([]), {}), flat)

    def _add(
        self, kind: str, frame: Frame, flat: Form, tries: int = 1, split: tuple[Source, Image] | None = None
    ) -> int:
        inner = self._forms.nested(flat, tries)
        inner = self._forms.shop.substituted(inner, frame.meanings) if frame.meanings else inner
        form = native.multiplied([(frame.factor, 1), (inner, 1)])
        length = self._forms.length(form)
        self._candidates.append(Candidate(length, kind, form, frame, flat, split))
        self._candidates.sort(key=lambda c: c.length)
        return length

    def _add_split(self, source: Source, image: Image) -> None:
        self._add(SPLIT, source.frame, lifted(self._forms, image, source.terms), 1, (source, image))

    def _trade(self, c: Candidate, work: float) -> float:
        """Returns the share of the terms that went."""
        if len(c.flat) < 3:
            return 0
        poles = sorted(self._forms.numbers[d] for d in self._poles)
        work, seed = int(work * min(len(c.flat), 20_000)), self._random.getrandbits(32)
        flat = self._forms.shop.traded(c.flat, poles, _GUESSES, work, seed)
        return 1 - self._add(c.kind, c.frame, flat) / c.length

    def _over(self, frame: Frame, poles: Mapping[Polynomial, int], but: Sequence[Polynomial]) -> Frame:
        forms = self._forms
        factors = [
            (forms.inverse(forms.numbers[d]), k) if k > 0 else (forms.polynomial(d.value), -k)
            for d, k in poles.items()
            if d not in but
        ]
        return Frame(native.multiplied([(frame.factor, 1), *factors]), frame.meanings)

    def _source(
        self, frame: Frame, poles: Mapping[Polynomial, int], top: native.Expression, groups: Sequence[Order]
    ) -> Source:
        """The poles in these groups are split, and the others join the frame."""
        inside = [d for group in groups for d in group.denominators]
        powers = [(self._forms.numbers[d], poles[d]) for d in inside]

        def terms(primes: list[int]) -> native.Terms:
            return native.expand(top, {}, primes).over(powers)

        return Source(self._over(frame, poles, inside), terms, tuple(groups))


def _choices(groups: list[Order], with_all: bool) -> Iterator[list[Order]]:
    """Of groups of variables to split in, the most promising first."""
    if len(groups) > 1:
        yield groups[:1]
    if groups and with_all:
        yield groups
    yield from ([group] for group in groups[1:])
    if len(groups) > 2:
        yield from ([other for other in groups if other != group] for group in groups)
