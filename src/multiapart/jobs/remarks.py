"""What the user should hear of how the input meets the options, and of what is left alone."""

import re
from collections.abc import Collection, Sequence

from multiapart._record import replace
from multiapart.entry.options import Options
from multiapart.errors import TextError
from multiapart.files.document import Document
from multiapart.files.format import Skipped
from multiapart.jobs.entries import Entries
from multiapart.results.notation import words_in
from multiapart.text.expression import Dialect, Syntax, canonical
from multiapart.text.names import has_fraction, is_bare, shown, tokens_of
from multiapart.text.symbols import in_order


def some(items: Sequence[object], most: int = 10) -> str:
    return ", ".join(map(str, items[:most])) + f" and {len(items) - most} more" * (len(items) > most)


def _has(text: str, name: str) -> bool:
    return name in text and bool(re.search(rf"(?<![\w$\]]){re.escape(name)}(?![\w$\[])", text))


def absent(entries: Entries, dialect: Dialect, options: Options) -> list[str]:
    """A warning if the input lacks a name that is to be set, collected or expanded in. Usually one entry settles it."""
    own = dialect.substitutions[: dialect.definitions]
    given = dialect.substitutions[dialect.definitions :]
    wanted = [name for n, (name, _) in enumerate(given) if not any(_has(text, name) for _, text in (*own, *given[:n]))]
    wanted += [name for name in options.named() if not any(_has(text, name) for _, text in dialect.substitutions)]
    radicands = [text for _, text in options.roots.named] if options.roots else []
    wanted = [name for name in wanted if not any(_has(text, name) for text in radicands)]
    as_written, texts = replace(dialect, substitutions=()), [text for _, text in own]
    words: set[str] = set()
    for index in range(len(entries) if wanted else 0):
        if not isinstance(content := entries.content(index), bytes):
            return []
        try:
            text = canonical(content, as_written)
        except TextError:  # which the job will report
            return []
        if not (wanted := [name for name in wanted if not _has(text, name)]):
            return []
        if len(words) < 50:
            words |= _symbols(text[:20_000])
    symbols = in_order(words.union(*map(_symbols, texts)).difference(dict(own)))
    there = f"whose symbols are {some(symbols, 20)}" if symbols else "which has no symbols"
    return [f"{some(list(dict.fromkeys(wanted)))}: not in the input, {there}"] if wanted else []


def _symbols(text: str) -> set[str]:
    tokens = tokens_of(text)
    uncalled = {token for token, follows in zip(tokens, [*tokens[1:], ""], strict=False) if follows != "["}
    return set(filter(is_bare, uncalled))


def in_turn(substitutions: Sequence[tuple[str, str]]) -> list[str]:
    """A note on substitutions that look like an exchange."""
    for n, (name, value) in enumerate(substitutions):
        later = substitutions[n + 1 :]
        if any(_has(value, other) for other, _ in later) and any(_has(text, name) for _, text in later):
            return [f"substitutions act one after another, so those that follow also change the value of {name}"]
    return []


def passed_over(document: Document, converted: bool) -> list[str]:
    """Notes on the statements that are no entries. FORM's programs are mostly such, and only a loss is remarked."""
    skipped = [s for s in document.contents.skipped if s.kind == "statement" or (s.kind == "value" and converted)]
    notes = _unreached(document, converted)
    if not skipped or (document.format.syntax == Syntax.FORM and not converted):
        return notes
    count = "1 statement is" if len(skipped) == 1 else f"{len(skipped):,} statements are"
    fate = "left out of the new file" if converted else "passed through"
    note = f"{document.source.place(skipped[0].start)}: {count} skipped and {fate}: {document.shown(skipped[0])}"
    return [note + " and the others that inspect lists" * (len(skipped) > 1), *notes]


def _unreached(document: Document, converted: bool) -> list[str]:
    """A note if a substitution misses a statement, the variable of a series, or the unlisted cells of an array."""
    contents, given = document.contents, document.dialect.substitutions[document.dialect.definitions :]
    if not given:
        return []
    rest = [s for s in contents.skipped if s.kind != "declaration"]
    rest += [Skipped(*array.background) for array in contents.sparse if array.background and not converted]
    text = " ".join(document.shown(s, 10_000) for s in rest)
    names = [name for name, _ in given if _has(text, name)]
    return [f"substitutions apply to the entries alone, and the skipped text still has {some(names)}"] * bool(names)


def carried(names: Collection[str], syntax: Syntax) -> list[str]:
    """Notes on the names of a finished job."""
    notes = []
    if fractions := sorted((name for name in names if has_fraction(name)), key=lambda name: (len(name), name)):
        examples = [text if len(text := shown(name)) < 50 else text[:45] + " ..." for name in fractions]
        notes.append(f"carried as they are, with the fractions in their arguments: {some(examples, 3)}")
    if syntax == Syntax.MATHEMATICA and (
        odd := in_order(w for w in words_in(n for n in names if "_" in n) if re.search(r"_\d", w))
    ):
        notes.append(f"taken as names, although Mathematica reads _ as a pattern: {some(odd, 3)}")
    short = (name for name in names if name[0] in names and re.fullmatch(r"(?:[a-z]\d*)*[a-z]\d+[a-z]\d*", name))
    if syntax == Syntax.PLAIN and (odd := in_order(short)):
        notes.append(f"taken as names: {some(odd, 3)}; if Singular wrote them for products, set short = 0 there")
    return notes
