"""The way of one entry: text, expression, denominators, order, normal form, check."""

from collections.abc import Collection, Iterable
from dataclasses import field
from typing import NamedTuple

from multiapart._record import record
from multiapart.algebra.catalogue import Catalogue
from multiapart.algebra.denominators import Abbreviator
from multiapart.algebra.expression import Expression, scan
from multiapart.algebra.kernel import translated
from multiapart.algebra.normal_form import Coefficient, Expansion, Reducer, Strategy, local_order, with_spurious
from multiapart.algebra.order import Order, default_order
from multiapart.algebra.polynomial import Polynomial, variables_in
from multiapart.algebra.primes import Primes
from multiapart.algebra.result import Part, in_label_order
from multiapart.algebra.stopwatch import Stopwatch
from multiapart.algebra.symbols import IMAGINARY, is_function
from multiapart.algebra.verification import Witness
from multiapart.options import Task

_KEPT_BYTES = 8 << 20  # of entries that wait, multiplied out, for the list of denominators
_NO_LIST = Catalogue()


@record
class Outcome:
    parts: tuple[Part, ...] | None = ()  # None if only the poles were found
    poles: frozenset[Polynomial] = frozenset()
    names: tuple[str, ...] = ()
    decimal: int = -1  # the offset of the first decimal
    primes: int = 0
    seconds: dict[str, float] = field(default_factory=dict)


class Prepared(NamedTuple):
    """An entry whose denominators are known."""

    source: Expression
    expansion: Expansion
    witness: Witness
    shift: tuple[str, int] | None  # the variable of a series, and the power at which it starts


class Workspace:
    """What the entries of one job share, in any number of threads."""

    def __init__(self, task: Task, reducer: Reducer | None = None) -> None:
        self.reducer = reducer or Reducer(Primes(task.seed))
        self.abbreviate = Abbreviator(task.listed)
        self.waiting: dict[bytes, Prepared] = {}
        self.waiting_bytes = 0


def decompose(text: bytes, task: Task, workspace: Workspace, threads: int = 1) -> Outcome:
    watch = Stopwatch()
    with translated:
        entry = _waiting(text, task, workspace) or _prepare(text, task, workspace, watch)
        poles = frozenset(d for c in entry.expansion.coefficients for d in _main(c.poles, task))
        out = Outcome(None, poles, tuple(entry.source.names), entry.source.first_decimal, 0, watch.seconds)
        if task.poles_only:
            return out
        if task.catalogue is not None and not poles.issubset(task.catalogue.numbers):
            if workspace.waiting_bytes + len(text) <= _KEPT_BYTES:
                workspace.waiting[text] = entry
                workspace.waiting_bytes += len(text)
            return out
        orders = [_order(c, task) for c in entry.expansion.coefficients]
        watch.lap("factor")
        parts, out.primes = _reduce(entry, orders, task, workspace, threads, watch)
        out.parts = _shifted(parts, *entry.shift) if entry.shift else parts
        return out


def read(text: bytes, task: Task, workspace: Workspace) -> tuple[Expression, Witness]:
    """The first step alone, which finds nearly all faults of the input."""
    expression = scan(text, task.dialect)
    return expression, Witness(expression, workspace.reducer.primes.seed)


def _prepare(text: bytes, task: Task, workspace: Workspace, watch: Stopwatch) -> Prepared:
    options, primes = task.options, workspace.reducer.primes
    source = expression = scan(text, task.dialect)
    watch.lap("read")
    witness = Witness(expression, primes.seed)
    watch.lap("verify")
    abbreviated, shift = workspace.abbreviate(expression), None
    if expanded := options.series or _only_a_pole(abbreviated.denominators.values(), task):
        from multiapart.algebra.series import series

        expression, lowest = series(expression, expanded[0], expanded[1], witness, task.dialect.limits)
        abbreviated, witness, shift = (
            workspace.abbreviate(expression),
            Witness(expression, primes.seed),
            (expanded[0], lowest),
        )
    watch.lap("factor")
    labels = _labels(expression, abbreviated.denominators.values(), task)
    return Prepared(source, Expansion(abbreviated, labels, primes, options.together, watch), witness, shift)


