"""A matrix with a row on each line and tabs between its cells."""

import re
from collections.abc import Iterator

from multiapart.errors import TextError
from multiapart.files.format import Contents, Entry, Habits, Sample
from multiapart.files.formats.plain import PlainNames
from multiapart.files.sheet import Piece, Sheet, rectangle
from multiapart.files.source import Source
from multiapart.files.walker import Walker
from multiapart.results.notation import Notation

# Between two cells. One blank before a name or a bracket is usual in a product too.
_GAP = rb"(?<=[\w)\]])(?: (?=[A-Za-z(])|[ \t]+\d|[ \t]+(?=[\w(])|[ \t]+[-+](?=\S)| *\t[ \t]*[-+])"


class Tsv(PlainNames):
    name = "tsv"

    def recognises(self, sample: Sample) -> bool:
        """By a tab on the first line that no operator bridges."""
        source = sample.source
        if sample.suffix == ".tsv":
            return True
        if any(sign in sample.code for sign in (b";", b"=", b"->")) or not source.contains(b"\t"):
            return False
        walker = Walker(source, self.syntax, sample.start)
        try:
            if walker.skip() in b"{[<*":
                return False
            end = source.line_end(walker.at)
            while walker.span("\t\n") and walker.sees(b"\t") and walker.at < end:
                if re.compile(rb"[\t ]+(?:[^-+*/^#\s]|[-+][^\s])").match(source.data, walker.at, end):
                    return True
        except TextError:
            pass
        return False

    def doubts(self, sample: Sample) -> list[str]:
        """Editors and terminals turn tabs into blanks."""
        lines = sample.code.strip().split(b"\n")[: -1 if len(sample.head) < len(sample.source) - sample.start else None]
        if not lines[1:] or any(sign in sample.code for sign in (b";", b"=", b",")):
            return []
        gaps: list[list[bytes]] = []
        for line in filter(bytes.strip, lines):
            gaps.append(re.findall(_GAP, line))
            if not gaps[-1] or len(gaps[-1]) != len(gaps[0]):
                return []
        if all(gap == b" " for own in gaps for gap in own):
            return []
        return ["each line is taken as one entry; if they are the rows of a matrix, part the cells with tabs alone"]

    def read(self, source: Source, start: int) -> Contents:
        walker, contents, width, row = Walker(source, self.syntax, start), Contents(), 0, 0
        indents: set[int] = set()
        while walker.skip():
            at, walker.at = walker.at, source.line_end(walker.at)
            cells = source.read(at, walker.at).partition(b"#")[0].rstrip().split(b"\t")
            indents.add(source.data[source.data.rfind(b"\n", 0, at) + 1 : at].count(b"\t"))
            if len(indents) > 1:
                raise TextError("this row or the one above begins with an empty cell; write 0", at)
            if (width := width or len(cells)) != len(cells):
                raise TextError(f"the first row has {width} cells, and this one has {len(cells)}", at)
            for column, cell in enumerate(cells):
                text = cell.strip()
                text = text[1:-1] if text[:1] == text[-1:] == b'"' else text  # as spreadsheets save some
                if not text:
                    raise TextError("this cell is empty; write 0, and one tab between cells", at)
                begin = at + cell.find(text)
                contents.entries.append(Entry((row, column), begin, begin + len(text)))
                at += len(cell) + 1
            row += 1
        return contents

    def notation(self, sheet: Sheet, original: Habits | None) -> Notation:
        return (original or self.habits(sheet)).notation(spaces=False)

    def compose(self, sheet: Sheet, notation: Notation) -> Iterator[Piece]:
        for row in rectangle(sheet, "A tab-separated file"):
            for column, index in enumerate(row, 1):
                yield from (index, "\t" if column < len(row) else "\n")
