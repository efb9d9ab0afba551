"""An input file, understood: its format, its entries, and how it spells things."""

import re
from collections.abc import Container, Iterable, Iterator
from functools import cached_property
from itertools import pairwise

from multiapart._native import native
from multiapart._record import field, record, replace
from multiapart.errors import InputError, TextError
from multiapart.files import definitions
from multiapart.files.format import Contents, Format, Habits, Sample, Skipped
from multiapart.files.formats import READABLE, by_name
from multiapart.files.sheet import Key
from multiapart.files.source import CHUNK, Source
from multiapart.results.notation import AllBut
from multiapart.text.expression import PLAIN, WRAPPERS, Calls, Dialect, Syntax, canonical

_HEAD = 1 << 13  # bytes that tell the format, besides any comments at the start
_COMMENTS = re.compile(rb"(?:\s*+(?:\(\*(?s:.*?)\*\)|[#*%].*))++")


@record
class Document:
    source: Source
    format: Format
    contents: Contents
    dialect: Dialect
    block: definitions.Block
    guessed: bool = True  # whether its format was recognised, not given
    round_heads: Container[str] = frozenset()
    spellings: frozenset[str] = field(default_factory=frozenset)  # of epsilon and phi

    def __len__(self) -> int:
        return len(self.contents.entries)

    def size(self, index: int) -> int:
        _, start, end = self.contents.entries[index]
        return end - start

    def content(self, index: int) -> bytes:
        """Maple breaks its lines with a backslash even inside an operator, so those breaks are taken out."""
        if index in self.contents.texts:
            return self.contents.texts[index]
        _, start, end = self.contents.entries[index]
        text = self.source.read(start, end) if start < end else b"0"
        return native.unbroken(text, 0)[0] if self.dialect.syntax == Syntax.MAPLE and b"\\" in text else text

    def describe(self, index: int, offset: int = 0) -> str:
        """file:line:column: entry N, and its key if that says more."""
        key, start, end = self.contents.entries[index]
        if self.dialect.syntax == Syntax.MAPLE:
            for joint in re.finditer(rb"\\\n", self.source.data[start:end]):
                offset += 2 * (joint.start() <= offset)
        path = " ".join(str(step + 1) if isinstance(step, int) else step[:80] for step in key)
        return f"{self.source.place(start + offset)}: entry {index + 1}" + f" ({path})" * (
            path not in ("", str(index + 1))
        )

    @property
    def reading(self) -> str:
        return _reading(self.format, self.guessed)

    def written_out(self) -> "Document":
        """With an entry for every cell of its sparse arrays, which no longer fits its text."""
        if not self.contents.sparse:
            return self
        from multiapart.files.arrays import filled

        try:
            entries = list(filled(self.contents.entries, self.contents.sparse))
        except TextError as error:
            raise InputError(f"{self.source.place(error.offset)}: {error}") from None
        return replace(self, contents=replace(self.contents, entries=entries, sparse=[]))

    def as_matrix(self) -> "Document":
        """Likewise for a file that is one matrix and lists its cells with their positions."""
        if not self.contents.matrix:
            return self
        from multiapart.files.arrays import matrix_of

        try:
            entries = matrix_of(self.contents.entries, *self.contents.matrix)
        except TextError as error:
            raise InputError(f"{self.source.place(error.offset)}: {error}") from None
        return replace(self, contents=replace(self.contents, entries=entries, matrix=None))

    def unwrapped(self) -> "Document":
        """With f(den(x)) as f(1/x), which is what it has to be in a file without wrappers."""
        return replace(self, dialect=replace(self.dialect, unwraps=True))

    def canonical_keys(self) -> list[Key]:
        """The keys, with names and functions as they are spelt inside the package."""
        atoms = ((new, old) for old, new in self.block.renaming.atoms.items())
        dialect = replace(
            self.dialect, substitutions=(), factors=(), ascii_names=False, aliases=(*self.dialect.aliases, *atoms)
        )
        known: dict[str, str] = {}

        def spelt(step: int | str) -> int | str:
            if isinstance(step, int):
                return step
            if step not in known:
                try:
                    known[step] = canonical(step.encode(), dialect)
                except TextError:
                    known[step] = str(step)
            return type(step)(known[step])

        return [tuple(map(spelt, entry.key)) for entry in self.contents.entries]

    def anew(self) -> set[int]:
        """The entries with which a left side is given another value, which their keys may not show."""
        entries, found, index = self.contents.entries, set(), 0
        for start in self.contents.anew:  # the cells of a sparse array are in no order, but all lie within its value
            while index < len(entries) and entries[index].start < start:
                index += 1
            found.add(index)
        return found

    def patterns(self) -> set[str]:
        """The names that the left sides of rules use as wildcards: n? in FORM, and n_ in Mathematica."""
        mark = {Syntax.FORM: r"([A-Za-z]\w*)\?", Syntax.MATHEMATICA: r"([^\W_]+)_"}.get(self.format.syntax)
        sides = {step for entry in self.contents.entries for step in entry.key if isinstance(step, str)} if mark else ()
        return set(re.findall(mark or "", " ".join(side for side in sides if not side.startswith('"')))) - {""}

    def between_entries(self) -> Iterator[tuple[int, int]]:
        spans = [(start, end) for _, start, end in self.contents.entries]
        if any(a[1] > b[0] for a, b in pairwise(spans)):  # arrays that were written out
            spans = sorted(set(spans))
        return zip([0, *(end for _, end in spans)], [*(start for start, _ in spans), len(self.source)], strict=True)

    def other_words(self) -> set[str]:
        """The names outside the entries that end in a number, as abbreviations do."""
        texts = (self.source.data[a:b] for span in self.between_entries() for a, b in self.block.outside(*span))
        found = {word.decode() for word in re.findall(rb"(?<![\w$])[A-Za-z]\w*\d\b", b" ".join(texts))}
        return found.union(new.partition("[")[0] for new, _ in self.block.renaming.pairs())

    def shown(self, skipped: Skipped, length: int = 60) -> str:
        """The beginning of some text that is passed over."""
        text = self.source.data[skipped.start : min(skipped.end, skipped.start + 8 * length)].decode(errors="ignore")
        text = "".join(c if c.isprintable() else "?" for c in " ".join(text.split()))
        return text if len(text) <= length else text[: length - 4] + " ..."

    @cached_property
    def habits(self) -> Habits:
        head = b" ".join(self.source.data[start : min(end, start + CHUNK)] for _, start, end in self._first_entries())
        key, start, _ = self.contents.entries[0]
        one_line = key in ((), (0,)) and self.format.syntax == Syntax.MATHEMATICA and b"\n" not in head
        one_line &= self.source.data[start - 1 : start] in b"\n"
        head += self.block.text
        wrappers: dict[str, str] = {}
        for name, kind in self.dialect.wrappers:
            usable = name.encode() in head and name != "Rational" and name not in self.dialect.factors
            brackets = rb"\(" if self.format.syntax == Syntax.MAPLE else rb"[(\[]"
            if usable and (found := re.search(rb"(?<![\w$])%b\s*(%b)" % (re.escape(name.encode()), brackets), head)):
                wrappers.setdefault(kind, name + found[1].decode())
        heads = self.round_heads
        if isinstance(heads, frozenset) and self.format.syntax == Syntax.PLAIN:
            heads = heads.union(opening[:-1] for opening in wrappers.values() if opening.endswith("("))
        stars = self.format.syntax == Syntax.PLAIN and re.search(rb"\*\*(?<!\(\*\*)[-(\d ]", head)
        characters = {}
        if self.spellings:
            from multiapart.text.letters import written_back

            characters = written_back(self.spellings, self.dialect.letters)
        named = self.format.syntax != Syntax.MAPLE and (b"\\[" in head or self.source.contains(b"\\["))
        return Habits(wrappers, heads, named, "**" if stars else "^", characters, one_line)

    def _first_entries(self) -> Iterator[tuple[Key, int, int]]:
        total = 0
        for entry in self.contents.entries:
            yield entry
            if (total := total + entry.end - entry.start) > CHUNK:
                return


