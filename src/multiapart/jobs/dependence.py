"""Which entries of some files are independent over the rationals, and how the others follow from them."""

import json
from collections.abc import Iterator, Sequence

from flint import fmpq

from multiapart._native import translated
from multiapart._record import replace
from multiapart.files.document import Document
from multiapart.files.sheet import Sheet
from multiapart.files.writer import without_blanks
from multiapart.jobs.common import second_prefix
from multiapart.jobs.plan import Job
from multiapart.results.notation import words_in
from multiapart.results.part import Part
from multiapart.shrinking.relations import all_relations

VERSION = 1


class Dependence:
    """Entries are counted from 0, through all the files. Each is one formula, or none if it is plainly zero."""

    def __init__(self, files: Sequence[tuple[Document, Job]]) -> None:
        self._files = files
        places = [(document, job, i) for document, job in files for i in range(len(document))]
        self._parts = {n: part for n, (_, job, i) in enumerate(places) for part in job.results.finished(i)}
        sequence = sorted(self._parts, key=lambda n: without_blanks(places[n][0].content(places[n][2])))
        with translated:
            found = all_relations([self._parts[n] for n in sequence])
        self.independent = sorted(n for j, n in enumerate(sequence) if j not in found)
        self.sums: list[dict[int, fmpq]] = [{} for _ in places]
        for j, n in enumerate(sequence):
            self.sums[n] = dict(sorted((sequence[i], c) for i, c in found.get(j, {j: fmpq(1)}).items()))

    def as_json(self) -> Iterator[bytes]:
        head = {"format": "multiapart relations", "version": VERSION, "independent": self.independent}
        yield json.dumps(head)[:-1].encode() + b',\n "entries": ['
        keys = ((document.source.name, key) for document, _ in self._files for key in document.canonical_keys())
        for n, ((name, key), multiples) in enumerate(zip(keys, self.sums, strict=True)):
            entry = {"key": key, "sum": {str(i): str(c) for i, c in multiples.items()}}
            yield f"{',' * (n > 0)}\n  {json.dumps(({'file': name} if self._files[1:] else {}) | entry)}".encode()
        yield b"]}\n"

    def in_names(self, sheet: Sheet) -> Sheet:
        """The one file, with a name for each independent entry."""
        ((document, job),) = self._files
        prefix = second_prefix("q", words_in(job.results.names) | document.other_words())
        names = {n: f"{prefix}{k}" for k, n in enumerate(self.independent, 1)}

        def parts(index: int) -> tuple[Part, ...]:
            multiples = self.sums[index]
            formula = "".join(f"{'+' * (c > 0)}{c}x{k}" for k, c in enumerate(multiples.values()))
            return (Part((), (), tuple(map(names.__getitem__, multiples)), formula.encode()),) if multiples else ()

        shared = {name: self._parts[n] for n, name in names.items()}
        return replace(sheet, parts=parts, abbreviate=True, abbreviations={}, shared=shared)
