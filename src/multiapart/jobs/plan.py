"""A whole job: one pass over the entries in local mode, and at most two in global mode."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from multiapart._record import field, record, replace
from multiapart.entry.options import Options, Task
from multiapart.entry.workspace import Workspace
from multiapart.errors import InputError
from multiapart.files.sheet import Key, Sheet
from multiapart.ideal.catalogue import Catalogue, catalogue
from multiapart.ideal.order import Order, default_order
from multiapart.jobs.entries import Entries
from multiapart.jobs.executors import Threads
from multiapart.jobs.remarks import some
from multiapart.jobs.results import Results
from multiapart.jobs.runner import Pass, Runner
from multiapart.modular.primes import blake2b
from multiapart.polynomials.factoring import Factorizer
from multiapart.polynomials.polynomial import Polynomial, by_key, variables_in
from multiapart.results.notation import Notation, words_in
from multiapart.text.arguments import prefix_for
from multiapart.text.expression import Dialect
from multiapart.text.names import shown
from multiapart.text.symbols import IMAGINARY, in_order, is_function

if TYPE_CHECKING:
    from multiapart.ideal.ideal import Ideal

_SEED_ENTRIES, _SEED_BYTES = 256, 1 << 16


class NotListed(InputError):
    """Entries have poles that a closed list lacks."""

    missing: tuple[Polynomial, ...] = ()


@record
class Plan:
    options: Options = Options()
    shared: bool = False  # global mode, which a list, an elimination and a written order imply
    slots: Sequence[Polynomial | None] | None = None
    eliminate: Sequence[Polynomial] = ()
    order: str | Sequence[Sequence[str]] = "block"
    prefix: str | None = None
    poles_only: bool = False
    notes: Sequence[str] = ()

    @property
    def is_global(self) -> bool:
        return self.shared or self.slots is not None or bool(self.eliminate) or not isinstance(self.order, str)

    def under(self, dialect: Dialect) -> "Plan":
        """With the user's substitutions in the radicands of named roots."""
        if not self.options.roots:
            return self
        from multiapart.algebraic.choices import substituted

        return replace(self, options=replace(self.options, roots=substituted(self.options.roots, dialect)))

    def bare_names(self) -> tuple[str, ...]:
        """The names that the options show to be no functions."""
        return (*variables_in((*filter(None, self.slots or ()), *self.eliminate)), *(self.options.variables or ()))


@record
class Job:
    """A finished job."""

    plan: Plan
    results: Results
    catalogue: Catalogue  # every denominator of the results; in local mode its order is empty
    notes: list[str] = field(default_factory=list)

    def number_after(self, known: Catalogue) -> None:
        """Its denominators keep the numbers that they have there, and any others follow."""
        results = self.results
        used = results.denominators.union(results.poles, *(lesser.denominators for lesser in results.lesser))
        self.catalogue = replace(known, slots=(*known.slots, *by_key(used.difference(known.numbers))))

    def order(self) -> Order | None:
        """The order that all results share, if there is one."""
        if not self.plan.options.traits.unique or self.plan.options.wish:
            return None
        if self.plan.is_global:
            return self.catalogue.order
        if len(self.results) > 1 or len(self.results.headers(0)) > 1:
            return None
        return default_order(self.results.poles, self.plan.options.lex, self.plan.options.main())

    def sheet(self, keys: Sequence[Key], abbreviate: bool, other_words: set[str]) -> Sheet:
        results, order, main = self.results, self.order(), self.plan.options.variables or self.plan.options.main()
        names = {*results.letters, *variables_in(self.catalogue.numbers), *(order.variables if order else ())}
        names.update(*(lesser.letters for lesser in results.lesser))
        prefix, notes = prefix_for(self.plan.prefix, words_in({*names, *results.names}) | other_words)
        self.notes += notes if abbreviate else []
        variables = (order or Order()).sequence(names)
        return Sheet(
            keys,
            results.parts,
            self.catalogue.named(prefix),
            in_order({*names, *results.labels}),
            variables,
            results.weight,
            abbreviate,
            prefix,
            order,
            tuple(name for name in variables if main is not None and name not in main),
        )


class Work(NamedTuple):
    """The entries of one file."""

    entries: Entries
    dialect: Dialect
    plan: Plan

    def task(self, seed: bytes, known: Catalogue | None = None) -> Task:
        listed = tuple(filter(None, self.plan.slots or ()))
        return Task(self.dialect, self.plan.options, listed, known, self.plan.poles_only, seed)


