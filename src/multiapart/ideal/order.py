"""Block orders on inverse denominators and variables. docs/orders.md states the rules."""

from collections.abc import Collection, Container, Iterable
from functools import lru_cache
from itertools import chain, filterfalse
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from multiapart.polynomials.polynomial import Polynomial, variables_in
from multiapart.text.symbols import in_order

Names: TypeAlias = tuple[str, ...]
Blocks: TypeAlias = tuple[tuple[Polynomial, ...], ...]

_VARIABLES = attrgetter("variables")


class Order(NamedTuple):
    """Blocks of denominators from the greatest down, then one block of variables."""

    blocks: Blocks = ()
    variables: tuple[str, ...] = ()

    @property
    def denominators(self) -> tuple[Polynomial, ...]:
        return tuple(chain(*self.blocks))

    def sequence(self, names: Collection[str]) -> tuple[str, ...]:
        """Names from the greatest down. Unless the user has chosen a sequence, it is that of the alphabet."""
        return _sequence(self.variables, frozenset(names))

    def beneath(self, blocks: Blocks, main: Container[str] | None = None) -> "Order":
        """This order with further blocks on top, which changes no normal form that does without them."""
        names = _main_variables(variables_in(d for block in blocks for d in block), main)
        return Order(blocks + self.blocks, self.sequence({*self.variables, *names}))

    def components(self) -> list["Order"]:
        """The orders of the groups of denominators that share no variable, the largest first."""
        found, groups = [], _linked(frozenset(map(_VARIABLES, chain(*self.blocks))), self.variables)
        if len(groups) == 1:
            return [Order(self.blocks, groups[0][1])]
        for kinds, variables in groups:
            blocks = [tuple([d for d in block if d.variables in kinds]) for block in self.blocks]
            found.append(Order(tuple(filter(None, blocks)), variables))
        return found


@lru_cache(maxsize=1024)
def _sequence(variables: Names, names: frozenset[str]) -> Names:
    if variables == in_order(variables):
        return in_order(names)
    return tuple(v for v in variables if v in names) + in_order(names.difference(variables))


@lru_cache(maxsize=1024)
def _linked(kinds: frozenset[Names], variables: Names) -> list[tuple[frozenset[Names], Names]]:
    """Of the sets of names that denominators have, those that are linked, and their variables."""
    groups: list[set[str]] = []
    for own in filter(None, map(set(variables).intersection, kinds)):
        groups = [*filter(own.isdisjoint, groups), own.union(*filterfalse(own.isdisjoint, groups))]
    found = [
        (frozenset(filterfalse(group.isdisjoint, kinds)), tuple(filter(group.__contains__, variables)))
        for group in groups
    ]
    return sorted(found, key=lambda own: (-len(own[1]), variables.index(own[1][0])))


def _main_variables(names: tuple[str, ...], main: Container[str] | None) -> tuple[str, ...]:
    return names if main is None else tuple(name for name in names if name in main)


def _degree(d: Polynomial, main: Container[str] | None) -> int:
    if main is None:
        return d.degree
    return max(sum(k for name, k in zip(d.variables, e, strict=True) if name in main) for e, _ in d.terms)


def one_block(denominators: Iterable[Polynomial], main: Container[str] | None = None) -> tuple[Polynomial, ...]:
    return tuple(sorted(denominators, key=lambda d: (_degree(d, main), d.key), reverse=True))


def default_blocks(denominators: Iterable[Polynomial], main: Container[str] | None = None) -> Blocks:
    """One block for each set of variables. With `main`, only those count and the others are parameters."""
    groups: dict[tuple[str, ...], list[Polynomial]] = {}
    for d in denominators:
        groups.setdefault(_main_variables(d.variables, main), []).append(d)
    blocks = [(len(names), one_block(members, main)) for names, members in groups.items()]
    blocks.sort(key=lambda item: (item[0], len(item[1]), item[1][0].key), reverse=True)
    return tuple(block for _, block in blocks)


def lexicographic(blocks: Blocks) -> Blocks:
    return tuple((d,) for block in blocks for d in block)


def default_order(denominators: Iterable[Polynomial], lex: bool = False, main: Container[str] | None = None) -> Order:
    blocks = default_blocks(denominators, main)
    return Order().beneath(lexicographic(blocks) if lex else blocks, main)


@lru_cache(maxsize=1024)
def local_order(poles: frozenset[Polynomial], lex: bool) -> Order:
    return default_order(poles, lex)


def with_spurious(order: Order, denominators: frozenset[Polynomial], main: Container[str] | None) -> Order:
    """The denominators that the order lacks are no poles. In blocks on top of it they drop out."""
    spurious = denominators.difference(*order.blocks)
    return order.beneath(default_blocks(spurious, main), main) if spurious else order
