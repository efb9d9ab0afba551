"""One list of denominators in one order, for any number of expressions."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from multiapart import inputs
from multiapart.algebra import groebner
from multiapart.algebra.catalogue import Catalogue, catalogue, numbered
from multiapart.algebra.expression import Dialect
from multiapart.algebra.normal_form import Reducer
from multiapart.algebra.polynomial import Polynomial, by_key, variables_in
from multiapart.algebra.relations import Relation, as_part, relations
from multiapart.algebra.result import Part
from multiapart.decompose import Workspace
from multiapart.decomposition import Context, Decomposition
from multiapart.errors import InputError
from multiapart.formats.notation import Notation, words_in
from multiapart.formats.output import save_in
from multiapart.formats.sympy import Objects
from multiapart.jobs.executors import Threads
from multiapart.jobs.results import Results
from multiapart.jobs.runner import Runner
from multiapart.options import Backend, Options, Task, order_in, prefix_for

_NOTATION = Notation()
_PICKLE = 1  # the version of the pickled state


class Basis:
    """Normal forms over a fixed list of denominators, which stand as q1, q2, ... in the sequence given.

    Nothing is computed until it is needed, and then it is kept. A basis pickles, and threads may share it.
    `order` is 'block', 'lex', or blocks of names with the variables last. `eliminate` lists denominators that are
    known to be spurious: they are ordered above all others, and so drop out wherever they can.
    """

    def __init__(
        self,
        denominators: Iterable[object],
        *,
        order: str | Iterable[Iterable[object]] = "block",
        eliminate: Iterable[object] = (),
        prefix: str | None = None,
    ) -> None:
        objects, notes = Objects(), list[str]()
        slots = numbered(inputs.polynomials(denominators, "the denominator", objects), notes.append)
        top = inputs.polynomials(eliminate, "the denominator to eliminate", objects)
        chosen, changed = prefix_for(prefix, words_in(variables_in((*filter(None, slots), *top))))
        inputs.warn(notes + changed)
        self._set_up(catalogue(slots, top, order_in(order), chosen), chosen, objects.by_name)

    @classmethod
    def _of(cls, known: Catalogue, prefix: str, objects: Mapping[str, Any], reducer: Reducer | None = None) -> "Basis":
        basis = cls.__new__(cls)
        basis._set_up(known, prefix, objects, reducer)
        return basis

    def __getstate__(self) -> dict[str, Any]:
        """Plain data, so that a pickle outlives changes to the package."""
        return {"version": _PICKLE, "prefix": self._prefix, "objects": self._objects, **self._catalogue.as_data()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != _PICKLE:
            raise InputError(f"this basis was pickled in version {state['version']}, which needs a newer multiapart")
        self._set_up(Catalogue.from_data(state), state["prefix"], state["objects"])

    def _set_up(
        self, known: Catalogue, prefix: str, objects: Mapping[str, Any], reducer: Reducer | None = None
    ) -> None:
        self._catalogue, self._prefix, self._objects = known, prefix, objects
        self._names = self._catalogue.named(self._prefix)
        meanings = tuple((q, f"1/({_NOTATION.polynomial(d)})") for d, q in self._names.items())
        self._task = Task(
            Dialect(substitutions=meanings),
            Options(),
            tuple(self._names),
            self._catalogue,
            seed=repr(meanings).encode(),
        )
        self._workspace = Workspace(self._task, reducer)
        self._relations: list[Relation] | None = None

    def __repr__(self) -> str:
        return f"Basis({list(self.denominators.values())}, order={self.order})"

    @property
    def denominators(self) -> dict[str, str]:
        return {q: _NOTATION.polynomial(d) for d, q in self._names.items()}

    @property
    def order(self) -> tuple[tuple[str, ...], ...]:
        """The blocks from the greatest down; the last holds the variables."""
        order = self._catalogue.order
        return (*(tuple(self._names[d] for d in block) for block in order.blocks), order.variables)

    def reduce(
        self,
        expression: Any,
        *,
        smallest_first: bool = False,
        partition: int | None = None,
        backend: str = "native",
        jobs: int = 1,
    ) -> Any:
        """The normal form of an expression, which may use the q's; or of each entry of a list, mapping or matrix.

        A pole that is not on the list is an error. The options never change the result.
        """
        options = Options(backend=Backend(backend), smallest_first=smallest_first, partition=partition)
        return self._reduce(expression, options, jobs)

    def _reduce(self, expression: Any, options: Options, jobs: int = 1) -> Any:
        objects = Objects(self._objects)
        entries = inputs.Inputs(expression, objects)
        prefix_for(self._prefix, words_in(entries.symbols))
        dialect = entries.dialect(self._task.dialect, (*self._catalogue.order.variables, *self._names.values()))
        results = Results(len(entries))
        Runner(Threads(jobs, self._workspace)).run(
            entries, range(len(entries)), replace(self._task, dialect=dialect, options=options), results
        )
        if waiting := results.waiting():
            self._workspace.waiting.clear()
            missing = ", ".join(map(_NOTATION.polynomial, by_key(results.poles.difference(self._names))))
            raise InputError(
                f"{entries.describe(waiting[0])}: not on the list of this basis: {missing}; see Basis.extended"
            )
        if unknown := [name for name in words_in(results.names) if re.fullmatch(rf"{self._prefix}\d+", name)]:
            raise InputError(
                f"{min(unknown)} is no abbreviation of this basis; if it is a symbol, choose another prefix"
            )
        inputs.warn(results.notes(entries))
        context = Context(self._names, self, objects.by_name, entries.round_heads, options.collect)
        return entries.shaped(Decomposition(results.finished(i), context) for i in range(len(entries)))

    def _combine(self, left: object, operator: str, right: object) -> Decomposition:
        widest, operation = self, inputs.Operation(left, operator, right)
        for operand in (left, right):
            if isinstance(operand, Decomposition) and isinstance(other := operand._context.origin, Basis):
                if not other._extends(widest) and not widest._extends(other):
                    raise InputError(
                        "these results belong to different bases; reduce one in the basis of the other first"
                    )
                widest = widest if widest._extends(other) else other
        result: Decomposition = widest._reduce(operation, Options(collect=operation.collected()))
        return result

    def _extends(self, other: "Basis") -> bool:
        mine, theirs = self._catalogue, other._catalogue
        lower = mine.order.blocks[len(mine.order.blocks) - len(theirs.order.blocks) :]
        same_sequence = mine.order.sequence(theirs.order.variables) == theirs.order.variables
        return self is other or (
            lower == theirs.order.blocks and mine.slots[: len(theirs.slots)] == theirs.slots and same_sequence
        )

    def extended(self, denominators: Iterable[object]) -> "Basis":
        """With further denominators, numbered after these and ordered above them: earlier results stay valid."""
        objects, notes = Objects(self._objects), list[str]()
        slots = numbered(inputs.polynomials(denominators, "the denominator", objects), notes.append, self._names)
        prefix_for(self._prefix, words_in(variables_in(filter(None, slots))))
        inputs.warn(notes)
        return Basis._of(self._catalogue.extended(slots), self._prefix, objects.by_name, self._workspace.reducer)

    def _text(self, *parts: Part) -> str:
        return _NOTATION.value(parts, self._names)

    @cached_property
    def _leading(self) -> list[groebner.Monomial]:
        return groebner.leading_monomials(self._workspace.reducer, self._catalogue.order)

    def _all_relations(self, progress: Callable[[int, int], object] | None = None) -> list[Relation]:
        if self._relations is None:
            found = []
            for relation in relations(self._workspace.reducer, self._catalogue, self._leading):
                found.append(relation)
                if progress:
                    progress(len(found), len(self._leading))
            self._relations = found
        return self._relations

    def leading_monomials(self) -> list[str]:
        """Those of the reduced Groebner basis, ascending. They cost far less than the basis."""
        return [self._text(as_part(monomial, self._catalogue)) for monomial in self._leading]

    def polynomials(self, *, progress: Callable[[int, int], object] | None = None) -> list[str]:
        """The reduced Groebner basis over the rationals: monic, ascending. `progress` is called with (done, all)."""
        return [self._text(*relation.polynomial()) for relation in self._all_relations(progress)]

    def irreducible_monomials(self, powers: int | Mapping[object, int], degree: int) -> list[str]:
        """The monomials that normal forms are made of, ascending, with at most this degree in the variables.

        `powers` bounds each q: one number for all, or a mapping from abbreviations or denominators (others get 0).
        """
        found = groebner.irreducible_monomials(
            self._workspace.reducer, self._catalogue.order, self._bounds(powers), degree
        )
        return [self._text(as_part(monomial, self._catalogue)) for monomial in found]

    def _bounds(self, powers: int | Mapping[Any, int]) -> dict[Polynomial, int]:
        if isinstance(powers, int):
            return dict.fromkeys(self._names, powers)
        if not isinstance(powers, Mapping):
            raise InputError("powers is one bound for all denominators, or a mapping from them to bounds")
        by_name, bounds = {q: d for d, q in self._names.items()}, dict[Polynomial, int]()
        for name, bound in powers.items():
            d = by_name.get(str(name)) or inputs.polynomials([name], "the denominator", Objects(self._objects))[0]
            factors = self._workspace.abbreviate.factorizer.factor(d.value)[1]
            if not self._names.keys() >= factors.keys():
                raise InputError(f"{name} is not among the denominators of this basis")
            bounds |= {f: bound * k for f, k in factors.items()}
        return bounds

    def export_form(self, directory: str | os.PathLike[str]) -> str:
        """Writes the FORM procedures, apartreduce.h, and returns its path."""
        from multiapart.export import form

        return save_in(directory, form.FILE, form.procedures(self._nonempty(), self._all_relations(), self._prefix))

    def export_singular(self, directory: str | os.PathLike[str]) -> str:
        """Writes apartbasisin.sing, which leaves the basis in apartbasisout.m beside it, and returns its path."""
        from multiapart.export import singular

        output = os.path.abspath(os.path.join(directory, singular.OUTPUT))
        return save_in(directory, singular.INPUT, singular.basis_script(self._nonempty(), self._prefix, output))

    def _nonempty(self) -> Catalogue:
        if not self._names:
            raise InputError("the list of denominators is empty")
        return self._catalogue

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        denominators: Iterable[object],
        *,
        order: str | Iterable[Iterable[object]] = "block",
        eliminate: Iterable[object] = (),
        prefix: str | None = None,
    ) -> "Basis":
        """A basis whose polynomials come from a file, such as apartbasisout.m. One that does not fit is refused."""
        basis = cls(denominators, order=order, eliminate=eliminate, prefix=prefix)
        basis._load(path)
        return basis

    def _load(self, path: str | os.PathLike[str]) -> None:
        from multiapart.saved_basis import read_relations

        self._relations = read_relations(path, self._task, self._workspace, self._prefix, self._leading)
