"""The marked block in which a file that we wrote says what its abbreviations and changed names stand for.

Version 2 has records of changed functions, and a list with which the other program undoes the changes. Its meanings
may use each other. A block that needs none of this is written as version 1.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from multiapart._record import record, replace
from multiapart.errors import InputError, TextError
from multiapart.files.format import Format
from multiapart.files.renaming import Renaming
from multiapart.files.sheet import Sheet
from multiapart.files.source import CHUNK, Source
from multiapart.text.names import Call
from multiapart.text.symbols import is_function

VERSION = 2

_BEGIN = re.compile(rb"multiapart definitions (\d+), (\w+)")
_END = b"end of multiapart definitions"
_MEANING = rb'(?m)^[^\w\n]*(?:id )?(\w+) (?:=|->) (?!")(.*?)(?:[,;]| \*\))?[ \t]*$'
_RECORDS = {
    1: r"(?m)^[^\w\n]*(\w+)() stands for (\[[^]\n]*\]|\S+)",
    2: r"(?m)^[^\w\n]*([^\W\d][\w$]*)(\[[#,]*\])? stands for (.*?)(?: \*\))?[ \t]*$",
}
_UNSAFE = r"%|\n|(?<=\()\*|\*(?=\))|(?<=multiapart) "  # in a comment; written as in an address, %2A


class Block(NamedTuple):
    """One that stands in another file has a text but no extent."""

    start: int = 0
    end: int = 0
    format: str | None = None
    text: bytes = b""
    renaming: Renaming = Renaming()
    version: int = 1

    @property
    def beside(self) -> bytes:
        """Its text, if it stands in another file."""
        return b"" if self.end else self.text

    def meanings(self) -> list[tuple[str, bytes]]:
        found = re.findall(_MEANING, self.text) if self.text else []
        return [(q.decode(), text) for q, text in found if text != b"{"]

    def is_used_by(self, source: Source) -> bool:
        """Whether another text has any of the abbreviations."""
        names = {q.encode() for q, _ in self.meanings()}
        pattern = re.compile(rb"(?<![\w$])(?:%b)\d+(?!\w)" % b"|".join({q.rstrip(b"0123456789") for q in names}))
        return bool(names) and any(match[0] in names for match in pattern.finditer(source.data))

    def outside(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """What is left of a range without this block."""
        return ((a, b) for a, b in ((start, min(end, self.start)), (max(start, self.end), end)) if a < b)


def find(source: Source) -> Block:
    """Looks near both ends of the file."""
    data = source.data
    begin = _BEGIN.search(data, 0, CHUNK)
    if not begin and data.find(b"multiapart definitions", max(CHUNK, len(source) - CHUNK)) >= 0:
        begin = _BEGIN.search(data, CHUNK - 100)
    if not begin:
        return Block()
    if len(begin[1]) > 9 or (version := int(begin[1])) not in _RECORDS:
        raise TextError(
            f"these definitions have version {begin[1][:9].decode()}, which needs a newer multiapart", begin.start()
        )
    if (last := data.find(_END, begin.end())) < 0:
        raise TextError("these definitions have no end; is the file cut short?", begin.start())
    if any(_END in chunk for chunk in source.chunks(last + 1, overlap=len(_END))):
        raise TextError("a second block of definitions follows this one; decompose the joined files one by one", last)
    start, end = data.rfind(b"\n", 0, begin.start()) + 1, min(len(source), source.line_end(last) + 1)
    return Block(start, end, begin[2].decode(), data[start:end], _renaming(data[start:end].decode(), version), version)


def _renaming(text: str, version: int) -> Renaming:
    out = Renaming()
    for new, arguments, true in re.findall(_RECORDS[version], text):
        old = re.sub("%(0A|2[05A])", lambda code: chr(int(code[1], 16)), true) if version > 1 else true
        if arguments:
            head, bracket, shape = re.sub(r"(?<!\\)\[", "\0", old, count=1).partition("\0")
            out.calls[Call(head, "[" * len(bracket) + shape)] = new
        else:
            (out.atoms if is_function(old) else out.words)[old] = new
    out.heads = out.words if version == 1 else {}
    return out


@record
class Definitions:
    """What a block is to say."""

    target: Format
    sheet: Sheet
    meanings: dict[str, str]  # each uses only those before it
    renaming: Renaming
    declarations: list[str] | None  # None for a place inside a statement
    has_shared: bool = False

    def apart(self) -> "Definitions":
        """For a file of their own."""
        empty = Sheet([], lambda _: (), {}, (), prefix=self.sheet.prefix, definitions_apart=True)
        return replace(self, sheet=empty, declarations=self.declarations or [])

    def join(self, other: "Definitions") -> None:
        """Takes in those of another file, which has the same numbering."""
        known = dict(self.renaming.pairs())
        for new, old in other.renaming.pairs():
            if known.get(new, old) != old:
                raise InputError(f"{new} stands for {old} here, and for {known[new]} in another file of the job")
        for kind in ("words", "heads", "calls", "atoms"):
            getattr(self.renaming, kind).update(getattr(other.renaming, kind))
        self.meanings |= {name: text for name, text in other.meanings.items() if name not in self.meanings}
        self.declarations = list(dict.fromkeys((*(self.declarations or ()), *(other.declarations or ()))))
        self.has_shared |= other.has_shared

    def text(self) -> str:
        """With nothing to define, just the declarations."""
        target, meanings, renaming, declarations = self.target, self.meanings, self.renaming, self.declarations
        if not meanings and not renaming:
            return "".join(f"{line}\n" for line in declarations or ())
        version = VERSION if (renaming or self.has_shared) and not renaming.heads else 1
        remark = "{}".join(target.comment).format
        lines = [remark(f"multiapart definitions {version}, {target.name}")]
        for new, old in renaming.pairs():
            safe = re.sub(_UNSAFE, lambda sign: f"%{ord(sign[0]):02X}", old) if version > 1 else old
            lines.append(remark(f"{new} stands for {safe}"))
        lines += [remark(target.expands.format(self.sheet.prefix))] if self.has_shared and target.expands else []
        if self.has_shared and not target.defines_first:
            meanings = dict(reversed(meanings.items()))
        lines += target.definitions(meanings, self.sheet, declarations) if meanings else declarations or ()
        lines += (
            target.true_names(renaming, self.sheet) if version > 1 and renaming and declarations is not None else ()
        )
        return "\n".join([*lines, remark(_END.decode()), ""])
