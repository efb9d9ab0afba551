"""The way of one entry with roots: they are cleared, and what remains goes the usual way, or that over a field."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Any

from multiapart._native import translated
from multiapart._record import replace
from multiapart._stopwatch import Stopwatch
from multiapart.algebraic.choices import depends
from multiapart.algebraic.clearing import Clearing, respelt
from multiapart.algebraic.conjugates import TooLarge
from multiapart.algebraic.folding import FieldAbbreviator, Folded, FoldedExpansion, RootAbbreviator
from multiapart.algebraic.relations import relations_of
from multiapart.algebraic.sheets import PointWitness, Sheets, field_point
from multiapart.entry.fields import over_field
from multiapart.entry.options import Task
from multiapart.entry.steps import Outcome, decompose, factored, read
from multiapart.entry.workspace import Content, Prepared, Workspace
from multiapart.errors import CheckError, InputError, TextError
from multiapart.polynomials.polynomial import Polynomial, by_key
from multiapart.results.assembly import UNLIMITED, of_parts
from multiapart.results.notation import Notation
from multiapart.results.part import Part, in_label_order, with_true_powers
from multiapart.shrinking.wish import Wish
from multiapart.text.arguments import Roots
from multiapart.text.expression import Dialect, Expression, scan
from multiapart.text.names import shown
from multiapart.text.symbols import sort_key
from multiapart.text.writing import text_of

_BROUGHT = "conjugates bring in poles that the input may lack on its own sheet"
_ALONE = "left alone, being nested roots, of higher order, or of no rational function of ordinary names"
_UNFACTORED = "equal functions may look different, since a number under a root is too long to factor"
_STUCK = "left in a denominator, since it vanishes for some signs of its roots"
_LONGEST_SHOWN = 300  # characters
_WORTH_CLEARING = 100_000, 1000  # terms of a product, for a short form: in any case, and for each term of the input

_field_abbreviator, _root_abbreviator = lru_cache(maxsize=4)(FieldAbbreviator), lru_cache(maxsize=4)(RootAbbreviator)


@lru_cache(maxsize=4096)
def _spelt(d: Polynomial) -> str:
    text = Notation(root="Sqrt[{}]").polynomial(d)
    return (
        text
        if len(text) <= _LONGEST_SHOWN
        else f"{text[:_LONGEST_SHOWN].rpartition(' ')[0]} ... ({len(d.terms)} terms)"
    )


class _Entry:
    """The input, which vouches for what it is rewritten to."""

    def __init__(self, content: Content, task: Task, roots: Roots, workspace: Workspace) -> None:
        self.task, self.workspace, self.watch = task, workspace, Stopwatch()
        self.source, self.relations = read(content, task), relations_of(roots, task.dialect)
        self.names, self.seed = tuple(self.source.names), workspace.reducer.primes.seed
        self.abbreviate = _root_abbreviator(self.relations, _listed(task), task.dialect.limits.terms, self.seed)
        self.watch.lap("read")
        for name in self.names if task.options.series and roots.named else ():
            if depends(name, variable := task.options.collected()[0], roots):
                what = f"the root {name}" if name in self.relations.named else shown(name)
                raise InputError(f"{what} depends on {variable}, and only rational functions can be expanded")

    @cached_property
    def _sheets(self) -> tuple[Sheets, list[Any]]:
        sheets = Sheets(self.relations, self.names, self.seed, self.source.root)
        return sheets, sheets.values(self.source, self.names)

    @cached_property
    def respelt(self) -> Expression:
        _ = self._sheets  # which finds any division by zero at its place
        self.watch.lap("verify")
        return respelt(self.source, self.relations, self.task.dialect.limits)

    def checked(self, expression: Expression) -> Expression:
        self.watch.lap("factor")
        if expression is not self.source:
            sheets, values = self._sheets
            pairs = zip(values, sheets.values(expression, expression.names), strict=True)
            if any(a is not None and a != b for a, b in pairs):
                raise CheckError("the entry without its roots failed its check against the input; please report this")
        self.watch.lap("verify")
        return expression

    def cleared(self, most: int) -> Expression:
        limits = self.task.dialect.limits._replace(terms=most)
        return Clearing(self.respelt, self.relations, self.workspace.abbreviate.factorizer, limits).expression

    def stuck(self, denominators: Iterable[Polynomial]) -> set[Polynomial]:
        root, is_number = self.relations.root, self.relations.is_number
        return {d for d in denominators if any(root(x) and not is_number(x) for x in d.variables)}

    def finished(self, outcome: Outcome, is_cleared: bool = True) -> Outcome:
        """A denominator with roots joins no shared list, where it would bring its zeros into other entries."""
        outcome.names, outcome.decimal, stuck = self.names, self.source.first_decimal, self.stuck(outcome.poles)
        if outcome.parts is not None:
            notes = [(_ALONE, shown(name)) for name in self.names if self.relations.is_left_alone(name)]
            notes += [(_UNFACTORED, shown(name)) for name in self.names if self.relations.is_unfactored(name)]
            if is_cleared and any(self.relations.root(x) and not self.relations.is_number(x) for x in self.names):
                given = frozenset(self.workspace.abbreviate(self.source).denominators.values())
                notes += [(_BROUGHT, _spelt(d)) for d in self.abbreviate.brought(given) & outcome.poles - stuck]
                notes += [(_STUCK, _spelt(d)) for d in stuck]
            outcome.notes = tuple(sorted(notes))
        outcome.poles -= stuck
        outcome.seconds = {stage: t + self.watch.seconds[stage] for stage, t in outcome.seconds.items()}
        return outcome


def with_roots(content: Content, task: Task, roots: Roots, workspace: Workspace, threads: int) -> Outcome:
    with translated:
        entry = _Entry(content, task, roots, workspace)
        if task.options.wish and task.poles_only:  # clearing may not be worth it, and its poles can be numbered later
            alone = Workspace(workspace.reducer, workspace.abbreviate)
            return entry.finished(decompose(entry.respelt, task, alone))
        if task.options.wish:
            return _shrunk(entry, task.options.wish)
        outcome = _folded(entry, content, threads) or _cleared(entry, threads)
        outcome.parts = outcome.parts and _joined(outcome.parts, entry)
        return entry.finished(outcome)


def _folded(entry: _Entry, content: Content, threads: int) -> Outcome | None:
    """The quick way, for the kernel's own method where no series is needed."""
    task, workspace, watch, options = entry.task, entry.workspace, entry.watch, entry.task.options
    if options.method != "reduction" or options.backend.name != "native" or options.variables or options.series:
        return None
    if prepared := workspace.recall(content, task):
        return decompose(content, task, workspace, threads, prepared)
    if not (folding := entry.abbreviate.folding(entry.names)):
        return None
    try:
        witness = PointWitness(entry.source, folding.point)
    except TextError:  # a division by zero, but perhaps only on this sheet
        return None
    watch.lap("verify")
    folded = entry.abbreviate.folded(entry.source, folding)
    watch.lap("factor")
    if not folded or entry.stuck(below := folded.entry.denominators.values()) or task.series(below):
        return None
    labels = task.labels(folding.names, below)
    if entry.relations.field:
        return over_field(folded, labels, witness, task, entry.abbreviate, threads)
    expansion = FoldedExpansion(folded, labels, workspace.reducer.primes, options.together, watch)
    return decompose(content, task, workspace, threads, Prepared(entry.source, expansion, witness, None))


