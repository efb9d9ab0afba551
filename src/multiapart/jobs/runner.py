"""One pass over the entries of some files: the largest first, small ones in batches, and none that a checkpoint has."""

import errno
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, NamedTuple

from multiapart._native import translated
from multiapart._record import field, record, replace
from multiapart._vigil import OverLimit
from multiapart.entry.options import Task
from multiapart.entry.steps import Outcome, read
from multiapart.entry.workspace import Content
from multiapart.errors import CheckError, Error, InputError, RunError, TextError
from multiapart.jobs.entries import Entries
from multiapart.jobs.executors import Batch, Executor, Threads
from multiapart.jobs.progress import Progress
from multiapart.jobs.results import Results
from multiapart.results.check import Witness

if TYPE_CHECKING:
    from multiapart.jobs.checkpoint import Checkpoint

_BATCH_BYTES, _BATCH_ENTRIES = 1 << 16, 64
_SHORT = 1 << 12  # entries up to this size are compared, and each text is done once

Group = list[int]  # entries with the same text


class Pass(NamedTuple):
    """Over the entries of one file."""

    entries: Entries
    indices: Iterable[int]
    task: Task
    results: Results


@record
class Runner:
    executor: Executor = field(default_factory=Threads)
    checkpoint: "Checkpoint | None" = None
    progress: Progress = field(default_factory=Progress)
    keep_going: bool = False

    def run(self, *passes: Pass) -> None:
        states = [_State(own, self) for own in passes]
        waiting = sorted(
            ((s.entries.size(i), n, i) for n, s in enumerate(states) for i in s.unfinished), key=lambda w: -w[0]
        )
        if not waiting:
            return
        total = sum(size for size, _, _ in waiting)
        self.progress.start(sum(len(group) for s in states for group in s.unfinished.values()), total)
        with closing(self.executor.run(self._batches(states, waiting, total or 1))) as done:
            for batch, outcomes in done:
                state = states[batch.owner]
                for index, outcome in zip(batch.indices, outcomes, strict=True):
                    if isinstance(outcome, Outcome):
                        state.finish(index, outcome, save=True)
                    elif self.keep_going and isinstance(outcome, InputError | CheckError | OverLimit):
                        state.pass_through(index, outcome)
                    else:
                        done.close()
                        raise state.first_fault(index, outcome) from None
        self.progress.stop()

    def _batches(self, states: Sequence["_State"], waiting: list[tuple[int, int, int]], total: int) -> Iterator[Batch]:
        """Texts are read only as their batches are asked for."""
        enough = min(_BATCH_BYTES, total // (8 * self.executor.width))
        filling: dict[int, Batch] = {}
        for _, owner, index in waiting:
            if (state := states[owner]).resume(index):
                continue
            batch = filling.get(owner) or filling.setdefault(owner, Batch(state.task, owner, [], []))
            batch.indices.append(index)
            batch.contents.append(state.entries.content(index))
            if (size := sum(map(len, batch.contents))) >= enough or len(batch.contents) == _BATCH_ENTRIES:
                yield filling.pop(owner)._replace(share=size / total)
        yield from filling.values()


class _State:
    """Of one pass."""

    def __init__(self, own: Pass, runner: Runner) -> None:
        self.entries, indices, self.task, self._results = own
        self._checkpoint, self._progress = runner.checkpoint, runner.progress
        self.unfinished = {group[0]: group for group in _groups(self.entries, indices)}
        self._key_of = self._checkpoint.keys(self.task) if self._checkpoint else None
        self._keys: dict[int, str] = {}

    def resume(self, index: int) -> bool:
        if not self._checkpoint or not self._key_of:
            return False
        self._keys[index] = self._key_of(text := _text(self.entries, index))
        if (outcome := self._checkpoint.load(self._keys[index], text, self.task)) is not None:
            self._results.resumed += len(self.unfinished[index]) * (outcome.parts is not None)
            self.finish(index, outcome, save=False)
        return outcome is not None

    def finish(self, index: int, outcome: Outcome, save: bool) -> None:
        group, key = self.unfinished.pop(index), self._keys.pop(index, "")
        try:
            if self._checkpoint and save:
                self._checkpoint.save(key, outcome)
            self._results.add(group, outcome)
        except OSError as error:
            cause = "the disk is full" if error.errno in (errno.ENOSPC, errno.EDQUOT) else error.strerror
            raise RunError(f"{self.entries.describe(index)}: its result could not be stored: {cause}") from None
        self._progress.advance(len(group), self.entries.size(index))

    def pass_through(self, index: int, fault: Error) -> None:
        for same in (group := self.unfinished.pop(index)):
            self._results.failed[same] = str(self._located(same, fault)), _text(self.entries, same).decode()
        self._progress.advance(len(group), self.entries.size(index))

    def first_fault(self, index: int, fault: Error) -> Error:
        """Entries are not done in the file's order, but the fault that is reported should be its first."""
        for earlier in sorted(i for i in self.unfinished if i < index and isinstance(fault, InputError)):
            try:
                with translated:
                    Witness(read(self.entries.content(earlier), self.task), self.task.seed)
            except InputError as error:
                return self._located(earlier, error)
        return self._located(index, fault)

    def _located(self, index: int, error: Error) -> Error:
        entries, dialect = self.entries, self.task.dialect
        if not isinstance(error, TextError):
            return type(error)(f"{entries.describe(index)}: {error}")
        substituted = (
            "by zero" in str(error) and len(dialect.substitutions) > dialect.definitions and self._is_sound(index)
        )
        cause = f"{error}{'; the substitution makes this denominator vanish' * substituted}"
        return InputError(f"{entries.describe(index, error.offset)}: {cause}{entries.reading}")

    def _is_sound(self, index: int) -> bool:
        """Without the user's substitutions."""
        dialect = self.task.dialect
        as_given = Task(replace(dialect, substitutions=dialect.substitutions[: dialect.definitions]))
        try:
            Witness(read(self.entries.content(index), as_given), self.task.seed)
        except InputError:
            return False
        return True


def _text(entries: Entries, index: int) -> bytes:
    if not isinstance(content := entries.content(index), bytes):
        raise TypeError("only text can be stored or passed through")
    return content


def _groups(entries: Entries, indices: Iterable[int]) -> list[Group]:
    found: dict[Content | int, Group] = {}
    for index in indices:
        found.setdefault(entries.content(index) if entries.size(index) <= _SHORT else index, []).append(index)
    return list(found.values())
