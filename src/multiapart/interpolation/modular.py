"""Exact polynomials and numbers modulo primes, and the way back."""

from collections.abc import Sequence
from math import gcd, isqrt

from flint import fmpq, fmpq_mpoly, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from multiapart.algebra.polynomial import terms_of
from multiapart.interpolation.sampler import UnluckyError

_CLEAR_MARGIN = 2**16


def residue(c: fmpq, prime: int) -> int:
    if c.q % prime == 0:
        raise UnluckyError
    return int(c.p % prime) * pow(int(c.q % prime), -1, prime) % prime


def modulo(p: fmpq_mpoly, prime: int) -> nmod_mpoly:
    ring = nmod_mpoly_ctx.get(p.context().names(), modulus=prime)
    return ring.from_dict({e: residue(c, prime) for e, c in terms_of(p)})


def on_line(p: fmpq_mpoly, base: Sequence[int], direction: Sequence[int], prime: int) -> nmod_poly:
    """p(base + t direction)."""
    xs = [nmod_poly([b, v], prime) for b, v in zip(base, direction, strict=True)]
    out = nmod_poly([], prime)
    for exponents, c in terms_of(p):
        term = nmod_poly([residue(c, prime)], prime)
        for x, k in zip(xs, exponents, strict=True):
            term *= x**k
        out += term
    return out


def rational(value: int, modulus: int, margin: int = 1) -> fmpq | None:
    """The simplest fraction with this residue, if numerator times denominator is below modulus / margin.

    A large quotient in Euclid's algorithm shows it (Monagan). Without one, Wang's bound on both parts decides.
    """
    r0, r1, t0, t1, bound, balanced = modulus, value % modulus, 0, 1, isqrt(modulus // (2 * margin)), None
    best, largest = None, max(margin, _CLEAR_MARGIN)
    while r1 and r0 > largest:
        q, rest = divmod(r0, r1)
        if q > largest:
            best, largest = (r1, t1), q
        if r1 <= bound and abs(t1) <= bound:
            balanced = balanced or (r1, t1)
        r0, r1, t0, t1 = r1, rest, t1, t0 - q * t1
    found = (0, 1) if value % modulus == 0 else best or balanced
    return fmpq(*found) if found and gcd(found[1], modulus) == 1 else None


class Remainders:
    """Lists of numbers that are known modulo more and more primes."""

    def __init__(self) -> None:
        self.modulus = 1
        self._values: list[list[int]] = []

    def add(self, images: list[list[int]], prime: int) -> None:
        known = self._values or [[0] * len(image) for image in images]
        if list(map(len, known)) != list(map(len, images)):
            raise UnluckyError
        m, inverse = self.modulus, pow(self.modulus, -1, prime)
        self._values = [
            [v + m * ((r - v) * inverse % prime) for v, r in zip(values, image, strict=True)]
            for values, image in zip(known, images, strict=True)
        ]
        self.modulus *= prime

    def lift(self, margin: int = 1) -> list[list[fmpq]] | None:
        out: list[list[fmpq]] = []
        for values in self._values:
            out.append([])
            for v in values:
                if (c := rational(v, self.modulus, margin)) is None:
                    return None
                out[-1].append(c)
        return out
