"""The normal form in one order, modulo one batch of primes."""

from collections.abc import Sequence
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from multiapart._native import native
from multiapart._threads import in_threads
from multiapart.ideal.catalogue import Catalogue
from multiapart.ideal.order import Order
from multiapart.polynomials.polynomial import Polynomial
from multiapart.results.part import Label, Part
from multiapart.text.symbols import IMAGINARY

_WORTH_SHARING = 2_000  # terms
_LETTER = attrgetter("letter")


class Strategy(NamedTuple):
    """Choices that never change a result."""

    greatest_first: bool = True
    partition: int | None = None
    threads: int = 1
    is_reduced: bool = False  # whether the terms are known to be a normal form already


class _Numbered(NamedTuple):
    catalogue: Catalogue
    denominators: tuple[Polynomial, ...]
    blocks: native.Blocks


class Route:
    """The kernel's components for one order."""

    def __init__(self, order: Order, components: list[native.Component]) -> None:
        self.order, self.components = order, components
        self._is_complex = IMAGINARY in order.variables
        self._numbered: _Numbered | None = None  # by the last list
        self._names = order.variables  # in their sequence; with those of the last result that had others

    @cached_property
    def by_letter(self) -> dict[int, Polynomial]:
        return {d.letter: d for d in self.order.denominators}

    def reduce(self, terms: native.Terms, strategy: Strategy) -> native.Terms:
        """The normal form. The argument is used up."""
        if strategy.is_reduced:
            return terms
        pieces = []
        if strategy.partition and len(terms) > strategy.partition:
            pieces = terms.partition(strategy.partition)
        elif strategy.threads > 1 and self.components and len(terms) > 1:
            pieces = self.components[0].share(terms, strategy.threads) if self._is_long(terms) else []
        if len(pieces) > 1:
            alone = Strategy(strategy.greatest_first)
            return native.total(in_threads(lambda piece: self.reduce(piece, alone), pieces, strategy.threads))
        native.reduce(self.components, terms, strategy.greatest_first)
        self._fold((terms,))
        return terms

    def reduce_together(self, batches: Sequence[native.Terms], strategy: Strategy) -> None:
        """Likewise for so many batches as the kernel takes in one pass, in their place."""
        for component in self.components:
            component.reduce_together(batches, strategy.greatest_first)
        self._fold(batches)

    def replay(
        self, batches: Sequence[native.Terms], strategy: Strategy, recordings: Sequence[native.Recording]
    ) -> None:
        """Likewise for a few batches, with a recording for each component."""
        for component, recording in zip(self.components, recordings, strict=True):
            if not component.replay(batches, recording, strategy.greatest_first):
                for terms in batches:
                    native.reduce([component], terms, strategy.greatest_first)
        self._fold(batches)

    def _fold(self, batches: Sequence[native.Terms]) -> None:
        for terms in batches if self._is_complex else ():
            terms.fold_imaginary()

    def _is_long(self, terms: native.Terms) -> bool:
        """A short sum can be long work, if it has many denominators."""
        return len(terms) > _WORTH_SHARING or len(self.by_letter) * terms.branches()[0] > _WORTH_SHARING // 10

    def lift(self, label: Label, lifter: native.Lifter, catalogue: Catalogue) -> Part | None:
        """None if more primes are needed."""
        if (own := self._numbered) is None or own.catalogue is not catalogue:
            listed = catalogue.sorted(self.order.denominators)
            blocks = native.Blocks([[*map(_LETTER, block)] for block in self.order.blocks], [*map(_LETTER, listed)])
            own = self._numbered = _Numbered(catalogue, listed, blocks)
        names = self._names
        while isinstance(lifted := lifter.lift(own.blocks, own.denominators, names), list):
            names = self._names = self.order.sequence([*self.order.variables, *lifted])
        return lifted and Part(label, *lifted)
