"""The files that a job writes: its result, the block of definitions, and the statistics."""

from collections.abc import Iterable

from multiapart.cli.messages import say
from multiapart.cli.streams import check_output
from multiapart.errors import InputError
from multiapart.files.definitions import Definitions
from multiapart.files.document import Document
from multiapart.files.output import save
from multiapart.jobs import writing
from multiapart.jobs.common import Common


def check_outputs(
    given: str | None, others: Iterable[str | None], output: str | None, definitions: str | None, stats: str | None
) -> None:
    """None may replace another, or a file that is read; only the result may take the place of the input."""
    others, result = list(others), "/dev/stdout" if output in (None, "-") else output
    check_output(output, others)
    check_output(definitions, [given, *others, result], "--definitions")
    check_output(stats, [given, *others, result, definitions], "--stats")


class DefinitionsFile:
    """--definitions. Those that an input needs are never replaced, since other files may need them too."""

    def __init__(self, path: str | None) -> None:
        self._path, self._is_needed, self.size = path, False, 0
        self._own: Definitions | None = None
        self._saved: str | None = None
        self.common: Common | None = None

    def survey(self, documents: Iterable[Document], wanted: writing.Wanted, prefix: str | None) -> None:
        """Before several files are written."""
        if not self._path or wanted.to in (*writing.CODE, "json", "latex"):
            return
        common, formats = Common(), {}
        for document in documents:
            formats[target := wanted.target(document)] = document.source.name
            self._is_needed |= bool(document.block.beside)
            common.meet(document, writing.converts(document, target))
        if self._is_needed:
            say(f"{self._path} is left as the inputs need it, and the new definitions stand in each output")
        elif len(formats) > 1:
            (a, first), (b, second), *_ = formats.items()
            raise InputError(
                f"one file of definitions needs one format, but {first} is {a} and {second} is {b}; use --to"
            )
        else:
            notes = common.settle(prefix)
            say(*notes if wanted.abbreviate else ())
            self.common = common

    def takes(self, document: Document, own: Definitions) -> bool:
        if self.common or self._is_needed:
            return bool(self.common and self.common.take(own))
        if not (needed := document.block.beside):
            self._own = own
        elif (block := own.text()) and block.encode() != needed:
            say(f"{self._path} is left as the input needs it, and the new definitions stand in the output")
            return False
        return True

    def save(self, even_if_empty: bool) -> None:
        """Those that have been taken so far."""
        own = self.common.definitions if self.common else self._own
        block = own.text() if own else ""
        if self._path and own and (block or even_if_empty) and block != self._saved:
            self.size, self._saved = save(self._path, [block.encode()]), block