def _reading(found: Format, guessed: bool) -> str:
    return f" (read as {found.name}" + ", which --from overrides" * guessed + ")"


def read(
    source: Source,
    name: str | None = None,
    dialect: Dialect = PLAIN,
    bare: Iterable[str] = (),
    beside: definitions.Block | None = None,
) -> Document:
    """`dialect` gives wrappers, limits and substitutions; `bare` are names that are known to be no functions.

    `beside` are definitions from another file. They count if this one has none, and may have been written with them.
    """
    found = None
    try:
        block = definitions.find(source)
        source.gap = block.start, block.end
        start = block.end if not source.data[: block.start].strip() else 0
        beside = beside._replace(start=0, end=0) if beside and not block.end else None
        block = beside if beside and beside.is_used_by(source) else block
        given = name or block.format
        found, doubts = (by_name(given), []) if given else _recognise(source, block, start, dialect)
        block = beside if beside and beside.renaming and beside.format == found.name else block
        contents = found.read(source, start)
        contents.notes += doubts
        own = replace(
            dialect,
            syntax=found.syntax,
            wrappers=_wrappers_in(contents, dialect),
            ascii_names=source.guessed,
            substitutions=(),
            prefactors=found.prefactors,
            aliases=tuple({new: old for old, new in block.renaming.words.items()}.items()),
            shapes=tuple((f"{new}/{c.arity}", c.head + c.shape) for c, new in block.renaming.calls.items()),
            noncommuting=tuple(contents.noncommuting),
            indices=(tuple(contents.indices), tuple(contents.declared)) if found.syntax == Syntax.FORM else None,
        )
        if not contents.entries:
            cause = ", only code, which is never evaluated" * any(s.kind == "statement" for s in contents.skipped)
            place = contents.skipped[0].start if contents.skipped else len(source) * bool(source.data[:_HEAD].strip())
            raise TextError("there is no expression in this input" + cause, place)
        document = Document(source, found, contents, own, block, not name)
        _survey(document, bare)
        meanings = _meanings(document)
    except TextError as error:
        raise InputError(f"{source.place(error.offset)}: {error}{_reading(found, not name) if found else ''}") from None
    except RecursionError:
        raise InputError(f"{source.name}: its lists are nested too deeply") from None
    document.dialect = replace(
        document.dialect, substitutions=(*meanings, *dialect.substitutions), definitions=len(meanings)
    )
    if source.guessed:
        contents.notes.append(f"{source.name} is not UTF-8; it was read as Windows-1252")
    return document


