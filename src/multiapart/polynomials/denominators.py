"""From the divisors of an expression to its irreducible denominators."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from multiapart._native import native
from multiapart.modular.primes import blake2b
from multiapart.polynomials import exact
from multiapart.polynomials.factoring import Factorizer
from multiapart.polynomials.polynomial import Polynomial, compiled, parse, ring_of
from multiapart.polynomials.recognition import Recogniser
from multiapart.text.expression import Expression, Kind, Node
from multiapart.text.symbols import alias, in_order

_MOST_CACHED = 100_000

Inverted: TypeAlias = tuple[Expression, dict[Polynomial, int]]
"""The inverse of a divisor: a polynomial over powers of denominators."""


class Abbreviated(NamedTuple):
    """An expression in which each divisor is a product of inverse denominators."""

    expression: Expression
    reciprocals: dict[int, native.Reciprocal]
    denominators: dict[int, Polynomial]  # by the kernel's letters


class Abbreviator:
    """Remembers each divisor by its text, since a table has few distinct ones."""

    def __init__(self, listed: Iterable[Polynomial] = ()) -> None:
        self.factorizer = Factorizer(listed)
        self._recognise = Recogniser(self.factorizer)
        self._known: dict[str | bytes, tuple[native.Reciprocal, dict[int, Polynomial]]] = {}

    def __call__(self, expression: Expression) -> Abbreviated:
        out = Abbreviated(expression, {}, {})
        names = expression.names
        for nodes, text in expression.divisors(list(map(alias, names))):
            key = text if len(text) < 200 else blake2b(text.encode(), digest_size=20).digest()
            known = self._known.get(key)
            if known is None:
                cofactor, powers = self.inverted(expression, names, nodes[0], text)
                inverses = [(d.letter, k) for d, k in powers.items()]
                known = native.Reciprocal(cofactor, inverses), {d.letter: d for d in powers}
                if len(self._known) > _MOST_CACHED:
                    self._known.clear()
                if text:
                    self._known[key] = known
            for node in nodes:
                out.reciprocals[node] = known[0]
            out.denominators.update(known[1])
        return out

    def inverted(self, expression: Expression, names: list[str], index: int, text: str) -> Inverted:
        node = Node(*expression.node(index))
        if node.kind == Kind.POLYNOMIAL and (recognised := self._recognise(expression, index)):
            cofactor, powers = native.polynomial((), [()], [str(1 / recognised[0])]), recognised[1]
        else:
            if text:
                ring = ring_of(in_order(names[letter] for letter in expression.letters(index)))
                value = exact.Fraction(parse(text, ring), {})
            else:  # it has fractions in it
                ring, fractions = exact.exact_value(expression, self.factorizer, index)
                value = exact.together(fractions, ring)
            numerator, powers = exact.reciprocal(value, self.factorizer, node.offset)
            cofactor = compiled(numerator)
            for d in powers:
                self._recognise.learn(d)
        return cofactor, powers
