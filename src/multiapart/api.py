"""apart(): the whole method in one call."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from multiapart import inputs
from multiapart.algebra.catalogue import numbered
from multiapart.algebra.expression import PLAIN, Dialect, Limits
from multiapart.algebra.polynomial import by_key, variables_in
from multiapart.basis import Basis
from multiapart.decomposition import Context, Decomposition, Origin
from multiapart.errors import InputError
from multiapart.formats.notation import words_in
from multiapart.formats.sympy import Objects
from multiapart.jobs import runner_for
from multiapart.jobs.plan import Job, Plan, run
from multiapart.jobs.runner import Runner
from multiapart.options import Backend, Options, names_in, order_in, prefix_for, substitutions_in


def apart(
    expression: Any,
    *,
    variables: Iterable[object] | None = None,
    collect: Iterable[object] = (),
    set: Mapping[Any, object] | None = None,
    series: tuple[object, int] | None = None,
    global_: bool = False,
    denominators: Iterable[object] | None = None,
    eliminate: Iterable[object] = (),
    order: str | Iterable[Iterable[object]] = "block",
    prefix: str | None = None,
    together: bool = True,
    method: str = "reduction",
    backend: str = "native",
    smallest_first: bool = False,
    partition: int | None = None,
    limits: Mapping[str, int] | None = None,
    jobs: int | None = None,
    scheduler: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Any:
    """The multivariate partial fraction decomposition of text, a number or a SymPy expression, as a Decomposition.

    Lists, tuples, mappings and SymPy matrices are decomposed entry by entry and keep their shape. The options are
    those of `multiapart decompose`; `scheduler` also takes a Dask client, and `limits` has the keys nesting, degree
    and terms.

    >>> apart("(2*y - x)/(y*(x + y)*(y - x))").abbreviated
    '-1/2*q1*q2 + 3/2*q2*q3'
    """
    objects, notes = Objects(), list[str]()
    entries = inputs.Inputs(expression, objects)

    def names(given: object, what: str) -> tuple[str, ...]:
        return names_in([inputs.text_of(name, objects) for name in inputs.several(given)], what)

    if series is not None and not (isinstance(series, Sequence) and len(series) == 2 and isinstance(series[1], int)):
        raise InputError("series takes a name and the last power, as in ('eps', 2)")
    if set is not None and not isinstance(set, Mapping):
        raise InputError("set takes a mapping, as in {'d': '4 - 2*eps'}")
    for name, limit in (limits or {}).items():
        if name not in Limits._fields or not isinstance(limit, int) or not 0 < limit < 2**62:
            raise InputError(f"the limits are {', '.join(Limits._fields)}, each a positive integer below 2^62")
    options = Options(
        None if variables is None else names(variables, "the variable"),
        names(collect, "to collect in,"),
        series and (names([series[0]], "to expand in,")[0], series[1]),
        together,
        method,
        backend=Backend(backend),
        smallest_first=smallest_first,
        partition=partition,
    )
    listed = (
        None
        if denominators is None
        else numbered(inputs.polynomials(denominators, "the denominator", objects), notes.append)
    )
    top = inputs.polynomials(eliminate, "the denominator to eliminate", objects)
    values = substitutions_in((inputs.text_of(k, objects), inputs.text_of(v, objects)) for k, v in (set or {}).items())
    objects.check_reachable((*dict(values), *(options.series or ())[:1]))
    inputs.warn(notes)
    plan = Plan(options, global_, listed, top, order_in(order), prefix)
    dialect = Dialect(substitutions=values, limits=Limits(**limits or {}))
    with runner_for(jobs, scheduler, checkpoint) as runner:
        return _run(entries, objects, dialect, plan, runner)


def _run(entries: inputs.Inputs, objects: Objects, dialect: Dialect, plan: Plan, runner: Runner) -> Any:
    if not len(entries):
        return entries.shaped(iter(()))
    job = run(entries, entries.dialect(dialect, plan.bare_names()), plan, runner)
    prefix, notes = prefix_for(plan.prefix, words_in({*job.results.names, *variables_in(job.catalogue.numbers)}))
    inputs.warn(job.notes + notes)
    return entries.shaped(_decompositions(job, prefix, objects, entries.round_heads))


def _decompositions(job: Job, prefix: str, objects: Objects, heads: frozenset[str]) -> Iterator[Decomposition]:
    plan = job.plan
    origin: Origin = _Again(plan)
    if plan.is_global and plan.options.method == "reduction" and plan.options.variables is None:
        origin = Basis._of(job.catalogue, prefix, objects.by_name)
    shared = job.catalogue.named(prefix)
    for index in range(len(job.results)):
        parts = job.results.finished(index)
        own = by_key(d for part in parts for d in part.all_denominators())
        names = shared if plan.is_global else {d: f"{prefix}{n}" for n, d in enumerate(own, 1)}
        yield Decomposition(parts, Context(names, origin, objects.by_name, heads, plan.options.collected()))


@dataclass
class _Again:
    """Results that belong to no basis are combined by decomposing their sum or product in the same way."""

    plan: Plan

    def _combine(self, left: object, operator: str, right: object) -> Decomposition:
        if isinstance(right, Decomposition) and isinstance(right._context.origin, Basis):
            return right._context.origin._combine(left, operator, right)
        objects = Objects()
        operation = inputs.Operation(left, operator, right)
        plan = replace(self.plan, options=replace(self.plan.options, series=None, collect=operation.collected()))
        result: Decomposition = _run(inputs.Inputs(operation, objects), objects, PLAIN, plan, Runner())
        return result
