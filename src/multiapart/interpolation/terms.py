"""Sums of partial fractions modulo a prime: their normal forms, and their coefficients from samples."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import prod
from operator import mul
from typing import TypeAlias

from flint import fmpq, nmod_mat, nmod_mpoly, nmod_mpoly_ctx

from multiapart.ideal.catalogue import catalogue
from multiapart.ideal.ideal import Ideal
from multiapart.interpolation import linear
from multiapart.interpolation.modular import modulo, residue
from multiapart.interpolation.sampler import Point, Sampler, UnluckyError, Values
from multiapart.interpolation.sparse import Exponents, Image
from multiapart.modular.budget import Budget
from multiapart.polynomials.exact import Fractions, Powers, powers_of
from multiapart.polynomials.polynomial import Polynomial, Ring, by_key, variables_of
from multiapart.results.assembly import of_fractions

Term: TypeAlias = tuple[Powers, Exponents]
Sum: TypeAlias = dict[Term, int]

LARGEST_SYSTEM = 6_000  # which takes 0.5 GB, and about 11 ms for each sample
_WORK = 20_000  # units for each term of a numerator; five-point amplitudes take a tenth of it at most


def image_of(f: nmod_mpoly) -> Image:
    return {tuple(map(int, e)): int(c) for e, c in zip(f.monoms(), f.coeffs(), strict=True)}


def over(numerator: Image, powers: Mapping[Polynomial, int]) -> Sum:
    below = powers_of(powers)
    return {(below, e): c for e, c in numerator.items()}


def fractions_of(terms: Iterable[tuple[Term, fmpq | int]], ring: Ring) -> Fractions:
    grouped: dict[Powers, dict[Exponents, fmpq | int]] = {}
    for (below, e), c in terms:
        if c:
            grouped.setdefault(below, {})[e] = c
    return {below: ring.from_dict(numerator) for below, numerator in grouped.items()}


def normal_form(numerator: Image, powers: Mapping[Polynomial, int], ring: Ring, p: int) -> Sum:
    """It is linear, so any integers may stand for the residues.

    Raises UnluckyError if it has p in a denominator, or takes more work than the samples that it might save are worth.
    """
    fraction, out, names = over(numerator, powers), Sum(), variables_of(ring)
    if not powers or not numerator:
        return fraction
    parts = None
    with Budget(_WORK * (len(numerator) + 1_000)):
        parts = Ideal(catalogue(by_key(powers))).normal_form(of_fractions(fractions_of(fraction.items(), ring)))
    if parts is None:
        raise UnluckyError
    for part in parts:
        places = [names.index(str(name)) for name in part.letters]
        for inverses, terms in part.fractions():
            below = frozenset((part.denominators[i], k) for i, k in inverses)
            for c, x in terms:
                if value := residue(c, p):
                    at = {places[i]: k for i, k in x}
                    out[below, tuple(at.get(v, 0) for v in range(len(names)))] = value
    return out


def numerator_of(terms: Sum, powers: Mapping[Polynomial, int], ring: Ring, p: int) -> nmod_mpoly:
    """Over these powers, which must be all that the sum truly has; single terms may have higher ones."""
    reduced, poles = nmod_mpoly_ctx.get(ring.names(), modulus=p), by_key(powers)
    grouped: dict[Powers, Image] = {}
    for (below, e), c in terms.items():
        grouped.setdefault(below, {})[e] = c
    level = {tuple(dict(below).get(d, 0) for d in poles): reduced.from_dict(n) for below, n in grouped.items()}
    excess = reduced.constant(1)
    for d in reversed(poles):
        factor, highest = modulo(d.within(ring), p), max([powers[d], *(key[-1] for key in level)])
        joined: dict[Exponents, nmod_mpoly] = {}
        for key, n in level.items():
            joined[key[:-1]] = n * factor ** (highest - key[-1]) + joined.get(key[:-1], 0)
        level, excess = joined, excess * factor ** (highest - powers[d])
    quotient, rest = divmod(level.get((), reduced.constant(0)), excess)
    if rest:
        raise UnluckyError
    return quotient


def rows(terms: Sequence[Term], points: Iterable[Point], ring: Ring, p: int) -> Iterator[list[int]]:
    """The values of the terms at each point."""
    tops, bottoms = dict[Exponents, int](), dict[Powers, int]()
    places = [(bottoms.setdefault(below, len(bottoms)), tops.setdefault(e, len(tops))) for below, e in terms]
    poles = {d: modulo(d.within(ring), p) for d in {d for below in bottoms for d, _ in below}}
    letters = [*bottoms, *([(v, k) for v, k in enumerate(e) if k] for e in tops)]
    factors = list({factor for own in letters for factor in own})
    for x in points:
        at = dict[object, int](enumerate(x)) | {d: pow(int(f(*x)), p - 2, p) for d, f in poles.items()}
        power = {(letter, k): pow(at[letter], k, p) for letter, k in factors}.__getitem__
        values = [prod(map(power, own)) % p for own in letters]
        yield [values[i] * values[len(bottoms) + j] % p for i, j in places]


class Fit:
    """Finds coefficients modulo one prime, and keeps its samples for the case that more terms are needed.

    No denominator may have both inner and outer variables. On a slice, where the outer ones are fixed, terms with the
    same inner part are one unknown. An inner part that has k terms is known after k slices, and leaves the system.
    """

    def __init__(self, sampler: Sampler, ring: Ring, inner: Sequence[int], prime: int) -> None:
        self._sampler, self._ring, self._inner, self._p = sampler, ring, inner, prime
        self._slices: dict[Point, list[tuple[Point, Values]]] = {}

    def _samples(self, base: Point, count: int) -> list[tuple[Point, Values]]:
        samples = self._slices.setdefault(base, [])
        samples += self._sampler.at_random(count - len(samples), self._p, base, self._inner)
        return samples[:count]

    def on_slice(self, base: Point, unknown: Sequence[Term], known: Sum, i: int) -> Sum:
        """Value number i in the inner variables, with the others as at the base."""
        terms, numbers, n = [*unknown, *known], list(known.values()), len(unknown)
        lacking, count = n, 0
        while lacking:
            samples = self._samples(base, count := count + lacking)
            values = rows(terms, (x for x, _ in samples), self._ring, self._p)
            system = (
                [*row[:n], answers[i] - sum(map(mul, row[n:], numbers))]
                for row, (_, answers) in zip(values, samples, strict=True)
            )
            if not isinstance(found := linear.solutions(linear.matrix(system, count, n + 1, self._p), n), int):
                return dict(zip(unknown, found[0], strict=True))
            if (lacking := found) + count > 2 * n + 8:
                raise UnluckyError
        return {}

    def reserve(self, base: Point, count: int) -> None:
        """Asks at once for what the values of a table will share."""
        self._samples(base, count)

    def new_slice(self) -> Point:
        """A box may fail on a whole slice, so each starts from a point that works."""
        ((x, values),) = self._sampler.at_random(1, self._p)
        self._slices[x] = [(x, values)]
        return x

    def sums(self, supports: Sequence[Sequence[Term]]) -> list[Sum]:
        """Takes as many samples as the longest support has terms, if the others are no wider."""
        split = [by_inner_part(support, self._ring, self._inner) for support in supports]
        while any(len(own) > len(self._slices) for parts in split for own in parts.values()):
            self.new_slice()
        bases = list(self._slices)
        for k, base in enumerate(bases):
            self.reserve(base, max(sum(len(own) > k for own in parts.values()) for parts in split))
        return [self._sum(parts, bases, i) for i, parts in enumerate(split)]

    def _sum(self, parts: dict[Term, list[Term]], bases: list[Point], i: int) -> Sum:
        p, outer = self._p, list(dict.fromkeys(term for own in parts.values() for term in own))
        at = [dict(zip(outer, row, strict=True)) for row in rows(outer, bases, self._ring, p)]
        seen: dict[Term, list[int]] = {part: [] for part in parts}
        done: dict[Term, Sum] = {}
        for k, base in enumerate(bases):
            known = {part: sum(c * at[k][term] for term, c in own.items()) % p for part, own in done.items()}
            for part, value in self.on_slice(base, [part for part in parts if part not in done], known, i).items():
                seen[part].append(value)
                if len(parts[part]) == k + 1:
                    system = [[*map(at[j].__getitem__, parts[part]), value] for j, value in enumerate(seen[part])]
                    if isinstance(found := linear.solutions(nmod_mat(system, p), k + 1), int):
                        raise UnluckyError
                    done[part] = dict(zip(parts[part], found[0], strict=True))
        return {
            (below | further, tuple(map(sum, zip(e, x, strict=True)))): c
            for (below, e), own in done.items()
            for (further, x), c in own.items()
        }


def by_inner_part(terms: Iterable[Term], ring: Ring, inner: Sequence[int]) -> dict[Term, list[Term]]:
    """The outer parts that each inner part is multiplied by."""
    names, out = {variables_of(ring)[v] for v in inner}, dict[Term, list[Term]]()
    for below, e in terms:
        inside = frozenset((d, k) for d, k in below if d.variables[0] in names)
        top = tuple(k * (v in inner) for v, k in enumerate(e))
        out.setdefault((inside, top), []).append((below - inside, tuple(a - b for a, b in zip(e, top, strict=True))))
    return out
