"""The normal form in one order, modulo one batch of primes."""

from collections.abc import Sequence
from typing import NamedTuple

from multiapart._native import native
from multiapart._threads import in_threads
from multiapart.ideal.catalogue import Catalogue
from multiapart.ideal.order import Order
from multiapart.results.part import Label, Part
from multiapart.text.symbols import IMAGINARY

_WORTH_SHARING = 2_000  # terms


class Strategy(NamedTuple):
    """Choices that never change a result."""

    greatest_first: bool = True
    partition: int | None = None
    threads: int = 1
    is_reduced: bool = False  # whether the terms are known to be a normal form already


class Route:
    """The kernel's components for one order."""

    def __init__(self, order: Order, components: list[native.Component]) -> None:
        self.order, self.components = order, components
        self.by_letter = {d.letter: d for block in order.blocks for d in block}
        self._blocks = native.Blocks([[d.letter for d in block] for block in order.blocks])
        self._numbered: tuple[Catalogue | None, list[int]] = None, []  # the last list, and our letters in its sequence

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
        for component in self.components:
            component.reduce(terms, strategy.greatest_first)
        if IMAGINARY in self.order.variables:
            terms.fold_imaginary()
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
                    component.reduce(terms, strategy.greatest_first)
        self._fold(batches)

    def _fold(self, batches: Sequence[native.Terms]) -> None:
        for terms in batches if IMAGINARY in self.order.variables else ():
            terms.fold_imaginary()

    def _is_long(self, terms: native.Terms) -> bool:
        """A short sum can be long work, if it has many denominators."""
        return len(terms) > _WORTH_SHARING or len(self.by_letter) * terms.branches()[0] > _WORTH_SHARING // 10

    def lift(self, label: Label, lifter: native.Lifter, catalogue: Catalogue) -> Part | None:
        known, letters = self._numbered
        if known is not catalogue:
            self._numbered = _, letters = catalogue, [d.letter for d in catalogue.sorted(self.by_letter.values())]
        letters = list(filter(set(lifter.inverses()).__contains__, letters))
        names = self.order.sequence(lifter.variables())
        lines = lifter.lift(self._blocks, letters, names)
        return None if lines is None else Part(label, tuple(map(self.by_letter.__getitem__, letters)), names, lines)
