"""Files in Python: read(), and what apart() and shrink() make of its documents."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from html import escape
from itertools import islice
from typing import Any, Generic, TypeVar

from multiapart._inputs import warn
from multiapart._origins import Made
from multiapart._record import replace
from multiapart._request import Request
from multiapart.errors import InputError, TextError
from multiapart.files import document as files
from multiapart.files import output
from multiapart.files.definitions import Definitions
from multiapart.files.sheet import Key
from multiapart.files.source import Source, from_path
from multiapart.jobs import writing
from multiapart.jobs.delivery import delivered, fitted
from multiapart.jobs.executors import Threads
from multiapart.jobs.opening import Opening, block_in
from multiapart.jobs.plan import Job, run
from multiapart.jobs.remarks import absent, passed_over
from multiapart.nested import Nested
from multiapart.results.sympy import Objects
from multiapart.text.expression import scan
from multiapart.text.writing import text_of

T = TypeVar("T", covariant=True)

_ROWS, _WIDTH = 8, 120  # of the table that shows it


class Document(Mapping[Any, T], Generic[T]):
    """The entries of a file by their keys: texts from read(), and results from apart() and shrink().

    A key is a name, the left side of a rule, a position counted from 0, or a tuple of those. Entries are fetched from
    the file or from the results only when they are asked for.
    """

    def __init__(
        self, source: Source, opening: Opening, request: Request | None = None, abbreviate: bool = False
    ) -> None:
        """Not for users: `read`, `apart` and `shrink` make these."""
        self._opening, self._request = opening, request
        self._jobs: dict[object, Job] = {}
        if request:
            self._file, self._plan = opening.planned(source, request.plan, request.planned)
            warn(absent(self._file, self._file.dialect, request.plan.options) + opening.notes(opening.dialect()))
            self._job = self._job_for(self._file, writing.Wanted(abbreviate=abbreviate), request)
            heads = self._file.round_heads
            self._made = Made(
                self._job, request.objects.by_name, heads if isinstance(heads, frozenset) else frozenset()
            )
        else:
            self._file = opening.document(source)
            warn([*self._file.contents.warnings, *self._file.contents.notes])

    def _job_for(self, file: files.Document, wanted: writing.Wanted, request: Request) -> Job:
        """A search depends on how its forms are written, and a conversion may need more entries than the file lists."""
        plan = fitted(self._plan, file, wanted)
        unwraps = file.dialect.unwraps and any(
            f"{w}[" in n for n in self._job.results.names for w, _ in file.dialect.wrappers
        )
        key = (
            plan.options.wish,
            unwraps,
            None if file.contents.entries == self._file.contents.entries else tuple(file.contents.entries),
        )
        if key not in self._jobs:
            with request.runner() as runner:
                self._jobs[key] = job = run(file, file.dialect, plan, runner)
            warn(job.notes if len(self._jobs) == 1 else ())
        return self._jobs[key]

    @property
    def format(self) -> str:
        return self._file.format.name

    @cached_property
    def _places(self) -> dict[Key, int]:
        """A key that comes again gets its count as a last step."""
        seen, places = Counter[Key](), {}
        for index, key in enumerate(self._file.canonical_keys()):
            seen[key] += 1
            steps = tuple(step if isinstance(step, int) else str(step) for step in key)
            places[steps if seen[key] == 1 else (*steps, f"#{seen[key]}")] = index
        return places

    def __len__(self) -> int:
        return len(self._file)

    def __iter__(self) -> Iterator[Any]:
        return (key[0] if len(key) == 1 else key for key in self._places)

    def _index(self, key: object) -> int | None:
        steps = tuple(key) if isinstance(key, tuple | list) else (key,)
        tight = tuple("".join(step.split()) if isinstance(step, str) else step for step in steps)
        return self._places.get(steps, self._places.get(tight))

    def __contains__(self, key: object) -> bool:
        return self._index(key) is not None

    def __getitem__(self, key: Any) -> T:
        if (index := self._index(key)) is None:
            raise KeyError(key)
        found: Any
        if self._request:
            found = Nested(self._made[index]) if self._plan.options.wish else self._made[index]
        else:
            try:
                found = text_of(scan(self._file.content(index), self._file.unwrapped().dialect))
            except TextError as error:
                raise InputError(f"{self._file.describe(index, error.offset)}: {error}") from None
        return found  # type: ignore[no-any-return]

    def write(
        self,
        path: str | os.PathLike[str],
        *,
        to: str | None = None,
        abbreviate: bool = False,
        name: str | None = None,
        definitions: str | os.PathLike[str] | None = None,
    ) -> None:
        """As the command does with -o, --to, --abbreviate, --name and --definitions.

        A document from read() is copied; or, for anything else, written with its denominators factored.
        """
        wanted, path = writing.Wanted(to, abbreviate, name), os.fspath(path)
        wanted.check()
        for own in (path, *([os.fspath(definitions)] if definitions else [])):
            output.check_writable(own)
        if definitions and output.same_file(path, os.fspath(definitions)):
            raise InputError(f"the definitions would overwrite {path}")
        if definitions and output.same_file(self._file.source.name, os.fspath(definitions)):
            raise InputError(f"the definitions would overwrite {self._file.source.name}")
        target = wanted.target(self._file)
        if not self._request and target == self.format and not abbreviate and not self._file.block.beside:
            output.save(path, self._file.source.chunks())
            return
        if not self._request:
            unsplit = derived(self, Request({"method": "none"}, Objects()))
            return unsplit.write(path, to=to, abbreviate=abbreviate, name=name, definitions=definitions)
        file, mapper, blocks = writing.prepared(self._file, target), Threads().map, list[Definitions]()
        job = replace(self._job_for(file, wanted, self._request), notes=[])
        needed = file.block.beside if definitions and os.path.isfile(definitions) else b""
        stays = bool(definitions and needed and block_in(from_path(definitions)).text == needed)
        sheet = delivered(job, file, wanted, mapper, beside_stays=stays)

        def takes_block(own: Definitions) -> bool:
            if not stays:
                blocks.append(own)
            elif own.text().encode() not in (needed, b""):
                job.notes.append(
                    f"{definitions} is left as the input needs it, and the new definitions stand in {path}"
                )
                return False
            return True

        pieces = writing.rendered(sheet, target, file, mapper, takes_block if definitions else None)
        warn([*(passed_over(file, True) if writing.converts(file, target) else ()), *job.notes, *sheet.warnings])
        saves = [(path, pieces)]
        if definitions and blocks and (abbreviate or blocks[0].text()):
            saves.append((os.fspath(definitions), [blocks[0].text().encode()]))
        for own, content in reversed(saves) if output.same_file(path, file.source.name) else saves:
            output.save(own, content)
        return None

    def _rows(self) -> list[tuple[str, str]]:
        texts = ((repr(key), " ".join(str(self[key])[: 4 * _WIDTH].split())) for key in islice(self, _ROWS))
        rows = [(key, text if len(text) <= _WIDTH else text[: _WIDTH - 4] + " ...") for key, text in texts]
        return rows + [("...", f"{len(self) - _ROWS:,} more")] * (len(self) > _ROWS)

    def __repr__(self) -> str:
        name = self._file.source.name
        return f"<Document {name}: {self.format}, {len(self):,} entr{'y' if len(self) == 1 else 'ies'}>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th>{escape(key)}</th><td style="text-align: left"><code>{escape(text)}</code></td></tr>'
            for key, text in self._rows()
        )
        return f"<table><caption>{escape(repr(self)[10:-1])}</caption>{rows}</table>"


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    wrappers: Mapping[str, str] | None = None,
    definitions: str | os.PathLike[str] | None = None,
) -> Document[str]:
    """A file of any format. The keywords are the command's --from, --wrapper and --definitions."""
    beside = None if definitions is None else block_in(from_path(definitions))
    return Document(from_path(path), Opening(format, list((wrappers or {}).items()), beside=beside))


def derived(document: Document[Any], request: Request, abbreviate: bool = False) -> Document[Any]:
    """From the same file, with the substitutions that the document has had, and any series."""
    if document._request and (series := document._plan.options.series):
        request = request.with_series(series)
    return Document(document._file.source, request.opening(document._opening), request, abbreviate)
