"""Python's values as entries: texts, numbers, SymPy objects and earlier results, alone or in containers."""

import inspect
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal
from numbers import Rational
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_mpoly

from multiapart._native import native
from multiapart._record import replace
from multiapart.decomposition import Decomposition, held_by
from multiapart.errors import InputError, Note
from multiapart.files import source
from multiapart.ideal.catalogue import polynomials_in
from multiapart.nested import inside
from multiapart.polynomials.polynomial import Polynomial
from multiapart.results.notation import Notation
from multiapart.results.sympy import Objects, Shown, is_matrix, is_sympy
from multiapart.text.arguments import split
from multiapart.text.expression import Calls, Dialect

_CANONICAL = Notation()


def warn(notes: Iterable[str]) -> None:
    """At the line of the user's call."""
    for note in notes:
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__name__", "").startswith("multiapart."):
            frame, level = frame.f_back, level + 1
        warnings.warn(note, Note, stacklevel=level)


def text_of(value: object, objects: Objects) -> str:
    if isinstance(value, str):
        return objects.readable(value)
    if isinstance(value := inside(value), Decomposition):
        objects.adopt((held := held_by(value)).context.objects)
        return _CANONICAL.value(held.parts)
    if is_sympy(value):
        return objects.text(value.as_expr() if hasattr(value, "gens") else value)  # type: ignore[attr-defined]
    if isinstance(value, Rational) and not isinstance(value, bool):
        return str(fmpq(int(value.numerator), int(value.denominator)))
    if (
        isinstance(value, float | fmpz | fmpq | fmpz_mpoly | fmpq_mpoly)
        and value == value
        and str(value).strip("-") != "inf"
    ):
        return f"{Decimal(repr(value)):f}" if isinstance(value, float) else str(value)
    raise InputError(f"cannot decompose {value!r:.60}: give text, a number or a SymPy expression")


def several(values: object) -> list[Any]:
    """The members of a list, or of text with commas; any other value is alone."""
    if isinstance(values, str):
        return split(values.readable if isinstance(values, Shown) else values)
    return list(values) if isinstance(values, Iterable) else [values]


def texts(values: object, objects: Objects) -> list[str]:
    return [text_of(value, objects) for value in several(values)]


def polynomial_texts(values: object, objects: Objects) -> list[str]:
    """A mapping, such as the denominators of a result, gives its values."""
    return texts(values.values() if isinstance(values, Mapping) else values, objects)


def polynomials(values: object, what: str, objects: Objects) -> list[Polynomial]:
    return polynomials_in(polynomial_texts(values, objects), what)


class Inputs:
    """The leaves of a container, and the way to put results into one of the same shape."""

    reading = ""

    def __init__(self, value: object, objects: Objects) -> None:
        self._value, self._sources = value, list[source.Source]()
        self.texts: list[str | None] = []  # of the leaves that were given as text
        self.round_heads: frozenset[str] = frozenset()
        self.symbols: set[str] = set()  # of the earlier results among them, in which no name is an abbreviation

        def note(leaf: object, path: str) -> None:
            self._sources.append(source.from_text(text_of(leaf, objects), "expression" + path))
            self.texts.append(leaf if type(leaf) is str else None)
            if isinstance(leaf := inside(leaf), Decomposition):
                self.round_heads |= held_by(leaf).context.round_heads
                self.symbols.update(held_by(leaf).symbols)

        _mapped(value, note, "", rebuild=False)
        if isinstance(value, str) and len(value) < 300 and os.path.splitext(value)[1] and os.path.isfile(value):
            warn([f"{value} is taken as an expression; for the file of that name, use read()"])

    def __len__(self) -> int:
        return len(self._sources)

    def size(self, index: int) -> int:
        return len(self._sources[index])

    def content(self, index: int) -> bytes:
        return self._sources[index].data[:]

    def describe(self, index: int, offset: int = 0) -> str:
        return self._sources[index].place(offset)

    def dialect(self, base: Dialect, bare: Iterable[str] = ()) -> Dialect:
        texts = list(map(self.content, range(len(self))))
        for text in texts:  # SymPy's symbols keep their own letters
            if not text.isascii() and b"\\[" in text:
                base = replace(base, letters=Calls(base).read(text).dialect(of_a_file=True).letters or base.letters)
        if not any(map(native.has_round_call, texts)):
            return base
        calls = Calls(base).read(" ".join(bare).encode())
        for text in texts:
            calls.read(text)
        warn(calls.notes())
        self.round_heads |= calls.functions()
        return calls.dialect()

    def shaped(self, results: Iterator[object]) -> Any:
        return _mapped(self._value, lambda leaf, path: next(results), "", rebuild=True)


def _mapped(value: Any, function: Callable[[object, str], Any], path: str, rebuild: bool) -> Any:
    if len(path) > 1000:
        raise InputError("the containers are nested too deeply")
    if isinstance(value, Mapping):
        return {key: _mapped(member, function, f"{path}[{key!r:.40}]", rebuild) for key, member in value.items()}
    if isinstance(value, list | tuple):
        members = [_mapped(member, function, f"{path}[{i}]", rebuild) for i, member in enumerate(value)]
        return members if isinstance(value, list) else tuple(members)
    if is_matrix(value):
        found = [function(member, f"{path}[{i // value.cols}, {i % value.cols}]") for i, member in enumerate(value)]
        return type(value)(*value.shape, [result.to_sympy() for result in found]) if rebuild else None
    return function(value, path)
