"""From jobs to results in Python. A result's origin brings what is computed from it to the same kind of form."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from multiapart._arithmetic import Arithmetic, Operation
from multiapart._arithmetic import Given as Given
from multiapart._inputs import warn
from multiapart._record import record, replace
from multiapart.decomposition import Context, Decomposition, held_by
from multiapart.entry.options import Options
from multiapart.errors import InputError
from multiapart.ideal.ideal import Ideal
from multiapart.jobs.plan import Job, NotListed, Plan, run, run_within
from multiapart.jobs.runner import Runner
from multiapart.polynomials.polynomial import by_key, variables_in
from multiapart.results.notation import words_in
from multiapart.text.arguments import Roots, prefix_for
from multiapart.text.expression import Dialect


class Made:
    """The results of a job, one by one."""

    def __init__(self, job: Job, objects: Mapping[str, Any], round_heads: frozenset[str]) -> None:
        plan, self._job = job.plan, job
        self._prefix, self.notes = prefix_for(
            plan.prefix, words_in({*job.results.names, *variables_in(job.catalogue.numbers)})
        )
        origin: Arithmetic = Planned(replace(plan, options=replace(plan.options, wish=None)))
        if plan.is_global and plan.options.traits.unique and plan.options.variables is None:
            origin = InIdeal(ideal := Ideal(job.catalogue, self._prefix), objects, ideal, plan.options.roots)
        self._context = Context(
            job.catalogue.named(self._prefix),
            origin,
            objects,
            round_heads,
            plan.options.collected(),
            plan.options.roots,
        )

    def __getitem__(self, index: int) -> Decomposition:
        parts, context = self._job.results.finished(index), self._context
        if not self._job.plan.is_global:
            own = by_key(d for part in parts for d in part.all_denominators())
            context = context._replace(abbreviations={d: f"{self._prefix}{n}" for n, d in enumerate(own, 1)})
        return Decomposition(parts, context)


@record
class Planned(Arithmetic):
    """Results that belong to no basis. What is computed from them is decomposed in the same way."""

    plan: Plan

    @property
    def adds_lazily(self) -> bool:
        return self.plan.options.traits.unique and self.plan.options.together

    def bare_names(self) -> tuple[str, ...]:
        return self.plan.bare_names()

    def joined(self, other: Arithmetic) -> Arithmetic:
        return other if isinstance(other, InIdeal) else self

    def results(self, given: Given, runner: Runner) -> Iterator[Decomposition]:
        job = run(given.entries, given.dialect, self.plan, runner)
        made = Made(job, given.objects.by_name, given.round_heads)
        warn(job.notes + made.notes)
        return map(made.__getitem__, range(len(job.results)))

    def solved(self, operation: Operation, root: int, name: str) -> Decomposition:
        options = replace(self.plan.options, series=None, collect=operation.collect, roots=operation.roots)
        return next(Planned(replace(self.plan, options=options)).results(operation.given(root, name), Runner()))


@record
class InIdeal(Arithmetic):
    """Results over one list of denominators. That of a Basis is closed; one that global mode has found may grow."""

    ideal: Ideal
    objects: Mapping[str, Any]
    found: Ideal | None = None  # what global mode found
    roots: Roots | None = None  # which tell over which field its denominators are irreducible

    @property
    def dialect(self) -> Dialect:
        return self.ideal.dialect

    def bare_names(self) -> tuple[str, ...]:
        return (*self.ideal.order.variables, *self.ideal.names.values())

    def joined(self, other: Arithmetic) -> Arithmetic:
        if not isinstance(other, InIdeal) or self.ideal.extends(other.ideal):
            return self
        if other.ideal.extends(self.ideal):
            return other
        if self.found and other.found and self.found.extends(other.found):
            return replace(self, ideal=self.ideal.extended([d for d in other.ideal.names if d not in self.ideal.names]))
        raise InputError("these results belong to different bases; reduce one in the basis of the other first")

    def has_reduced(self, result: Decomposition, collect: tuple[str, ...]) -> bool:
        context = held_by(result).context
        return (
            isinstance(context.origin, InIdeal)
            and self.ideal.extends(context.origin.ideal)
            and context.collect == collect
        )

    def results(self, given: Given, options: Options, threads: int = 1) -> Iterator[Decomposition]:
        ideal = self.ideal
        job = run_within(ideal, given.entries, given.dialect, options, threads)
        if unknown := [name for name in words_in(job.results.names) if re.fullmatch(rf"{ideal.prefix}\d+", name)]:
            raise InputError(
                f"{min(unknown)} is no abbreviation of this basis; if it is a symbol, choose another prefix"
            )
        warn(job.notes)
        context = Context(ideal.names, self, given.objects.by_name, given.round_heads, options.collect, options.roots)
        return (Decomposition(job.results.finished(i), context) for i in range(len(job.results)))

    def solved(self, operation: Operation, root: int, name: str) -> Decomposition:
        prefix_for(self.ideal.prefix, words_in(operation.symbols))
        operation.objects.adopt(self.objects)
        given, is_reduced = operation.given(root, name), operation.is_reduced
        if (roots := operation.roots) and roots.extension != (self.roots or Roots()).extension:
            raise InputError("these results belong to different number fields; decompose one anew over the other's")
        is_reduced &= not roots  # products of roots may have to be taken apart
        options = Options(collect=operation.collect, together=not is_reduced, roots=roots, is_reduced=is_reduced)
        try:
            return next(self.results(given, options))
        except NotListed as error:
            if not (self.found and operation.may_extend):
                raise
            return next(replace(self, ideal=self.ideal.extended(error.missing, options.main())).results(given, options))
