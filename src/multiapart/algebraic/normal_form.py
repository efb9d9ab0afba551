"""Normal forms over a number field. Each embedding modulo a batch of primes is one run of the kernel."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import count
from math import prod
from typing import NamedTuple

from multiapart._native import native
from multiapart._stopwatch import Stopwatch
from multiapart._threads import in_threads
from multiapart.algebraic.embeddings import splits_of
from multiapart.algebraic.field import NumberField
from multiapart.algebraic.folding import Folded
from multiapart.errors import CheckError
from multiapart.ideal.catalogue import Catalogue
from multiapart.ideal.expansion import Coefficient
from multiapart.ideal.normal_form import Route, Strategy
from multiapart.ideal.order import Order
from multiapart.modular.primes import LANES, MOST_UNLUCKY
from multiapart.polynomials.polynomial import Polynomial, variables_in
from multiapart.results.part import Label, Part, in_label_order
from multiapart.text.symbols import in_order, sort_key

Lanes = tuple[int, ...]


class _Embedding(NamedTuple):
    primes: Lanes
    values: tuple[tuple[str, Lanes], ...]  # of some names of numbers

    def within(self, names: Sequence[str]) -> "_Embedding":
        own = tuple(pair for pair in self.values if pair[0] in names)
        return _Embedding(self.primes if own else (), own)


Coordinates = list[tuple[dict[str, int], list[Lanes]]]
"""Each element of the basis, with the weights of the runs in its coefficient."""


@lru_cache(maxsize=256)
def _runs(field: NumberField, batch: int, names: tuple[str, ...]) -> tuple[list[_Embedding], Coordinates]:
    """Embeddings that agree on these names are one run."""
    splits, by_lane = splits_of(field).some(range(LANES * batch, LANES * (batch + 1))), []
    for split in splits:
        try:
            images = [split.images(a) for name in names if (a := field.number(name)) is not None]
        except ValueError:
            raise native.UnluckyPrime from None
        alike: dict[tuple[int, ...], list[int]] = {}
        for place in range(field.degree):
            alike.setdefault(tuple(own[place] for own in images), []).append(place)
        by_lane.append(
            [(key, [sum(row[i] for i in some) % split.prime for row in split.weights]) for key, some in alike.items()]
        )
    if len(set(map(len, by_lane))) > 1:
        raise native.UnluckyPrime
    primes, runs = tuple(split.prime for split in splits), list(zip(*by_lane, strict=True))
    values = (zip(*(key for key, _ in lanes), strict=True) for lanes in runs)
    weights = ([tuple(own[b] for _, own in lanes) for lanes in runs] for b in range(field.degree))
    return (
        [_Embedding(primes, tuple(zip(names, own, strict=True))) for own in values],
        [(dict(monomial), own) for monomial, own in zip(field.basis, weights, strict=True) if any(map(any, own))],
    )


@lru_cache(maxsize=4096)
def _denominator(d: Polynomial, embedding: _Embedding) -> native.Denominator:
    """With integer coefficients that are right in each lane."""
    if not embedding.values:
        return d.denominator
    primes, modulus = embedding.primes, prod(embedding.primes)
    units = [modulus // p * pow(modulus // p, -1, p) for p in primes]
    values = {name: sum(map(int.__mul__, lanes, units)) for name, lanes in embedding.values}
    terms: dict[tuple[int, ...], int] = {}
    for exponents, c in d.terms:
        if any(c.q % p == 0 for p in primes):
            raise native.UnluckyPrime
        powers = dict(zip(d.variables, exponents, strict=True))
        value = int(c.p) * pow(int(c.q), -1, modulus) * prod(a ** powers.pop(name) for name, a in values.items())
        rest = tuple(powers.values())
        terms[rest] = (terms.get(rest, 0) + value) % modulus
    names = [name for name in d.variables if name not in values]
    return native.Denominator(d.letter, native.polynomial(names, list(terms), list(map(str, terms.values()))))


class FieldReducer:
    """Keeps what the kernel has learnt about each order in each embedding."""

    def __init__(self, field: NumberField) -> None:
        self.field = field
        self._component = lru_cache(maxsize=256 * field.degree)(self._new_component)
        self._components = lru_cache(maxsize=256 * field.degree)(self._embedded)
        self._parts = lru_cache(maxsize=256)(self._parts_of)
        self.route = lru_cache(maxsize=256)(self._route)

    def _route(self, order: Order) -> Route:
        """Only for lifting."""
        return Route(order._replace(variables=tuple(x for x in order.variables if x not in self.field.names)), [])

    def _parts_of(self, order: Order) -> list[tuple[Order, tuple[str, ...]]]:
        return [(part, variables_in(part.denominators)) for part in self.route(order).order.components()]

    def _embedded(self, order: Order, embedding: _Embedding) -> list[native.Component]:
        return [self._component(part, embedding.within(names)) for part, names in self._parts(order)]

    @staticmethod
    def _new_component(order: Order, embedding: _Embedding) -> native.Component:
        blocks = [[_denominator(d, embedding.within(d.variables)) for d in block] for block in order.blocks]
        return native.Component(blocks, order.variables, True)

    def reduce(self, terms: native.Terms, order: Order, embedding: _Embedding, strategy: Strategy) -> native.Terms:
        native.reduce(self._components(order, embedding), terms, strategy.greatest_first)
        return terms


class _Batch(NamedTuple):
    runs: list[_Embedding]
    coordinates: Coordinates
    images: list[dict[Label, native.Terms]]  # for each run


class FieldExpansion:
    """An entry multiplied out and collected in each embedding. `others` are further denominators of its orders."""

    def __init__(self, folded: Folded, labels: Sequence[str], others: Sequence[Polynomial], field: NumberField) -> None:
        self._folded, self._entry, self._labels, self._field = folded, folded.entry, labels, field
        self._below = {name for d in (*folded.entry.denominators.values(), *others) for name in d.variables}
        self._batches = self._lucky()
        self._first = next(self._batches)

    def _lucky(self) -> Iterator[_Batch]:
        field, unlucky = self._field, 0
        for batch in count():
            try:
                primes = [split.prime for split in splits_of(field).some(range(LANES * batch, LANES * (batch + 1)))]
                terms = self._folded.terms(primes)
                numbers = in_order(name for name in (*terms.names, *self._below) if field.number(name) is not None)
                runs, coordinates = _runs(field, batch, numbers)
            except native.UnluckyPrime:
                if (unlucky := unlucky + 1) == MOST_UNLUCKY:
                    raise CheckError("no prime will do for this entry") from None
                continue
            yield _Batch(runs, coordinates, [self._collected(terms, run) for run in runs])

    def _collected(self, terms: native.Terms, embedding: _Embedding) -> dict[Label, native.Terms]:
        # Collecting also makes the terms forget their values, with which the kernel would keep no solver.
        values = embedding.within(terms.names).values
        parts = (terms.specialised(dict(values), {}) if values else terms).collect(self._labels)
        return {tuple(sorted(label.items(), key=lambda f: sort_key(f[0]))): part for label, part in parts}

    def coefficients(self, together: bool) -> list[Coefficient]:
        out, embedding = [], self._first.runs[0]
        for label, terms in self._first.images[0].items():
            found = [self._entry.denominators[letter] for letter in terms.inverses()]
            asked = [_denominator(d, embedding.within(d.variables)) for d in found]
            out.append(Coefficient.of(label, terms, found, asked, together))
        return out

    def normal_forms(
        self, orders: dict[Label, Order], reducer: FieldReducer, known: Catalogue, strategy: Strategy, watch: Stopwatch
    ) -> Iterator[tuple[tuple[Part, ...], int]]:
        """Results that have yet to be checked, from more and more primes, each with their number."""
        lifters = {label: native.Lifter() for label in orders}
        parts: dict[Label, Part] = {}
        batch, used, unlucky = self._first, 0, 0

        def reduced(label: Label, batch: _Batch, n: int) -> native.Terms:
            if label not in batch.images[n]:
                raise native.UnluckyPrime
            return reducer.reduce(batch.images[n][label], orders[label], batch.runs[n], strategy)

        while unlucky < MOST_UNLUCKY:
            try:
                forms = {
                    label: in_threads(partial(reduced, label, batch), range(len(batch.runs)), strategy.threads)
                    for label in orders
                    if label not in parts
                }
                used, unlucky = used + LANES, 0
            except native.UnluckyPrime:
                forms, unlucky = {}, unlucky + 1
            watch.lap("reduce")
            for label, images in forms.items():
                lifters[label].add(native.in_coordinates(images, batch.coordinates))
                if part := reducer.route(orders[label]).lift(label, lifters[label], known):
                    parts[label] = part
            watch.lap("lift")
            if len(parts) == len(orders):
                yield in_label_order(part for part in parts.values() if part.lines), used
                parts.clear()
            batch = next(self._batches)
