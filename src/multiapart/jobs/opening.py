"""How the user wants a file to be read. Python and the command both fill this in."""

from collections.abc import Callable, Iterable, Sequence

from multiapart._record import record, replace
from multiapart.errors import InputError, TextError
from multiapart.files.definitions import Block, find
from multiapart.files.document import Document, read
from multiapart.files.source import Source
from multiapart.jobs.plan import Plan
from multiapart.jobs.remarks import in_turn
from multiapart.text.arguments import substitutions_in
from multiapart.text.expression import WRAPPER_KINDS, WRAPPERS, Dialect, Limits
from multiapart.text.symbols import WORD

Pairs = Sequence[tuple[str, str]]


def block_in(source: Source) -> Block:
    """Of a file of definitions."""
    try:
        return find(source)
    except TextError as error:
        raise InputError(f"{source.place(error.offset)}: {error}") from None


def all_at_once(pairs: Pairs) -> tuple[tuple[str, str], ...]:
    """As substitutions that act one after another, by way of names that nothing else has."""
    names = [name for name, _ in pairs]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{twice[0]} is substituted twice")
    between = [f"multiapart${n}" for n in range(len(pairs))]
    return (*zip(names, between, strict=True), *zip(between, (text for _, text in pairs), strict=True))


@record
class Opening:
    source_format: str | None = None
    wrappers: Pairs = ()  # kinds and names
    values: Pairs = ()  # which are put in one after another
    at_once: Pairs = ()  # and then these
    limits: Limits = Limits()
    beside: Block | None = None

    def dialect(self, letters: tuple[tuple[str, str], ...] = ()) -> Dialect:
        for kind, name in self.wrappers:
            if kind not in WRAPPER_KINDS or not WORD.fullmatch(name):
                raise InputError(f"--wrapper takes {', '.join(WRAPPER_KINDS)}, then = and a name; not {kind}={name}")
        own = [(name, kind) for kind, name in self.wrappers]
        usual = (wrapper for wrapper in WRAPPERS if wrapper[0] not in dict(own))
        dialect = Dialect(wrappers=(*own, *usual), limits=self.limits, letters=letters)
        values, at_once = (substitutions_in(pairs, dialect) for pairs in (self.values, self.at_once))
        return replace(dialect, substitutions=(*values, *all_at_once(at_once)))

    def notes(self, dialect: Dialect) -> list[str]:
        return in_turn(dialect.substitutions[: len(self.values)])

    def document(self, source: Source, bare: Iterable[str] = ()) -> Document:
        dialect = self.dialect()
        found = read(source, self.source_format, dialect, bare, self.beside)
        if found.dialect.letters and dialect.substitutions:  # the options spell epsilon and phi as the file does
            own = found.dialect.substitutions[: found.dialect.definitions]
            values = self.dialect(found.dialect.letters).substitutions
            found.dialect = replace(found.dialect, substitutions=(*own, *values))
        if dialect.substitutions and (wildcards := sorted(found.patterns().intersection(dict(dialect.substitutions)))):
            found.contents.warnings.append(f"{wildcards[0]} is a wildcard, and is replaced on right sides only")
        found.contents.notes += self.notes(dialect)
        return found

    def planned(self, source: Source, plan: Plan, replan: Callable[[Dialect], Plan]) -> tuple[Document, Plan]:
        """The input and the plan, each of which tells something of the other's names."""
        found = self.document(source, plan.bare_names())
        plan = replan(Dialect(letters=found.dialect.letters)) if found.dialect.letters else plan
        return found, plan.under(found.dialect)
