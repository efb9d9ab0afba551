"""Exact polynomials as values: they carry their own variables, and can be compared, hashed and pickled."""

import threading
from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import count
from operator import attrgetter
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from multiapart._native import native
from multiapart.text.symbols import alias, in_order, name_of, sort_key, with_names

Ring: TypeAlias = fmpq_mpoly_ctx

_living: "WeakValueDictionary[str, Polynomial]" = WeakValueDictionary()
_letters = count()
_lock = threading.Lock()


@lru_cache(maxsize=4096)
def ring_of(names: tuple[str, ...]) -> Ring:
    """The polynomials in these variables, in lexicographic order."""
    return fmpq_mpoly_ctx.get(tuple(map(alias, names)), "lex")


@lru_cache(maxsize=4096)
def variables_of(ring: Ring) -> tuple[str, ...]:
    return tuple(map(name_of, ring.names()))


def moved(p: fmpq_mpoly, ring: Ring) -> fmpq_mpoly:
    """The same polynomial in another ring that has its variables."""
    if p.context() is ring:
        return p
    return ring.constant(p.leading_coefficient() if p else 0) if p.is_constant() else p.project_to_context(ring)


def parse(text: str, ring: Ring) -> fmpq_mpoly:
    """Reads FLINT's own notation."""
    return fmpq_mpoly(text, ring) if ring.nvars() else ring.constant(parse(text, ring_of(("x",))).subs({"x": 0})[(0,)])


def terms_of(p: fmpq_mpoly) -> list[tuple[tuple[int, ...], fmpq]]:
    return [(tuple(map(int, exponents)), c) for exponents, c in zip(p.monoms(), p.coeffs(), strict=True)]


def coefficients(p: fmpq_mpoly, indices: Iterable[int]) -> dict[tuple[int, ...], fmpq_mpoly]:
    """The coefficients of the monomials in some variables, in the same ring."""
    chosen = tuple(indices)
    found: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
    for exponents, c in terms_of(p):
        rest = list(exponents)
        for i in chosen:
            rest[i] = 0
        found.setdefault(tuple(exponents[i] for i in chosen), {})[tuple(rest)] = c
    return {monomial: p.context().from_dict(terms) for monomial, terms in found.items()}


def compiled(p: fmpq_mpoly) -> native.Expression:
    return native.flint_polynomial(str(p), p.context().names(), variables_of(p.context()))


class Polynomial:
    """A polynomial in just the variables that it has. Usually it is irreducible, and a denominator.

    Equal polynomials are one object, so sets and dictionaries of them are as quick as Python's can be.
    """

    variables: tuple[str, ...]
    value: fmpq_mpoly
    identity: str  # FLINT's text
    letter: int  # the kernel's name for its inverse

    def __new__(cls, p: fmpq_mpoly) -> "Polynomial":
        names = variables_of(p.context())
        variables = in_order(name for name, degree in zip(names, p.degrees(), strict=True) if degree > 0)
        value = moved(p, ring_of(variables))
        identity = str(value)
        with _lock:
            if (self := _living.get(identity)) is None:
                self = _living[identity] = super().__new__(cls)
                self.variables, self.value, self.identity, self.letter = variables, value, identity, next(_letters)
            return self

    def __str__(self) -> str:
        return with_names(self.identity)

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (self.variables, self.identity)

    def within(self, ring: Ring) -> fmpq_mpoly:
        return moved(self.value, ring)

    @cached_property
    def terms(self) -> list[tuple[tuple[int, ...], fmpq]]:
        return terms_of(self.value)

    @cached_property
    def degree(self) -> int:
        return int(self.value.total_degree())

    @cached_property
    def key(self) -> list[tuple[list[tuple[Any, int]], Any]]:
        """Denominators are numbered by this, ascending: terms with the last variable leading, then the constant."""
        names = [sort_key(name) for name in self.variables]
        plain = [(e, int(c.p) if c.q == 1 else c) for e, c in self.terms]  # which are far quicker to compare
        terms = [([(n, k) for n, k in zip(names, e, strict=True) if k][::-1], c) for e, c in plain]
        return sorted(terms, reverse=True) + ([] if not terms[-1][0] else [([], 0)])

    @cached_property
    def expression(self) -> native.Expression:
        return compiled(self.value)

    @cached_property
    def denominator(self) -> native.Denominator:
        return native.Denominator(self.letter, self.expression)

    def lettered(self, letter: int) -> native.Denominator:
        return self.denominator if letter == self.letter else native.Denominator(letter, self.expression)


@lru_cache(maxsize=1 << 14)
def restore(variables: tuple[str, ...], identity: str) -> Polynomial:
    return Polynomial(parse(identity, ring_of(variables)))


def by_key(polynomials: Iterable[Polynomial]) -> tuple[Polynomial, ...]:
    return _by_key(frozenset(polynomials))


@lru_cache(maxsize=1024)
def _by_key(polynomials: frozenset[Polynomial]) -> tuple[Polynomial, ...]:
    return tuple(sorted(polynomials, key=attrgetter("key")))


def variables_in(polynomials: Iterable[Polynomial]) -> tuple[str, ...]:
    return in_order(name for d in polynomials for name in d.variables)