def _meanings(document: Document) -> list[tuple[str, str]]:
    """The substitutions that the file itself gives."""
    try:
        found = [(q, canonical(text, document.dialect)) for q, text in document.block.meanings()]
        found = found[::-1] if document.block.version > 1 and by_name(document.block.format).defines_first else found
        found += [(q, canonical(text.encode(), Dialect(wrappers=()))) for q, text in document.contents.definitions]
    except TextError as error:
        raise TextError(f"in the definitions: {error}", document.block.start) from None
    return found + [(new, old) for old, new in document.block.renaming.atoms.items()]


def _wrappers_in(contents: Contents, dialect: Dialect) -> tuple[tuple[str, str], ...]:
    """A rule such as id den(x?) = 1/x is part of the notation, and no data. One for den[1] shows an indexed name."""
    names = tuple(name for name, _ in dialect.wrappers)
    own = [entry for entry in contents.entries if entry.key and str(entry.key[-1]).startswith(names)]
    indexed, rules = set(), set()
    for entry in own:
        if match := re.match(rf"({'|'.join(map(re.escape, names))})\s*([(\[].*)", str(entry.key[-1])):
            if re.fullmatch(r"\[[\d, ]+\]", match[2]):
                indexed.add(match[1])
            else:
                rules.add(entry)
    if rules and not contents.texts:
        contents.entries = [entry for entry in contents.entries if entry not in rules]
        contents.skipped += [Skipped(entry.start, entry.end) for entry in rules]
        contents.skipped.sort()
    return tuple(wrapper for wrapper in dialect.wrappers if wrapper[0] not in indexed or wrapper not in WRAPPERS)


def _survey(document: Document, bare: Iterable[str]) -> None:
    """What only the whole file tells of a name: whether it is a function, with which brackets, and which letter."""
    source, syntax, contents = document.source, document.format.syntax, document.contents
    if syntax == Syntax.FORM:
        return
    brackets = source.contains(b"[") if syntax == Syntax.MAPLE else False
    is_ascii = source.ascii and document.block.text.isascii()
    brackets = brackets or native.has_round_call(document.block.text if not document.block.end else b"")
    if is_ascii and not brackets and not any(map(native.has_round_call, source.chunks(overlap=256))):
        document.round_heads = AllBut() if syntax == Syntax.MAPLE else frozenset()
        return
    calls = Calls(document.dialect).read(" ".join(bare).encode())
    for index in range(len(document)):
        calls.read(document.content(index))
    for _, meaning in document.block.meanings():
        calls.read(meaning)
    document.dialect = calls.dialect(of_a_file=True)
    if not is_ascii:
        document.spellings = calls.spellings()
    if syntax == Syntax.MAPLE:
        document.round_heads = AllBut(calls.indexed())
    elif syntax == Syntax.PLAIN:
        document.round_heads = calls.functions()
    contents.notes += calls.notes(of_a_file=True)


def _recognise(source: Source, block: definitions.Block, start: int, dialect: Dialect) -> tuple[Format, list[str]]:
    length = _HEAD + (comments.end() - start if (comments := _COMMENTS.match(source.data, start)) else 0)
    head = b"".join(source.data[a:b] for a, b in block.outside(0, min(len(source), start + length + len(block.text))))
    for name, kind in dialect.wrappers:  # so that a user's wrappers tell as much as the usual ones
        head = head.replace(name.encode() + b"(", kind.encode() + b"(") if name != "Rational" else head
    sample = Sample(head, source, start)
    found = next(candidate for candidate in READABLE if candidate.recognises(sample))
    return found, [note for other in READABLE for note in other.doubts(sample)] if found.name == "plain" else []
