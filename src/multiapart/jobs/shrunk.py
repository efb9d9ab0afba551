"""From the short forms of a file's entries to the shortest file: with names or without, or just as it was."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from multiapart._native import translated
from multiapart._record import replace
from multiapart.entry.options import Options
from multiapart.entry.steps import Outcome
from multiapart.errors import CheckError, InputError
from multiapart.files.definitions import Definitions
from multiapart.files.document import Document
from multiapart.files.formats import by_name
from multiapart.files.sheet import Name, Sheet
from multiapart.files.writer import Mapper, check_meaning, without_blanks
from multiapart.jobs import writing
from multiapart.jobs.common import Common, second_prefix
from multiapart.jobs.plan import Job
from multiapart.jobs.results import Results
from multiapart.polynomials.polynomial import Polynomial
from multiapart.results.assembly import UNLIMITED
from multiapart.results.check import Point
from multiapart.results.notation import Notation, words_in
from multiapart.shrinking.collection import Prices
from multiapart.shrinking.sharing import Rules, Sharing
from multiapart.shrinking.wish import Wish
from multiapart.text.expression import Dialect, scan
from multiapart.text.symbols import is_function


def wish_for(options: Options, effort: int, original: Document, wanted: writing.Wanted) -> Wish:
    """The search is told how its forms will be written."""
    target, collects = wanted.target(original), bool(options.collected())
    if target in writing.CODE:
        return Wish(effort, True, collects)
    wraps = not writing.converts(original, target) and original.habits.notation().wraps_numerators
    return Wish(effort, wanted.abbreviate and not wraps, collects or wraps or by_name(target).by_integral)


def shortest_sheet(
    job: Job, plain: Sheet, original: Document, target: str, mapper: Mapper, common: Common | None, beside_stays: bool
) -> Sheet:
    """From the sheet that has the forms as they were found."""
    options, in_place = job.plan.options, not writing.converts(original, target)
    is_same = (
        in_place and len(original.dialect.substitutions) == original.dialect.definitions and not options.collected()
    )
    plain.never_longer = is_same and not original.block.meanings()
    listed = plain.abbreviations if job.plan.is_global or common else None
    if target != "json":
        plain.abbreviate, plain.abbreviations = False, {}
    elif listed is None:
        plain.abbreviations = _numbered(plain.prefix, [d for d in plain.abbreviations if d in job.results.denominators])
    sheets = [plain]
    if options.wish and options.wish.named and not (in_place and original.block.renaming.heads):
        rules = _rules(job, plain, original, target, common)
        for effort, results in enumerate([*job.results.lesser, job.results]):
            sheets.append(_shared(plain, results, Sharing(rules, effort), listed, job.results))
        try:
            check_meaning(original, by_name("latex" if target in writing.CODE else target), sheets[-1])
        except InputError as error:
            job.notes.append(f"nothing is abbreviated: {error}".removesuffix("; do not abbreviate"))
            sheets = [plain]
    may_stay = is_same and (original.block.end or (beside_stays and original.block.beside))
    if len(sheets) > 1 or may_stay:
        least, _, plain = min(
            (_size(sheet, original, target, mapper, common), n, sheet) for n, sheet in enumerate(sheets)
        )
        if may_stay and not common and least >= sum(map(without_blanks, original.source.chunks())):
            return replace(plain, unchanged=True)
    check_written(plain, job.results)
    return plain


def _size(sheet: Sheet, original: Document, target: str, mapper: Mapper, common: Common | None) -> int:
    """Operations, or characters with all the definitions that are new."""
    if target in writing.CODE:
        from multiapart.export.program import Program

        return Program(sheet).operations
    if target == "json":
        notation = by_name(target).notation(sheet, None)
        texts = [*map(notation.polynomial, sheet.abbreviations), *(_text(sheet, i, notation) for i in _finished(sheet))]
        texts += (f"{name}={notation.value([part], sheet.abbreviations)};" for name, part in sheet.shared.items())
        return sum(without_blanks(text.encode()) for text in texts)
    blocks: list[str] = []

    def takes_block(own: Definitions) -> bool:
        known = common.definitions.meanings if common and common.definitions else {}
        new = replace(own, meanings={name: text for name, text in own.meanings.items() if name not in known})
        blocks.append(
            "".join(own.target.definitions(new.meanings, sheet, [])) if known and new.meanings else new.text()
        )
        return True

    pieces = writing.rendered(sheet, target, original, mapper, takes_block if common else None)
    return sum(map(without_blanks, chain(pieces, map(str.encode, blocks))))


def _text(sheet: Sheet, index: int, notation: Notation) -> str:
    parts = sheet.parts(index)
    return "" if isinstance(parts, str) else notation.value(parts, sheet.abbreviations)


def _numbered(prefix: str, denominators: Sequence[Polynomial]) -> dict[Polynomial, str]:
    return {d: f"{prefix}{n}" for n, d in enumerate(denominators, 1)}


def _rules(job: Job, sheet: Sheet, original: Document, target: str, common: Common | None) -> Rules:
    words = words_in({*sheet.symbols, *job.results.names}) | original.other_words()
    words |= {"r1"} if target == "latex" else set()  # as its entries are called
    prefix, any_poles = common.second_prefix if common else second_prefix(sheet.prefix, words), job.plan.is_global
    if target in writing.CODE:
        return Rules(prefix, Prices(0, 0, 0, 0, all_inverses=True, operations=True), Notation(), _never, any_poles)
    found = by_name(target)
    notation = found.notation(sheet, None if writing.converts(original, target) else original.habits)
    prices = Prices(len(prefix), len(sheet.prefix), *found.definition_cost, common.shared if common else 0)
    prices = prices._replace(all_inverses=found.always_abbreviated or any_poles or bool(common))
    is_bound = _never if found.self_contained else bound_in(original, sheet.symbols)
    return Rules(prefix, prices, notation, is_bound, any_poles)


def _never(name: str) -> bool:
    return False


def bound_in(original: Document, symbols: Sequence[str] = (), integrals: bool = True) -> Callable[[str], bool]:
    """What has its meaning only where it stands, or has to be seen there by a later statement."""
    keys = original.canonical_keys()
    assigned = {str(key[0]) for key in keys if key and type(key[0]) is Name}
    sides = {
        step
        for key in keys
        if integrals or original.contents.in_turn
        for step in key
        if type(step) is str and step[:1] not in '{"'
    }
    words = original.patterns() | {text.partition("[")[0] for text in assigned | sides}
    has_indices = bool(original.dialect.indices and original.dialect.indices[0])
    functions = filter(is_function, symbols if original.dialect.indices else ())
    arguments = Counter(word for name in functions for word in words_in([name.partition("[")[2]]))
    unknown = {a for a, count in arguments.items() if count > 1 and a not in original.dialect.patterns[3]}
    unknown -= set(symbols)  # FORM may know the rest as indices
    noncommuting = re.compile("|".join(original.dialect.noncommuting) or "(?!)")

    def is_bound(name: str) -> bool:
        own = words_in([name])
        if is_function(name) and (has_indices or "$" in name or any(map(noncommuting.fullmatch, own))):
            return True
        return not own.isdisjoint(words) or not own.isdisjoint(unknown)

    return is_bound


def _shared(
    plain: Sheet, results: Results, sharing: Sharing, listed: dict[Polynomial, str] | None, best: Results
) -> Sheet:
    shared = Results(len(results))
    shared.failed = best.failed
    with translated:
        for index, parts in enumerate(sharing.of(map(results.finished, range(len(results))))):
            shared.add([index], Outcome(parts))
    inverses = list(sharing.inverses)
    names = (
        _numbered(plain.prefix, inverses)
        if listed is None
        else {d: q for d, q in listed.items() if d in sharing.inverses}
    )
    return replace(
        plain,
        parts=shared.parts,
        weight=shared.weight,
        abbreviate=True,
        abbreviations=names,
        shared=sharing.names,
        related=sharing.related,
    )


def check_written(sheet: Sheet, results: Results) -> None:
    """Reads the text of every name and entry, and compares with the forms that were checked against the input."""
    point, dialect = Point(b"as written", 0), Dialect(wrappers=(), limits=UNLIMITED)
    notation = Notation(atoms={name: f"a_{n}" for n, name in enumerate(sheet.symbols)})
    values = {short: point[name] for name, short in notation.atoms.items()}

    def value(text: str) -> int:
        expression = scan(text.encode(), dialect)
        with translated:
            return expression.evaluate([values[name] for name in expression.names], point.prime)

    for name, text in sheet.meanings(notation).items():
        values[name] = value(text)
    for index in _finished(sheet):
        if value(_text(sheet, index, notation)) != point.of_parts(results.finished(index)):
            raise CheckError(f"entry {index + 1}, as it would be written, failed its check; please report this")


def _finished(sheet: Sheet) -> Iterator[int]:
    return (i for i in range(len(sheet.keys)) if not isinstance(sheet.parts(i), str))
