"""One numbered list of denominators with its order, as global mode and a Basis have it."""

import re
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cached_property
from itertools import filterfalse
from typing import Any

from multiapart._record import record, replace
from multiapart.errors import InputError, TextError
from multiapart.ideal.order import Order, default_blocks, lexicographic, one_block
from multiapart.polynomials import exact
from multiapart.polynomials.factoring import Factorizer
from multiapart.polynomials.polynomial import Polynomial, by_key, restore, variables_in
from multiapart.text.expression import PLAIN, Calls, Dialect, Expression, scan


@record
class Catalogue:
    slots: tuple[Polynomial | None, ...] = ()  # q1, q2, ...; a repeat on the user's list leaves a gap
    order: Order = Order()
    eliminated: tuple[Polynomial, ...] = ()
    lex: bool = False

    @cached_property
    def numbers(self) -> dict[Polynomial, int]:
        return {d: n for n, d in enumerate(self.slots, 1) if d is not None}

    def as_data(self) -> dict[str, Any]:
        return {
            "denominators": [d and (d.variables, d.identity) for d in self.slots],
            "blocks": [[self.numbers[d] for d in block] for block in self.order.blocks],
            "variables": self.order.variables,
            "eliminated": [self.numbers[d] for d in self.eliminated],
            "lex": self.lex,
        }

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Catalogue":
        slots = tuple(d and restore(*d) for d in data["denominators"])
        eliminated, *blocks = (
            tuple(slots[n - 1] for n in numbers) for numbers in (data["eliminated"], *data["blocks"])
        )
        return cls(slots, Order(tuple(blocks), data["variables"]), eliminated, data["lex"])

    def named(self, prefix: str) -> dict[Polynomial, str]:
        return {d: f"{prefix}{n}" for d, n in self.numbers.items()}

    def sorted(self, denominators: Iterable[Polynomial]) -> tuple[Polynomial, ...]:
        """By number; any that are not listed follow by key."""
        found, numbers = by_key(denominators), self.numbers
        listed = sorted(filter(numbers.__contains__, found), key=numbers.__getitem__)
        return (*listed, *filterfalse(numbers.__contains__, found)) if listed else found

    def extended(self, slots: Sequence[Polynomial | None], main: Container[str] | None = None) -> "Catalogue":
        """With new denominators numbered after all others, and ordered above them."""
        blocks = default_blocks(filter(None, slots), main)
        order = self.order.beneath(lexicographic(blocks) if self.lex else blocks, main)
        return replace(self, slots=(*self.slots, *slots), order=order)


def polynomial_of(expression: Expression) -> Polynomial:
    """The value of something that is given as a denominator."""
    ring, fractions = exact.exact_value(expression, Factorizer())
    numerator, powers = exact.together(fractions, ring)
    if powers:
        raise TextError("a denominator must be a polynomial; list d and not 1/d")
    if numerator.is_constant():
        raise TextError("a denominator must contain a variable")
    return Polynomial(numerator)


def polynomials_in(texts: Iterable[str], what: str, dialect: Dialect = PLAIN) -> list[Polynomial]:
    raw = [text.encode(errors="replace") for text in texts]
    dialect = Calls(replace(dialect, substitutions=())).read(b" ".join(raw)).dialect()
    out = []
    for text in raw:
        try:
            out.append(polynomial_of(scan(text, dialect)))
        except TextError as error:
            raise InputError(f"{what} {text.decode()!r}: {error}") from None
    return out


def numbered(
    given: Iterable[Polynomial], note: Callable[[str], None], before: Iterable[Polynomial] = ()
) -> list[Polynomial | None]:
    """A slot for each polynomial of a list, followed by the new factors of those that are reducible."""
    factorizer = Factorizer()
    seen = {next(iter(factorizer.factor(d.value)[1])) for d in before}
    slots: list[Polynomial | None] = []
    further: list[Polynomial] = []
    for d in given:
        factors = factorizer.factor(d.value)[1]
        if sum(factors.values()) > 1:
            note(f"the denominator {d} is reducible; its factors take its place, and its number stays unused")
            further += factors
        elif seen.issuperset(factors):
            note(f"the denominator {d} repeats an earlier one; its number stays unused")
        else:
            seen.update(factors)
            slots.append(d)
            continue
        slots.append(None)
    return [*slots, *by_key(set(further) - seen)]


def catalogue(
    slots: Sequence[Polynomial | None],
    eliminate: Iterable[Polynomial] = (),
    order: str | Sequence[Sequence[str]] = "block",
    prefix: str = "q",
    main: Container[str] | None = None,
) -> Catalogue:
    """Orders a numbered list. What is to be eliminated joins the list if it is not on it."""
    listed = [d for d in slots if d]
    factorizer = Factorizer(listed)
    top = one_block({f for d in eliminate for f in factorizer.factor(d.value)[1]}, main)
    slots = (*slots, *by_key(set(top).difference(listed)))
    if not isinstance(order, str):
        out = Catalogue(slots, _written_order(order, Catalogue(slots).named(prefix), prefix, main), top)
        if set(top) != set(out.order.denominators[: len(top)]) or not _ends_a_block(out.order, len(top)):
            raise InputError("the denominators to eliminate must fill the first blocks of the order")
        return out
    blocks = ((top,) if top else ()) + default_blocks(set(listed).difference(top), main)
    lex = order == "lex"
    return Catalogue(slots, Order().beneath(lexicographic(blocks) if lex else blocks, main), top, lex)


def _ends_a_block(order: Order, count: int) -> bool:
    return any(sum(map(len, order.blocks[:n])) == count for n in range(len(order.blocks) + 1))


def _written_order(
    blocks: Sequence[Sequence[str]], names: dict[Polynomial, str], prefix: str, main: Container[str] | None
) -> Order:
    """Only with all q's above the variables is the normal form a partial fraction decomposition."""
    inverses = {name: d for d, name in names.items()}
    flat = [name for block in blocks for name in block]
    if not blocks or not all(blocks):
        raise InputError("the order has an empty block")
    if repeated := [name for i, name in enumerate(flat) if name in flat[:i]]:
        raise InputError(f"the order names {repeated[0]} twice")
    if unknown := [name for name in flat if re.fullmatch(rf"{prefix}\d+", name) and name not in inverses]:
        raise InputError(f"the order names {unknown[0]}, but there is no such denominator")
    if misplaced := [name for block in blocks[:-1] for name in block if name not in inverses]:
        raise InputError(
            f"the order has {misplaced[0]} before its last block; the variables must form one block, below all "
            "inverse denominators, or the result is no partial fraction decomposition"
        )
    if any(name in inverses for name in blocks[-1]):
        raise InputError("the last block of the order must hold the variables and nothing else")
    needed = [*inverses, *(name for name in variables_in(names) if main is None or name in main)]
    if missing := [name for name in needed if name not in flat]:
        raise InputError(f"the order leaves out {', '.join(missing)}")
    variables = tuple(name for name in blocks[-1] if main is None or name in main)
    return Order(tuple(tuple(inverses[name] for name in block) for block in blocks[:-1]), variables)
