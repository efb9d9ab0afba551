"""The result of a decomposition, as Python users meet it."""

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from math import prod
from numbers import Rational
from typing import Any, NamedTuple, Protocol

from flint import fmpq

from multiapart._record import replace
from multiapart.errors import InputError
from multiapart.files.sheet import Sheet
from multiapart.polynomials.polynomial import Polynomial, variables_in
from multiapart.results.formula import Computed, folded, needed
from multiapart.results.latex import LatexNotation
from multiapart.results.notation import Notation
from multiapart.results.part import Part
from multiapart.results.sympy import Objects, Shown
from multiapart.text.arguments import Roots
from multiapart.text.symbols import IMAGINARY, in_order

_LONGEST_DISPLAY = 300  # terms; a notebook cannot typeset much more


class Term(NamedTuple):
    """coefficient * monomial * inverse denominators."""

    coefficient: Fraction
    powers: dict[str, int]
    """Of the inverse denominators, by their abbreviations."""
    monomial: dict[str, int]
    """Powers of variables and functions; with parameters, also of bracketed factors such as '(a + b)'."""


class Origin(Protocol):
    """What made a result, and brings what is computed from it to the same kind of form."""

    def combine(self, left: object, operator: str, right: object) -> "Decomposition": ...
    def total(self, summands: Sequence[tuple[int, "Decomposition"]], context: "Context") -> "Decomposition": ...
    def power(self, base: "Decomposition", exponent: int) -> "Decomposition": ...
    def derivative(self, result: "Decomposition", name: object) -> "Decomposition": ...
    def substituted(self, result: "Decomposition", values: Mapping[Any, object]) -> "Decomposition": ...
    def pole(self, result: "Decomposition", denominator: object, power: int) -> "Decomposition": ...


class Context(NamedTuple):
    abbreviations: Mapping[Polynomial, str]
    origin: Origin
    objects: Mapping[str, Any] = {}  # SymPy's, by name
    round_heads: frozenset[str] = frozenset()
    collect: tuple[str, ...] = ()  # with the variable of a series
    roots: Roots | None = None


class Pending(NamedTuple):
    """A sum that is worked out when it is first needed, so that adding up n results costs no more than n steps."""

    left: "Decomposition"
    sign: int
    right: "Decomposition"
    weight: int  # of all its summands
    largest: int  # of one


