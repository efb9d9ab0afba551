"""Results as a straight-line program, for any language (Heller and von Manteuffel, end of section 5.2).

All inverse denominators and all powers are computed once, into an array w. Each entry then adds up short products of
those and of a table c of coefficients. Statements and steps are short, so that compile time grows linearly.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from flint import fmpq

from multiapart.algebra.polynomial import Polynomial
from multiapart.algebra.result import Letter
from multiapart.algebra.symbols import IMAGINARY
from multiapart.errors import InputError
from multiapart.formats.base import Sheet

_TERMS_IN_STATEMENT, _TERMS_IN_STEP = 8, 160


class Statement(NamedTuple):
    """array[index] += (a sum of products) * (a product); without terms, array[index] = the product, or its inverse."""

    array: str
    index: int
    terms: list[tuple[int, list[int]]]  # a place in c, and places in w
    factors: list[int]
    invert: bool = False


class Program:
    """w starts as the inputs, then I if it is needed, then zeros; the outputs start as zeros."""

    def __init__(self, sheet: Sheet) -> None:
        self.inputs = [name for name in sheet.symbols if name != IMAGINARY]
        self.is_complex = IMAGINARY in sheet.symbols
        self.outputs = len(sheet.keys)
        self.coefficients: dict[fmpq, int] = {}
        letters = [*self.inputs, *[IMAGINARY] * self.is_complex]
        self._places: dict[tuple[Letter, int], int] = {(name, 1): i for i, name in enumerate(letters)}
        self._shared: list[Statement] = []
        self._entries: list[Statement] = []
        for index in range(self.outputs):
            parts = sheet.parts(index)
            if isinstance(parts, str):
                raise InputError(f"entry {index + 1} failed, and no code can be written without it")
            for part in parts:
                label = [self._place(name, k) for name, k in part.label]
                for inverses, terms in part.fractions():
                    factors = label + [self._place(part.denominators[i], -k) for i, k in inverses]
                    products = [(c, [self._place(part.letters[i], k) for i, k in x]) for c, x in terms]
                    self._entries += self._sum("out", index, products, factors)

    @property
    def size(self) -> int:
        return max(1, len(self._places))

    def _sum(
        self, array: str, index: int, terms: list[tuple[fmpq, list[int]]], factors: list[int]
    ) -> Iterator[Statement]:
        numbered = ((self.coefficients.setdefault(c, len(self.coefficients)), places) for c, places in terms)
        while some := list(islice(numbered, _TERMS_IN_STATEMENT)):
            yield Statement(array, index, some, factors)

    def _place(self, letter: Letter, k: int) -> int:
        if (letter, k) in self._places:
            return self._places[letter, k]
        if k == 1 and isinstance(letter, Polynomial):
            terms = [
                (c, [self._place(v, j) for v, j in zip(letter.variables, e, strict=True) if j]) for e, c in letter.terms
            ]
            self._shared += self._sum("w", len(self._places), terms, [])
        else:
            factors = [self._place(letter, 1)] if k == -1 else [self._place(letter, j) for j in (k // 2, k - k // 2)]
            self._shared.append(Statement("w", len(self._places), [], factors, k == -1))
        return self._places.setdefault((letter, k), len(self._places))

    def steps(self) -> Iterator[list[Statement]]:
        step: list[Statement] = []
        size = 0
        for statement in (*self._shared, *self._entries):
            step.append(statement)
            if (size := size + max(1, len(statement.terms))) >= _TERMS_IN_STEP:
                yield step
                step, size = [], 0
        if step:
            yield step
