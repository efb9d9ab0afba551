"""The way of one entry (Heller and von Manteuffel, section 3.3)."""

from typing import NamedTuple

from multiapart._native import translated
from multiapart._record import field, record
from multiapart._stopwatch import Stopwatch
from multiapart._vigil import EXPANDING, FACTORING, REDUCING, SERIES, now_at
from multiapart.entry.options import Task
from multiapart.entry.workspace import Content, Prepared, Workspace
from multiapart.ideal.catalogue import Catalogue
from multiapart.ideal.expansion import Expansion
from multiapart.ideal.normal_form import Strategy
from multiapart.methods import solver
from multiapart.methods.problem import Problem
from multiapart.polynomials.denominators import Abbreviated
from multiapart.polynomials.polynomial import Polynomial
from multiapart.results.check import Witness
from multiapart.results.part import Part, with_true_powers
from multiapart.text.expression import Expression, scan

_NO_LIST = Catalogue()


@record
class Outcome:
    parts: tuple[Part, ...] | None = ()  # None if only the poles were found
    poles: frozenset[Polynomial] = frozenset()
    names: tuple[str, ...] = ()
    decimal: int = -1  # the offset of the first decimal
    primes: int = 0
    seconds: dict[str, float] = field(default_factory=dict)
    kind: str = ""  # of a short form
    lesser: tuple[tuple[Part, ...], ...] = ()  # the short forms of the lower efforts, which may have more to share
    notes: tuple[tuple[str, str], ...] = ()  # each a remark, and one of the things that it is about


class Factored(NamedTuple):
    source: Expression
    entry: Abbreviated
    labels: tuple[str, ...]
    witness: Witness
    shift: tuple[str, int] | None


def read(content: Content, task: Task) -> Expression:
    return scan(content, task.dialect) if isinstance(content, bytes) else content


def factored(content: Content, task: Task, workspace: Workspace, watch: Stopwatch) -> Factored:
    # 1. Read it, and take its value at a random point for the check.
    source, seed = read(content, task), workspace.reducer.primes.seed
    watch.lap("read")
    witness = Witness(source, seed)
    watch.lap("verify")

    # 2. Factor what it divides by. A series takes the entry's place, with denominators of its own.
    now_at(FACTORING, len(source))
    entry, shift = workspace.abbreviate(source), None
    if wanted := task.series(entry.denominators.values()):
        from multiapart.entry.series import series

        now_at(SERIES)
        expression, lowest = series(source, *wanted, witness, task.dialect.limits)
        entry, shift, witness = workspace.abbreviate(expression), (wanted[0], lowest), Witness(expression, seed)
    watch.lap("factor")
    now_at(EXPANDING)
    return Factored(source, entry, task.labels(entry.expression.names, entry.denominators.values()), witness, shift)


def decompose(
    content: Content, task: Task, workspace: Workspace, threads: int = 1, entry: Prepared | None = None
) -> Outcome:
    options, primes, watch = task.options, workspace.reducer.primes, Stopwatch()
    with translated:
        if not (entry := entry or workspace.recall(content, task)):
            source, abbreviated, labels, witness, shift = factored(content, task, workspace, watch)

            # 3. Multiply it out in the q's, collect it, and see which poles each coefficient has.
            entry = Prepared(source, Expansion(abbreviated, labels, primes, options.together, watch), witness, shift)
        coefficients = entry.expansion.coefficients
        poles = options.in_the_variables(frozenset(d for c in coefficients for d in c.poles))
        outcome = Outcome(None, poles, tuple(entry.source.names), entry.source.first_decimal, 0, watch.seconds)

        # 4. Order the q's. A shared order must wait until the list has all of them.
        if task.poles_only:
            return outcome
        if task.catalogue is not None and not poles.issubset(task.catalogue.numbers):
            workspace.keep(content, task, entry)
            return outcome
        orders = list(map(task.order, coefficients))
        watch.lap("factor")

        # 5. Reduce, lift, and check.
        now_at(REDUCING, sum([len(c.terms) for c in coefficients]))
        problem = Problem(
            entry.expansion,
            orders,
            task.catalogue or _NO_LIST,
            entry.witness,
            options.variables,
            options.together,
            options.backend,
            Strategy(not options.smallest_first, options.partition, threads, options.is_reduced),
            workspace.reducer,
            workspace.abbreviate.factorizer,
            watch,
        )
        parts, outcome.primes = solver(options.method)(problem)
        outcome.parts = with_true_powers(parts, *entry.shift) if entry.shift else parts
        return outcome