class Decomposition:
    """A sum of partial fractions. It is immutable; `str()` gives text that is valid input again.

    Results add, subtract, multiply and divide, with each other and with anything that can be decomposed.
    """

    def __init__(self, parts: "tuple[Part, ...] | Pending", context: Context) -> None:
        """Not for users: `apart`, `Basis.reduce` and `reconstruct` make these."""
        self._state = parts, context

    def _settled(self) -> tuple[tuple[Part, ...], Context]:
        parts, context = self._state
        if not isinstance(parts, Pending):
            return parts, context
        summands, stack = [], [(1, self)]
        while stack:
            sign, result = stack.pop()
            if isinstance(sum_ := result._state[0], Pending):
                stack += (sign * sum_.sign, sum_.right), (sign, sum_.left)
            else:
                summands.append((sign, result))
        self._state = found = context.origin.total(summands, context)._settled()
        return found

    @property
    def _parts(self) -> tuple[Part, ...]:
        return self._settled()[0]

    @property
    def _context(self) -> Context:
        return self._settled()[1]

    @property
    def _origin(self) -> Origin:
        return self._state[1].origin

    @cached_property
    def _notation(self) -> Notation:
        return self._sheet.with_roots(Notation(round_heads=self._context.round_heads))

    @cached_property
    def _computed(self) -> dict[str, Computed]:
        if not (roots := self._context.roots):
            return {}
        from multiapart.algebraic.formulas import computed

        return computed(roots, self._symbols)

    @property
    def _sheet(self) -> Sheet:
        root = "Sqrt[{}]" if self._context.roots else ""
        return Sheet([()], lambda _: self._parts, {}, self._symbols, root=root, computed=self._computed)

    @cached_property
    def _given_names(self) -> dict[str, str]:
        return Objects(self._context.objects).given_names() if self._context.objects else {}

    @cached_property
    def _as_given(self) -> Notation:
        names = {
            name: f"({given})" if re.search(r"[-+*/ ]", re.sub(r"\{.*\}", "", given)) else given
            for name, given in self._given_names.items()
        }
        return replace(self._notation, renamed=names, heads=names)

    def _shown(self, spell: Callable[[Notation], str]) -> str:
        """With SymPy's symbols under the names that they were given."""
        text = spell(self._notation)
        return Shown(spell(self._as_given), text) if self._given_names else text

    def __getstate__(self) -> dict[str, object]:
        return {"_state": self._settled()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._state = state.get("_state") or (state["_parts"], state["_context"])

    def __str__(self) -> str:
        return self._shown(lambda notation: notation.value(self._parts))

    def __repr__(self) -> str:
        text = str(self)
        return f"<Decomposition {text if len(text) < 2000 else f'{text[:1000]} ... ({self._size} terms)'}>"

    def _repr_latex_(self) -> str | None:
        return f"$\\displaystyle {self.to_latex()}$" if self._size <= _LONGEST_DISPLAY else None

    @property
    def _size(self) -> int:
        return sum(part.size for part in self._parts)

    @property
    def abbreviated(self) -> str:
        """The text with q1, q2, ... for the inverse denominators."""
        return self._shown(lambda notation: notation.value(self._parts, self._context.abbreviations))

    @property
    def denominators(self) -> dict[str, str]:
        """What each abbreviation is the inverse of: the result's own denominators, or the whole shared list."""
        return {q: self._shown(partial(Notation.polynomial, p=d)) for d, q in self._context.abbreviations.items()}

    @property
    def variables(self) -> tuple[str, ...]:
        """The symbols and functions that the value depends on, the greatest first."""
        names = needed(self._symbols, self._computed)
        return tuple(self._shown(partial(Notation.name, name=name)) for name in names if name != IMAGINARY)

    @cached_property
    def _symbols(self) -> tuple[str, ...]:
        own = ((*part.symbols(), *variables_in(part.all_denominators()), *dict(part.label)) for part in self._parts)
        return in_order(name for names in own for name in names)

    @property
    def terms(self) -> list[Term]:
        out = []
        for part in self._parts:
            qs = [self._context.abbreviations[d] for d in part.denominators]
            letters = [self._as_given.factor(letter)[0] for letter in part.letters]
            label = {self._as_given.name(name): k for name, k in part.label}
            for inverses, terms in part.fractions():
                powers = {qs[i]: k for i, k in inverses}
                out += [Term(_fraction(c), dict(powers), label | {letters[i]: k for i, k in x}) for c, x in terms]
        return out

    def to_sympy(self) -> Any:
        return Objects(self._context.objects).expression(self._parts)

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def to_latex(self) -> str:
        return self._sheet.with_roots(LatexNotation(renamed=self._given_names)).value(self._parts)

    def to_numpy(self) -> Callable[..., Any]:
        """A function of arrays, which takes them in the sequence of `variables`, or by name."""
        from multiapart.export import code

        namespace: dict[str, Any] = {}
        exec(b"".join(code.source(self._sheet, "python")), namespace)
        names = self.variables

        def function(*values: Any, **named: Any) -> Any:
            if missing := [name for name in names[len(values) :] if name not in named]:
                raise InputError(f"no value for {', '.join(missing)}")
            return namespace["evaluate"](*values, *(named[name] for name in names[len(values) :]))[0]

        return function

    def evaluate(self, point: Mapping[Any, Any]) -> Any:
        """The value at a point: a Fraction for integers and fractions. Raises ZeroDivisionError on a pole."""
        objects = Objects(self._context.objects)
        given: dict[str, Any] = {IMAGINARY: 1j}
        for name, value in point.items():
            exact = isinstance(value, Rational | fmpq)
            given[objects.name_of(name)] = Fraction(int(value.numerator), int(value.denominator)) if exact else value
        if self._computed:
            from multiapart.algebraic.formulas import with_values

            given = with_values(given, self._computed, self._context.roots or Roots())
        if missing := [
            name
            for name in needed(tuple(n for n in self._symbols if n not in given), self._computed)
            if name not in given
        ]:
            raise InputError(f"no value for {', '.join(missing)}")

        try:
            return folded(self._parts, given.__getitem__, _product, partial(sum, start=Fraction(0)))
        except ZeroDivisionError:
            raise ZeroDivisionError("the point lies on a pole") from None

    def diff(self, name: object) -> "Decomposition":
        """The derivative by a symbol. It goes through roots; any other function of the symbol is refused."""
        return self._origin.derivative(self, name)

    def subs(self, values: Mapping[Any, object]) -> "Decomposition":
        """With values in the place of symbols, all at once and also in the arguments of functions."""
        return self._origin.substituted(self, values)

    def pole(self, denominator: object, power: int = 1) -> "Decomposition":
        """The terms that have exactly this power of 1/denominator, without it."""
        return self._origin.pole(self, denominator, power)

    def __bool__(self) -> bool:
        return bool(self._parts)

    def __eq__(self, other: object) -> bool:
        """The same terms. Under one order, that is the same function."""
        if isinstance(other, Decomposition):
            return self._content == other._content
        return self._content == _constant(other) if isinstance(other, Rational) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.evaluate({}) if not self._symbols else self._content)

    @cached_property
    def _content(self) -> frozenset[Any]:
        """The terms, free of any numbering."""
        return frozenset(
            (
                frozenset(part.label),
                frozenset((part.denominators[i], k) for i, k in q),
                frozenset((part.letters[i], k) for i, k in x),
                _fraction(c),
            )
            for part in self._parts
            for q, terms in part.fractions()
            for c, x in terms
        )

    def __add__(self, other: object) -> "Decomposition":
        return self._origin.combine(self, "+", other)

    def __radd__(self, other: object) -> "Decomposition":
        return self._origin.combine(other, "+", self)

    def __sub__(self, other: object) -> "Decomposition":
        return self._origin.combine(self, "-", other)

    def __rsub__(self, other: object) -> "Decomposition":
        return self._origin.combine(other, "-", self)

    def __mul__(self, other: object) -> "Decomposition":
        return self._origin.combine(self, "*", other)

    def __rmul__(self, other: object) -> "Decomposition":
        return self._origin.combine(other, "*", self)

    def __truediv__(self, other: object) -> "Decomposition":
        return self._origin.combine(self, "/", other)

    def __rtruediv__(self, other: object) -> "Decomposition":
        return self._origin.combine(other, "/", self)

    def __pow__(self, exponent: int) -> "Decomposition":
        return self._origin.power(self, exponent)

    def __pos__(self) -> "Decomposition":
        return self

    def __neg__(self) -> "Decomposition":
        return self * -1


class Held(NamedTuple):
    parts: tuple[Part, ...]
    context: Context
    symbols: tuple[str, ...]


def held_by(result: Decomposition) -> Held:
    """The inside of a result, for the rest of the package."""
    return Held(result._parts, result._context, result._symbols)


def as_it_stands(result: Decomposition) -> tuple[tuple[Part, ...] | Pending, Context]:
    """Likewise, without working a sum out."""
    return result._state


def _fraction(c: fmpq) -> Fraction:
    return Fraction(int(c.p), int(c.q))


def _product(c: fmpq, factors: list[tuple[Any, int]]) -> Any:
    return prod((x**k for x, k in factors if k > 0), start=_fraction(c)) / prod(x**-k for x, k in factors if k < 0)


def _constant(value: Rational) -> frozenset[Any]:
    return frozenset([(frozenset(), frozenset(), frozenset(), value)] if value else [])