def _cleared(entry: _Entry, threads: int) -> Outcome:
    """For what follows, the roots that are left are mere symbols."""
    task, field, reducer = entry.task, entry.relations.field, entry.workspace.reducer
    expression = entry.checked(entry.cleared(task.dialect.limits.terms))

    def solved(task: Task) -> Outcome:
        if not field:  # a workspace of its own, since nobody would ask again for a rewritten entry that it kept
            return decompose(expression, task, Workspace(reducer, entry.workspace.abbreviate), threads)
        workspace = Workspace(reducer, abbreviate := _field_abbreviator(entry.relations, _listed(task)))
        _, abbreviated, labels, _, shift = factored(expression, task, workspace, entry.watch)
        witness = PointWitness(abbreviated.expression, field_point(field, entry.seed, 0))
        outcome = over_field(Folded(abbreviated), labels, witness, task, abbreviate, threads)
        outcome.parts = with_true_powers(outcome.parts, *shift) if shift and outcome.parts else outcome.parts
        return outcome

    outcome = solved(task)
    if outcome.parts is None and task.catalogue and not task.poles_only:
        missing = outcome.poles.difference(task.catalogue.numbers)
        if missing == entry.stuck(missing):
            outcome = solved(replace(task, catalogue=task.catalogue.extended(by_key(missing), task.options.main())))
    if outcome.parts and entry.stuck(outcome.poles) and not task.options.series:
        entry.checked(of_parts(outcome.parts))
    return outcome


def _joined(parts: tuple[Part, ...], entry: _Entry) -> tuple[Part, ...]:
    """With one root of a number in each label."""

    def relabelled(part: Part) -> Part:
        joined = entry.relations.joined(name for name, _ in part.label)
        label = {joined.get(name, name): k for name, k in part.label}
        return part._replace(label=tuple(sorted(label.items(), key=lambda f: sort_key(f[0]))))

    series = entry.task.options.series or next((f for part in parts for f in part.label if f[1] < 0), None)
    parts = in_label_order(map(relabelled, parts))
    return with_true_powers(parts, series[0], 0) if series else parts


def _shrunk(entry: _Entry, wish: Wish) -> Outcome:
    """The shorter of two searches: with the roots where they stand, and with them cleared."""
    from multiapart.entry.short import shrink

    task, spelt = entry.task, Notation(spaces=False).value

    def searched(expression: Expression, wish: Wish) -> tuple[int, Outcome]:
        if expression is not entry.source:  # the search goes by its size, which must not count replaced nodes
            expression = scan(text_of(expression).encode(), Dialect(wrappers=(), limits=UNLIMITED))
        outcome = shrink(entry.checked(expression), task, entry.workspace, wish)
        return len(spelt(outcome.parts or ())), outcome

    if task.options.series:  # in which mere symbols for the roots could hide that a leading term is zero
        return entry.finished(searched(entry.cleared(task.dialect.limits.terms), wish)[1])
    given, found = entry.respelt, []
    if any(len(text) > len(f"({name})") for name, text in entry.relations.spellings(entry.names).items()):
        given = min(given, entry.source, key=lambda own: searched(own, wish._replace(effort=0))[0])
    with suppress(TooLarge):
        most = _WORTH_CLEARING[0] + _WORTH_CLEARING[1] * len(entry.source)
        if (cleared := entry.cleared(min(most, task.dialect.limits.terms))) is not given:
            found.append((*searched(cleared, wish), True))
    _, outcome, is_cleared = min([(*searched(given, wish), False), *found], key=lambda own: own[0])
    return entry.finished(outcome, is_cleared)


def _listed(task: Task) -> tuple[Polynomial, ...]:
    return tuple(task.catalogue.numbers) if task.catalogue else task.listed