def run(entries: Entries, dialect: Dialect, plan: Plan, runner: Runner) -> Job:
    work, seed, everything = Work(entries, dialect, plan), seed_of(entries), range(len(entries))
    if not plan.is_global:
        return run_together([work], runner, seed)[0]
    # Entries that need only the user's list are finished at once, since further denominators cannot change them.
    results, first = Results(len(entries)), work.task(seed, _listed(plan))
    runner.run(
        Pass(entries, everything, replace(first, poles_only=plan.poles_only or bool(plan.options.wish)), results)
    )
    known = completed(results.poles, plan)
    runner.run(Pass(entries, results.waiting(), work.task(seed, known), results))
    return _job(work, results, known)


def run_together(works: Sequence[Work], runner: Runner, seed: bytes, known: Catalogue | None = None) -> list[Job]:
    """In local mode, or over a list that has all their poles."""
    passes = [Pass(w.entries, range(len(w.entries)), w.task(seed, known), Results(len(w.entries))) for w in works]
    runner.run(*passes)
    return [_job(work, own.results, known or Catalogue()) for work, own in zip(works, passes, strict=True)]


def _job(work: Work, results: Results, known: Catalogue) -> Job:
    if not work.plan.poles_only and (late := results.waiting()):
        raise InputError(f"{work.entries.describe(late[0])}: it has a new denominator; has the file changed?")
    job = Job(work.plan, results, known)
    job.number_after(known)
    job.notes += _notes(work.entries, job)
    given = variables_in((*filter(None, work.plan.slots or ()), *work.plan.eliminate))
    if stale := [name for name in given if name in dict(work.dialect.substitutions) and name not in results.names]:
        job.notes.append(
            f"substitutions apply to the entries alone, and the given denominators still have {some(stale)}"
        )
    return job


def run_within(ideal: "Ideal", entries: Entries, dialect: Dialect, options: Options, threads: int) -> Job:
    """Over a list that is closed, with all that its ideal has learnt."""
    task, results = Task(dialect, options, tuple(ideal.names), ideal.catalogue), Results(len(entries))
    runner = Runner(Threads(threads, Workspace(ideal.reducer, ideal.abbreviate)))
    runner.run(Pass(entries, range(len(entries)), task, results))
    if waiting := results.waiting():
        missing = by_key(results.poles.difference(ideal.names))
        listed = ", ".join(map(Notation().polynomial, missing))
        error = NotListed(
            f"{entries.describe(waiting[0])}: not on the list of this basis: {listed}; see Basis.extended"
        )
        error.missing = missing
        raise error
    return Job(Plan(options, shared=True), results, ideal.catalogue, results.notes(entries))


def seed_of(entries: Entries) -> bytes:
    digest = blake2b(str(len(entries)).encode(), digest_size=16)
    for index in range(0, len(entries), len(entries) // _SEED_ENTRIES + 1):
        content = entries.content(index) if entries.size(index) < _SEED_BYTES or not index else None
        digest.update(content if isinstance(content, bytes) else b"%d" % entries.size(index))
    return digest.digest()


def _listed(plan: Plan) -> Catalogue:
    if plan.slots is None:
        return Catalogue()
    return catalogue(plan.slots, plan.eliminate, plan.order, plan.prefix or "q", plan.options.main())


def completed(poles: set[Polynomial], plan: Plan) -> Catalogue:
    """The list and the order of global mode."""
    known, main = _listed(plan), plan.options.main()
    if plan.slots is not None:
        return known.extended(by_key(poles.difference(known.numbers)), main)
    spurious = {factor for d in plan.eliminate for factor in Factorizer().factor(d.value)[1]}
    spurious = set(plan.eliminate) if plan.options.roots and plan.options.roots.extension else spurious
    return catalogue(by_key(poles | spurious), plan.eliminate, plan.order, plan.prefix or "q", main)


def _notes(entries: Entries, job: Job) -> list[str]:
    results, options, notes = job.results, job.plan.options, [*job.plan.notes, *job.results.notes(entries)]
    special, main = (IMAGINARY, *options.collect), options.main() if options.roots and options.roots.extension else None
    below = [name for name in variables_in(results.poles) if main is None or name in main]
    if symbols := [name for name in below if name in special or is_function(name)]:
        notes.append(f"in a denominator, and so treated as a symbol: {some(list(map(shown, symbols)))}")
    if unused := [name for name in options.variables or () if name not in results.names]:
        notes.append(f"named as a variable, but not in the input: {some(unused)}")
    if options.traits.brings_poles and results.brought:
        notes.append(f"the {options.method} method brought in spurious poles: {some(by_key(results.brought))}")
    for d in job.catalogue.eliminated:
        if survivors := [
            i + 1 for i in range(len(results)) if any(d in part.denominators for part in results.headers(i))
        ]:
            notes.append(f"the pole {d} was to be eliminated, but survives in entry {some(survivors)}")
    return notes
