"""Results in the kernel's compact notation (kernel/common/lines.hpp), and the way in and out of it for exact terms."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpz

from multiapart.algebra.catalogue import Catalogue
from multiapart.algebra.exact import Fractions, Powers
from multiapart.algebra.order import Order, default_blocks
from multiapart.algebra.polynomial import Polynomial, terms_of, variables_of
from multiapart.algebra.symbols import sort_key

Label: TypeAlias = tuple[tuple[str, int], ...]
"""A monomial in the names that an entry is collected in. Only a series has negative powers."""

Letter: TypeAlias = "str | Polynomial | Part"
"""A name; or a factor in the parameters that is not multiplied out: a polynomial, or a sum of products."""

Rows: TypeAlias = dict[Powers, dict[frozenset[tuple[Letter, int]], fmpq]]
Exponents: TypeAlias = list[tuple[int, int]]


class Part(NamedTuple):
    """The decomposed coefficient of one label. A result is a tuple of parts, and zero has none."""

    label: Label
    denominators: tuple[Polynomial, ...]
    letters: tuple[Letter, ...]
    lines: bytes

    @property
    def size(self) -> int:
        return self.lines.count(b"|")

    def symbols(self) -> set[str]:
        """The names in the numerators."""
        found = (
            (f,) if isinstance(f, str) else f.symbols() if isinstance(f, Part) else f.variables for f in self.letters
        )
        return {name for names in found for name in names}

    def all_denominators(self) -> set[Polynomial]:
        """With those inside its factors."""
        return set(self.denominators).union(*(f.all_denominators() for f in self.letters if isinstance(f, Part)))

    def fractions(self) -> Iterator[tuple[Exponents, list[tuple[fmpq, Exponents]]]]:
        """(numbers and powers of denominators, terms of the numerator) for each fraction."""
        for line in self.lines.decode().splitlines():
            inverses, *terms = line.split("|")
            split = (term.partition(" ") for term in terms)
            yield _exponents(inverses), [(fmpq(*map(fmpz, c.split("/"))), _exponents(x)) for c, _, x in split]


def _exponents(text: str) -> Exponents:
    return [(int(letter), int(k or 1)) for letter, _, k in (factor.partition("^") for factor in text.split())]


def factors_text(exponents: Iterable[tuple[int, int]]) -> str:
    return " ".join(f"{letter}^{k}" if k > 1 else str(letter) for letter, k in sorted(exponents) if k)


def in_label_order(parts: Iterable[Part]) -> tuple[Part, ...]:
    return tuple(sorted(parts, key=lambda part: [(sort_key(name), k) for name, k in part.label]))


def polynomial_lines(p: Polynomial) -> bytes:
    return "".join(f"|{c} {factors_text(enumerate(e))}".rstrip() for e, c in p.terms).encode() + b"\n"


def rows_of(fractions: Fractions) -> Rows:
    rows: Rows = {}
    for powers, numerator in fractions.items():
        names = variables_of(numerator.context())
        rows[powers] = {frozenset(f for f in zip(names, e, strict=True) if f[1]): c for e, c in terms_of(numerator)}
    return rows


def _factor_key(factor: Letter) -> tuple[int, str]:
    """Short ones first."""
    if isinstance(factor, Part):
        inner = (_factor_key(f)[1] for f in (*factor.denominators, *factor.letters))
        return 1 << 62, ";".join((factor.lines.decode(), *inner))
    text = factor if isinstance(factor, str) else factor.identity
    return len(text), text


def pack(label: Label, rows: Rows, order: Order, catalogue: Catalogue) -> Part:
    """Writes terms in the sequence that the kernel uses. Denominators outside the order come below it."""
    used = {d for powers in rows for d, _ in powers}
    denominators = catalogue.sorted(used)
    blocks = [[d for d in block if d in used] for block in order.blocks]
    blocks += map(list, default_blocks(used.difference(order.denominators)))
    found = {letter for terms in rows.values() for monomial in terms for letter, _ in monomial}
    letters: tuple[Letter, ...] = (
        *order.sequence({name for name in found if isinstance(name, str)}),
        *sorted((f for f in found if not isinstance(f, str)), key=_factor_key),
    )
    position = {d: (i, j) for i, block in enumerate(blocks) for j, d in enumerate(block)}
    number = {d: i for i, d in enumerate(denominators)}
    place = {letter: i for i, letter in enumerate(letters)}

    def ascending(powers: Powers) -> list[tuple[int, int, Exponents]]:
        by_block: dict[int, Exponents] = {}
        for (block, member), k in sorted((position[d], k) for d, k in powers):
            by_block.setdefault(block, []).append((-member, -k))
        return [(-block, -sum(k for _, k in own), own[::-1]) for block, own in by_block.items()]

    def descending(term: tuple[Exponents, fmpq]) -> tuple[int, Exponents]:
        return -sum(k for _, k in term[0]), sorted(term[0], reverse=True)

    lines = []
    for powers in sorted(rows, key=ascending):
        terms = sorted((([(place[f], k) for f, k in x], c) for x, c in rows[powers].items()), key=descending)
        fields = [
            factors_text((number[d], k) for d, k in powers),
            *(f"{c} {factors_text(x)}".rstrip() for x, c in terms),
        ]
        lines.append("|".join(fields) + "\n")
    return Part(label, denominators, letters, "".join(lines).encode())
