"""Discrete logarithms known to be small: Pohlig-Hellman where p - 1 is smooth, then baby and giant steps."""

from itertools import count
from math import isqrt, prod

from flint import fmpz

from multiapart.interpolation.sampler import UnluckyError

_LARGEST_RADIX = 2**12
_BABY_STEPS, _GIANT_STEPS = 2**18, 2**8


class Logarithms:
    def __init__(self, prime: int) -> None:
        self.prime = prime
        factors = [(int(f), int(k)) for f, k in fmpz(prime - 1).factor()]
        self.base = next(g for g in count(2) if all(pow(g, (prime - 1) // f, prime) != 1 for f, _ in factors))
        self._radices = [1]
        for f in (f for f, k in factors for _ in range(k) if f <= _LARGEST_RADIX):
            if self._radices[-1] * f > _LARGEST_RADIX:
                self._radices.append(1)
            self._radices[-1] *= f
        self.capacity = min(prime - 1, prod(self._radices) * _BABY_STEPS * _GIANT_STEPS)
        self._tables: dict[tuple[int, int], dict[int, int]] = {}

    def _table(self, exponent: int, size: int) -> dict[int, int]:
        """The first powers of base^exponent."""
        if (exponent, size) not in self._tables:
            step, value, table = pow(self.base, exponent, self.prime), 1, dict[int, int]()
            for k in range(size):
                table.setdefault(value, k)
                value = value * step % self.prime
            self._tables[exponent, size] = table
        return self._tables[exponent, size]

    def __call__(self, value: int, bound: int) -> int:
        """The logarithm, which must be below the bound."""
        p, found, known = self.prime, 0, 1  # found is right modulo known, and value has been divided by base^found
        if not value:
            raise UnluckyError
        for radix in self._radices:
            if value == 1:
                return found
            digit = self._table((p - 1) // radix, radix)[pow(value, (p - 1) // (known * radix), p)]
            value = value * pow(self.base, p - 1 - digit * known, p) % p
            found, known = found + digit * known, known * radix
        rest = bound // known + 1
        size = min(rest, _BABY_STEPS, 32 * isqrt(rest))
        table, stride = self._table(known, size), pow(self.base, -known * size, p)
        for giant in range(rest // size + 1):
            if value in table:
                return found + known * (giant * size + table[value])
            value = value * stride % p
        raise UnluckyError
