"""Many files as one job. They are taken a group at a time, so that memory does not grow with their number."""

import os
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from multiapart._record import replace
from multiapart.cli.messages import say
from multiapart.cli.options import Input
from multiapart.errors import InputError
from multiapart.files.document import Document
from multiapart.ideal.catalogue import Catalogue
from multiapart.jobs.plan import Job, Plan, Work, completed, run, run_together, seed_of
from multiapart.jobs.progress import Overall
from multiapart.jobs.runner import Runner
from multiapart.polynomials.polynomial import Polynomial

_GROUP_FILES, _GROUP_BYTES = 16, 4 << 20  # for each thread
_MOST_OPEN = 200  # files in all, since each may hold a descriptor
_POLES = 4  # the pass that finds them is taken to be this many times quicker than the other

Opener = Callable[[Input, bool], tuple[Document, Plan]]
"""Reads a file, quietly or not."""


class Finished(NamedTuple):
    number: int  # of the file
    document: Document
    job: Job


class Calculation:
    def __init__(self, inputs: Sequence[Input], opener: Opener, keep_going: bool) -> None:
        self._inputs, self._opener, self._keep_going = inputs, opener, keep_going
        self._sizes = [os.path.getsize(i.file) if i.file and os.path.isfile(i.file) else 0 for i in inputs]
        self.bad: set[int] = set()
        self._seed = b""

    def give_up(self, number: int, error: InputError) -> None:
        """On one file, or on the whole job."""
        if not self._keep_going or len(self._inputs) == 1:
            raise error
        self.bad.add(number)
        say(str(error), kind="left out: ")

    def opened(self, quiet: bool) -> Iterator[tuple[int, Document, Plan]]:
        for number, given in enumerate(self._inputs):
            try:
                found = None if number in self.bad else self._opener(given, quiet)
            except InputError as error:
                self.give_up(number, error)
            else:
                yield from [(number, *found)] if found else ()

    def finished(self, runner: Runner, plan: Plan) -> Iterator[Finished]:
        """In the sequence of the files. The plan is theirs, apart from what depends on each."""
        if len(self._inputs) == 1:
            ((_, document, plan),) = self.opened(False)
            yield Finished(0, document, run(document, document.dialect, plan, runner))
            return
        weight = sum(self._sizes) * (_POLES + plan.is_global)
        progress, known = Overall(runner.progress, len(self._inputs), weight), None
        runner = replace(runner, progress=progress)
        if plan.is_global:
            poles = set[Polynomial]()
            for done in self._pass(runner, progress, None, poles_only=True):
                poles |= done.job.results.poles
            known = completed(poles, plan)
        for done in self._pass(runner, progress, known, poles_only=False):
            yield done
            progress.finish_file()

    def _pass(self, runner: Runner, progress: Overall, known: Catalogue | None, poles_only: bool) -> Iterator[Finished]:
        group: list[tuple[int, Document, Plan]] = []

        def worked() -> Iterator[Finished]:
            works = [
                Work(d, d.dialect, replace(plan, poles_only=plan.poles_only or poles_only)) for _, d, plan in group
            ]
            progress.expect(sum(self._sizes[number] for number, _, _ in group) * (1 if poles_only else _POLES))
            self._seed = self._seed or seed_of(works[0].entries)
            jobs = run_together(works, runner, self._seed, known)
            del works
            while group:
                yield Finished(*group.pop(0)[:2], jobs.pop(0))

        for opened in self.opened(quiet=poles_only):
            group.append(opened)
            width, size = runner.executor.width, sum(len(document.source) for _, document, _ in group)
            if len(group) >= min(_GROUP_FILES * width, _MOST_OPEN) or size >= _GROUP_BYTES * width:
                yield from worked()
        yield from worked() if group else ()
