"""Partial fractions in one variable over a field of parameters, by expanding around each denominator in turn."""

from collections.abc import Iterator
from math import comb, prod
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly

from multiapart.algebra.exact import Fraction, Fractions, together
from multiapart.algebra.polynomial import Polynomial, Ring, coefficients, moved, ring_of, variables_of
from multiapart.algebra.products import Products, Sum, add_product, power, times
from multiapart.errors import TextError

Series: TypeAlias = dict[tuple[int, int], Sum]
"""The coefficient of m^j y^i by (j, i), for a monic m of higher degree than any i."""

Terms: TypeAlias = dict[tuple[Polynomial | None, int, int], Sum]
"""The coefficient of x^i / d^k by (d, k, i); d is None in the polynomial part."""

_EIGENVALUE = "#z"  # no input has this name
_CHEAP_SUM = 5_000  # terms of a common denominator


def _in_x(p: fmpq_mpoly) -> dict[int, fmpq_mpoly]:
    return {k: c for (k,), c in coefficients(p, [0]).items()}


class _Neighbourhood:
    """Arithmetic modulo m^length. With y = a x for the leading coefficient a of the denominator, m(y) is monic."""

    def __init__(self, d: fmpq_mpoly, length: int, products: Products) -> None:
        self.length, self.products, self.degree = length, products, int(d.degrees()[0])
        self._lead = _in_x(d)[self.degree]
        self.lead = products.of(self._lead)
        self._monic = self._in_y(d) / self._lead
        self._lower = {i: products.of(-c) for i, c in _in_x(self._monic).items() if i < self.degree}

    def _in_y(self, p: fmpq_mpoly) -> fmpq_mpoly:
        """p times the power of a that keeps it a polynomial."""
        ring, n = p.context(), int(p.degrees()[0])
        return sum((c * self._lead ** (n - i) * ring.gen(0) ** i for i, c in _in_x(p).items()), ring.constant(0))

    def _digits(self, p: fmpq_mpoly, scale: Sum) -> Series:
        out: Series = {}
        for j in range(self.length):
            p, digit = divmod(p, self._monic)
            out |= {(j, i): times(scale, self.products.of(c)) for i, c in _in_x(digit).items()}
        return out

    def multiply(self, a: Series, b: Series) -> Series:
        out: Series = {}
        for (j, i), s in a.items():
            for (k, h), t in b.items():
                if j + k < self.length:
                    add_product(out.setdefault((j + k, i + h), {}), s, t)
        for i in range(2 * self.degree - 2, self.degree - 1, -1):  # y^degree is m plus lower powers
            for j in range(self.length):
                if high := out.pop((j, i), None):
                    if j + 1 < self.length:
                        add_product(out.setdefault((j + 1, i - self.degree), {}), high, {0: fmpq(1)})
                    for h, c in self._lower.items():
                        add_product(out.setdefault((j, i - self.degree + h), {}), high, c)
        return {key: total for key, total in out.items() if total}

    def polynomial(self, p: fmpq_mpoly) -> Series:
        return self._digits(self._in_y(p), power(self.lead, -int(p.degrees()[0])))

    def inverse(self, p: fmpq_mpoly, k: int) -> Series:
        """1/p^k. If u p = 1 - w with w a multiple of m, that is u^k times a binomial series in w."""
        g = self._in_y(p)
        adjoint, norm = self._adjoint(g % self._monic)
        if not (divisor := self.products.of(norm)):
            raise TextError("two denominators have a common root because I^2 = -1; multiply them out by hand")
        w = self._digits(norm - adjoint * g, power(divisor, -1))
        u = self._digits(adjoint, times(power(divisor, -1), power(self.lead, int(p.degrees()[0]))))
        out: Series = {}
        term: Series = {(0, 0): {0: fmpq(1)}}
        for _ in range(k):
            term = self.multiply(term, u)
        for n in range(self.length):
            for key, total in term.items():
                add_product(out.setdefault(key, {}), total, {0: fmpq(comb(k + n - 1, n))})
            term = self.multiply(term, w)
        return out

    def _adjoint(self, g: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """(h, c) with g h = c modulo m and c free of y, from the characteristic polynomial of g."""
        ring = g.context()
        if g.degrees()[0] <= 0:
            return ring.constant(1), g
        characteristic = coefficients(self._monic.resultant(ring.gen(1) - g, ring.names()[0]), [1])
        h = ring.constant(0)
        for n in range(self.degree, 0, -1):
            h = (h * g + characteristic.get((n,), 0)) % self._monic
        return -h, characteristic[(0,)]

    def expand(self, numerator: fmpq_mpoly, denominators: list[tuple[fmpq_mpoly, int]]) -> Series:
        out = self.polynomial(numerator)
        for p, k in denominators:
            out = self.multiply(out, self.inverse(p, k))
        return out


def _terms(fraction: Fraction, x: str, products: Products) -> Iterator[tuple[tuple[Polynomial | None, int, int], Sum]]:
    ring = ring_of((x, _EIGENVALUE, *(name for name in variables_of(fraction.numerator.context()) if name != x)))
    numerator = moved(fraction.numerator, ring)
    scale = products.of_powers({d: -k for d, k in fraction.powers.items() if x not in d.variables})
    poles = {d: (d.within(ring), k) for d, k in fraction.powers.items() if x in d.variables}
    for d, (p, k) in poles.items():
        near = _Neighbourhood(p, k, products)
        for (j, i), total in near.expand(numerator, [pole for other, pole in poles.items() if other != d]).items():
            yield (d, k - j, i), times(total, times(scale, power(near.lead, i + j * (near.degree - 1))))

    def mirrored(p: fmpq_mpoly) -> fmpq_mpoly:
        return sum((c * ring.gen(0) ** (p.degrees()[0] - i) for i, c in _in_x(p).items()), ring.constant(0))

    excess = int(numerator.degrees()[0] - sum(p.degrees()[0] * k for p, k in poles.values()))
    if excess >= 0:  # the polynomial part is the start of the expansion around infinity
        far = _Neighbourhood(ring.gen(0), excess + 1, products)
        for (j, _), total in far.expand(mirrored(numerator), [(mirrored(p), k) for p, k in poles.values()]).items():
            yield (None, 0, excess - j), times(total, scale)


def _is_cheap(fractions: Fractions) -> bool:
    """Whether a common denominator would be small: an upper bound on its terms, from its degrees."""
    highest: dict[Polynomial, int] = {}
    for powers in fractions:
        highest |= {d: max(k, highest.get(d, 0)) for d, k in powers}
    degrees: dict[str, int] = {}
    for d, k in highest.items():
        for name, degree in zip(d.variables, d.value.degrees(), strict=True):
            degrees[name] = degrees.get(name, 0) + k * int(degree)
    return prod(degree + 1 for degree in degrees.values()) <= _CHEAP_SUM


def partial_fractions(fractions: Fractions, ring: Ring, x: str, products: Products) -> Terms:
    """The sum is put over one denominator if that is cheap, so that equal functions come out alike."""
    groups = [fractions] if _is_cheap(fractions) else [{powers: n} for powers, n in fractions.items()]
    out: Terms = {}
    for group in groups:
        if (fraction := together(group, ring)).numerator:
            for key, total in _terms(fraction, x, products):
                add_product(out.setdefault(key, {}), total, {0: fmpq(1)})
    return out