def _only_a_pole(denominators: Collection[Polynomial], task: Task) -> tuple[str, None] | None:
    """A name to be collected that is a denominator by itself and in no other. Its whole series is finite."""
    for name in task.options.collect:
        having = [d for d in denominators if name in d.variables]
        listed = task.catalogue is not None and name in task.catalogue.order.variables
        if len(having) == 1 and len(having[0].terms) == 1 and not listed:
            return name, None
    return None


def _waiting(text: bytes, task: Task, workspace: Workspace) -> Prepared | None:
    """The entry as an earlier pass left it, unless one of its labels has since turned out to be a variable."""
    entry = workspace.waiting.pop(text, None) if workspace.waiting else None
    if entry is None or task.catalogue is None or set(entry.expansion.labels) & set(task.catalogue.order.variables):
        return None
    return entry


def _labels(expression: Expression, denominators: Iterable[Polynomial], task: Task) -> tuple[str, ...]:
    """The names to collect in: functions, I and those asked for, unless a denominator has them."""
    options = task.options
    asked = (IMAGINARY, *options.collected())
    labels = [name for name in expression.names if name in asked or is_function(name)]
    if not labels:
        return ()
    taken = {
        *variables_in(denominators),
        *(task.catalogue.order.variables if task.catalogue else ()),
        *(options.variables or ()),
    }
    return tuple(name for name in labels if name not in taken)


def _main(denominators: frozenset[Polynomial], task: Task) -> frozenset[Polynomial]:
    """Without those that have only parameters."""
    main = task.options.field_variables()
    return denominators if main is None else frozenset(d for d in denominators if set(main).intersection(d.variables))


def _order(coefficient: Coefficient, task: Task) -> Order:
    options, main = task.options, task.options.field_variables()
    if task.catalogue is not None:
        order = task.catalogue.order
    elif main is None:
        order = local_order(coefficient.poles, options.lex)
    else:
        order = default_order(_main(coefficient.poles, task), options.lex, main)
    return with_spurious(order, _main(coefficient.denominators, task), main)


def _reduce(
    entry: Prepared, orders: list[Order], task: Task, workspace: Workspace, threads: int, watch: Stopwatch
) -> tuple[tuple[Part, ...], int]:
    options, catalogue = task.options, task.catalogue or _NO_LIST
    if options.method == "reduction" and options.backend.name == "native" and not _has_parameters(entry, task):
        strategy = Strategy(not options.smallest_first, options.partition, threads)
        return workspace.reducer.normal_form(entry.expansion, orders, catalogue, entry.witness, strategy, watch)
    from multiapart.methods import Methods

    methods = Methods(entry.expansion, entry.witness, options, workspace.reducer, workspace.abbreviate.factorizer)
    parts = methods.parts(orders, catalogue)
    watch.lap("reduce")
    return parts, 0


def _has_parameters(entry: Prepared, task: Task) -> bool:
    if task.options.variables is None:
        return False
    names = {*entry.expansion.entry.expression.names, *variables_in(task.catalogue.numbers if task.catalogue else ())}
    return bool(names.difference(task.options.variables, entry.expansion.labels))


def _shifted(parts: tuple[Part, ...], name: str, lowest: int) -> tuple[Part, ...]:
    """Gives the orders of a series their true powers, which stand first in the labels."""

    def shifted(part: Part) -> Part:
        others = dict(part.label)
        power = others.pop(name, 0) + lowest
        return part._replace(label=tuple(({name: power} | others if power else others).items()))

    return tuple(sorted(in_label_order(map(shifted, parts)), key=lambda part: dict(part.label).get(name, 0)))
