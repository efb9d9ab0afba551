"""Results into text: in the place of the entries that they came from, or as a new file."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from multiapart._record import replace
from multiapart.errors import InputError, TextError
from multiapart.files.definitions import Definitions
from multiapart.files.document import Document
from multiapart.files.format import Format
from multiapart.files.renaming import Renaming, renaming_for
from multiapart.files.sheet import Name, Piece, Sheet
from multiapart.polynomials.polynomial import variables_in
from multiapart.results.notation import Notation, words_in
from multiapart.text.expression import Dialect, Syntax, scan

_AS_A_SUM = bytes.maketrans(b"{},", b"()+")
_UNCOUNTED = b" \t\n\r\f\v" + bytes(range(128, 192))

TakesBlock: TypeAlias = Callable[[Definitions], bool]
Mapper: TypeAlias = Callable[[Callable[[list[Piece]], bytes], Iterable[list[Piece]]], Iterator[bytes]]


def write(
    sheet: Sheet,
    target: Format,
    original: Document | None = None,
    mapper: Mapper = map,
    takes_block: TakesBlock | None = None,
) -> Iterator[bytes]:
    """The file in pieces. Any fault of the conversion is raised before the first.

    `takes_block` is offered the block of definitions for a file of its own, and tells whether it is to be left out.
    """
    if original and sheet.unchanged:
        return original.source.chunks()
    if original:
        check_meaning(original, target, sheet)
    is_alike = original and original.spellings and original.format.syntax == target.syntax
    same_letters = original.habits.characters if original and is_alike else {}
    if original and not is_in_place(original, target):
        sheet, original = replace(sheet, anew=original.anew()), None
    notation = sheet.with_roots(target.notation(sheet, original.habits if original else None))
    if same_letters and target.syntax == Syntax.MATHEMATICA:
        notation = replace(notation, characters=same_letters)
    abbreviations = sheet.abbreviations if sheet.abbreviate or target.always_abbreviated else None
    block = ""
    if not target.self_contained:
        taken = (*sheet.own_names(), f"{sheet.prefix}Rules", f"{sheet.prefix}Names")
        renaming = (
            original.block.renaming
            if original
            else renaming_for(target, sheet.syntax, sheet.texts() | sheet.other_texts, taken)
        )
        notation = _with_names(notation, renaming, target)
        meanings = {} if abbreviations is None else sheet.meanings(notation)
        declarations = _declarations(sheet, target, original, notation)
        own = Definitions(target, sheet, meanings, renaming, declarations, bool(sheet.shared))
        block = "" if takes_block and takes_block(own.apart()) else own.text()
    pieces = _in_place(original, block) if original else [target.header, *target.compose(sheet, notation)]
    if isinstance(pieces, list):
        pieces.insert(len(pieces) if target.definitions_last else 1, block)

    in_sums = sheet.tabular and not original and not target.self_contained
    has_names = any(type(key[0]) is Name for key in sheet.keys if key)
    framed = str if in_sums else target.framed

    def in_context(index: int, value: str) -> str:
        if original is None:
            return value
        start = original.contents.entries[index].start
        if start in original.contents.factors:
            value = f"({value})"
        if value[0] in "-(" and start in original.contents.indented and target.syntax == Syntax.MAPLE:
            return f"1*({value})"  # even a bracket would continue the line above
        if value[0] == "-":
            return f"({value})" if start in original.contents.indented else value
        return f"+ {value}" if start in original.contents.signed else value

    def spelt(piece: Piece) -> bytes:
        if not isinstance(piece, int):
            return piece if isinstance(piece, bytes) else piece.encode()
        if not (parts := sheet.parts(piece)):
            return shorter(piece, framed(in_context(piece, "0")).encode())
        if isinstance(parts, str):
            return (parts if original else target.verbatim(parts)).encode()
        value = (
            notation.value(parts, abbreviations) if original else target.value(parts, sheet, notation, abbreviations)
        )
        key = sheet.keys[piece]
        value = target.as_statement(value) if not key or (has_names and type(key[0]) is int and not key[1:]) else value
        return shorter(piece, framed(in_context(piece, value)).encode())

    def shorter(index: int, text: bytes) -> bytes:
        if original is None or not sheet.never_longer:
            return text
        own = original.source.read(*original.contents.entries[index][1:])
        best = min(own, text, key=lambda t: (without_blanks(t), len(t)))
        return best if best is own or _keeps_indices_clear(text, original.dialect) else own

    return mapper(lambda some: b"".join(map(spelt, some)), _groups(pieces, sheet.weight))


def _keeps_indices_clear(text: bytes, dialect: Dialect) -> bool:
    """New brackets may make a name look like an index that is contracted twice."""
    try:
        if dialect.indices and re.search(rb"\w\(", text):
            scan(text, dialect)
    except TextError:
        return False
    return True


def without_blanks(text: bytes) -> int:
    """Its size in characters."""
    return len(text.translate(None, _UNCOUNTED))


def is_in_place(original: Document, target: Format) -> bool:
    return original.format is target and not target.self_contained


def _with_names(notation: Notation, renaming: Renaming, target: Format) -> Notation:
    return replace(
        notation,
        renamed={**notation.renamed, **renaming.words},
        heads={**notation.heads, **renaming.heads},
        calls=renaming.calls,
        atoms=renaming.atoms,
        home=target.syntax,
    )


def _declarations(sheet: Sheet, target: Format, original: Document | None, notation: Notation) -> list[str] | None:
    if original is None:
        return target.declarations(sheet, notation)
    if original.contents.statement is None:
        return None
    return target.declarations_in(original.block.text.decode(), dict(original.block.meanings()))


def check_meaning(original: Document, target: Format, sheet: Sheet) -> None:
    """Refuses what would mean something else in the target, or with abbreviations."""
    converts, abbreviates = not is_in_place(original, target), sheet.abbreviate and not target.self_contained
    for offset, what, any_values, in_keys in original.contents.bonds:
        if (converts and not (in_keys and target.self_contained)) or (abbreviates and not any_values):
            cannot = "be converted" if converts else "be abbreviated"
            raise InputError(
                f"{original.source.place(offset)}: {what} is not evaluated, so its entries cannot {cannot}"
                + original.reading
            )
    if target.self_contained:
        return
    translates = target.syntax not in (original.format.syntax, Syntax.PLAIN)
    patterns = original.patterns() if translates or abbreviates else set()
    if patterns and translates:
        raise InputError(
            f"the rules have wildcards, such as {min(patterns)}, which cannot be converted to {target.name}"
        )
    if converts and target.name != "latex":
        _check_left_sides(original, sheet)
    if not abbreviates:
        return
    hidden = words_in(variables_in(sheet.abbreviations))
    if inside := patterns & hidden:
        raise InputError(
            f"a denominator has the wildcard {min(inside)}, which means nothing outside its rule; do not abbreviate"
        )
    assigned = Counter(
        str(e.key[0]).rstrip("+-*/^ ")
        for e in original.contents.entries
        if len(e.key) == 1 and isinstance(e.key[0], Name)
    )
    if changing := sorted(name for name in hidden if assigned[name] > 1):
        raise InputError(f"a denominator has {changing[0]}, which is assigned more than once; do not abbreviate")
    if any(name.startswith(("replace_[", '$Form["replace_(')) for name in sheet.symbols):
        raise InputError("replace_ would not reach the abbreviated denominators; do not abbreviate")


def _check_left_sides(original: Document, sheet: Sheet) -> None:
    """In place they are only copied, and can be any text."""
    usual = re.compile(r'\w+\??(\[[-\d,]*\])?|"[^"]*"')
    for step in dict.fromkeys(step for key in sheet.keys for step in key if isinstance(step, str)):
        try:
            if not usual.fullmatch(step):
                listed = step[:1] == "{" and "[" not in step
                names = scan(step.encode().translate(_AS_A_SUM if listed else None), Dialect(wrappers=())).names
                if isinstance(step, Name) and names != [step] and (len(names) != 1 or "[" not in step):
                    raise TextError("it is no name")
        except TextError as error:
            place = original.describe(next(n for n, key in enumerate(sheet.keys) if step in key))
            raise InputError(f"{place}: its left side cannot be converted: {error}{original.reading}") from None


def _groups(pieces: Iterable[Piece], weight: Callable[[int], int]) -> Iterator[list[Piece]]:
    group: list[Piece] = []
    total = 0
    for piece in pieces:
        group.append(piece)
        total += weight(piece) + 200 if isinstance(piece, int) else len(piece)
        if total > 1 << 18:
            yield group
            group, total = [], 0
    yield group


def _in_place(original: Document, block: str) -> Iterator[Piece]:
    """The original with its entries replaced, and with the new definitions instead of any old ones."""
    source, written = original.source, bool(block)
    place = len(source) if original.format.definitions_last else original.contents.statement or 0
    place = original.block.start if original.block.end else place
    for index, (start, end) in enumerate(original.between_entries()):
        for a, b in ((start, place), (place, end)) if block and start <= place <= end else ((start, end),):
            yield from (chunk for span in original.block.outside(a, b) for chunk in source.chunks(*span))
            if block and b == place:
                yield "\n" * (place > 0 and source.data[place - 1 : place] != b"\n") + block
                block = ""
        if index < len(original) and original.size(index):
            yield index
    if source.data[-1:] != b"\n" and (place < len(source) or not written):
        yield "\n"
