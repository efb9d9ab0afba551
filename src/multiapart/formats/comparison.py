"""Whether two files hold the same functions."""

import os
from collections.abc import Iterator
from itertools import groupby, zip_longest
from typing import NamedTuple

from multiapart.algebra.expression import scan
from multiapart.algebra.verification import Point
from multiapart.errors import InputError, TextError
from multiapart.formats.base import Key, Name
from multiapart.formats.document import Document

_POINTS = 2


class _Row(NamedTuple):
    key: Key
    entry: int
    values: tuple[int, ...]


def _rows(document: Document, points: list[Point], summed: bool) -> Iterator[_Row]:
    """The value of each entry; or of each row of a table, as the sum of its integrals times their coefficients."""
    keys = document.canonical_keys()

    def values(index: int) -> list[int]:
        try:
            expression = scan(document.text(index), document.dialect)
            return [
                p.of_expression(expression) * (p[str(keys[index][1])] if summed and keys[index][1:] else 1)
                for p in points
            ]
        except TextError as error:
            raise InputError(f"{document.describe(index, error.offset)}: {error}") from None

    indices: list[int] = list(range(len(keys)))
    if all(isinstance(step, int) for key in keys for step in key):  # MatrixMarket has columns first
        indices.sort(key=keys.__getitem__)
    for _, group in groupby(indices, lambda index: keys[index][0] if summed else index):
        members = list(group)
        sums = (
            sum(column) % p.prime for p, column in zip(points, zip(*map(values, members), strict=True), strict=True)
        )
        yield _Row(keys[members[0]][:1] if summed else keys[members[0]], members[0], tuple(sums))


def _left_side(key: Key) -> str | None:
    """Of a rule for a function. Names and positions are not compared, since conversions have to change them."""
    last = key[-1] if key else None
    return (
        last.replace("{", "").replace("}", "")
        if isinstance(last, str) and not isinstance(last, Name) and "[" in last
        else None
    )


def first_difference(a: Document, b: Document) -> str | None:
    points = [Point(os.urandom(16), number) for number in range(_POINTS)]
    mixed = a.contents.tabular != b.contents.tabular
    for s, t in zip_longest(*(_rows(d, points, mixed and d.contents.tabular) for d in (a, b))):
        if s is None or t is None:
            longer, shorter, row = (a, b, s) if t is None else (b, a, t)
            return f"{longer.describe(row.entry)} has no counterpart in {shorter.source.name}"
        sides = _left_side(s.key), _left_side(t.key)
        if s.values != t.values or (all(sides) and sides[0] != sides[1]):
            return f"{a.describe(s.entry)} differs from {b.describe(t.entry)}"
    return None
