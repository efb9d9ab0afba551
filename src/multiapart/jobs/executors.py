"""Where batches of entries are worked on. The kernel releases the GIL, so on one machine threads will do."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import chain, islice
from math import ceil
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeAlias, TypeVar

from multiapart._native import native, poll
from multiapart._threads import begin_thread
from multiapart._vigil import Vigil
from multiapart.entry.options import Task
from multiapart.entry.steps import Outcome, decompose
from multiapart.entry.workspace import Content, Workspace
from multiapart.errors import Error, InputError, RunError

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor

T = TypeVar("T")
R = TypeVar("R")

_GRANTS = ("SLURM_CPUS_PER_TASK", "NSLOTS", "PBS_NUM_PPN", "NCPUS", "LSB_DJOB_NUMPROC", "PYTHON_CPU_COUNT")


class Batch(NamedTuple):
    task: Task
    owner: int  # the number of its file
    indices: list[int]
    contents: list[Content]
    share: float = 0  # of the whole pass


Done: TypeAlias = Generator[tuple[Batch, list[Outcome | Error]], None, None]


class Executor(Protocol):
    @property
    def width(self) -> int: ...
    def run(self, batches: Iterator[Batch]) -> Done: ...


def granted_cores() -> int:
    """What the affinity mask, the container and the batch system leave to this process."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    names = (*_GRANTS, "OMP_NUM_THREADS") if "_CONDOR_SLOT" in os.environ else _GRANTS  # HTCondor has no other
    limits += [int(value) for name in names if (value := os.environ.get(name, "")).isdecimal() and int(value)]
    with suppress(OSError, ValueError), open("/sys/fs/cgroup/cpu.max", encoding="ascii") as file:
        quota, period = map(int, file.read().split())
        limits.append(ceil(quota / period))
    return min(limits)


def _outcome(content: Content, task: Task, workspace: Workspace, threads: int) -> Outcome:
    if task.options.roots:
        from multiapart.entry.roots import with_roots

        return with_roots(content, task, task.options.roots, workspace, threads)
    if task.options.wish and not task.poles_only:
        from multiapart.entry.short import shrink

        return shrink(content, task, workspace, task.options.wish)
    return decompose(content, task, workspace, threads)


def work(batch: Batch, workspace: Workspace, threads: int = 1) -> list[Outcome | Error]:
    out: list[Outcome | Error] = []
    for index, content in zip(batch.indices, batch.contents, strict=True):
        poll()
        native.take_gauge()  # what an earlier entry has left there
        try:
            with Vigil(index + 1, len(content), batch.task.options.allowance):
                out.append(_outcome(content, batch.task, workspace, threads))
        except Error as error:
            out.append(error.with_traceback(None))
        except MemoryError:
            out.append(RunError("there is not enough memory for this entry; fewer --jobs need less"))
    return out


@contextmanager
def _pool(threads: int) -> Iterator["ThreadPoolExecutor"]:
    """A pool whose running work is stopped when the block is left."""
    from concurrent.futures import ThreadPoolExecutor  # slow to import

    stop = threading.Event()
    pool = ThreadPoolExecutor(threads, initializer=begin_thread, initargs=(stop,))
    try:
        yield pool
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _head(items: Iterator[T]) -> tuple[list[T], bool]:
    first = list(islice(items, 2))
    return first, len(first) == 2


class Threads:
    def __init__(self, width: int | None = None, workspace: Workspace | None = None) -> None:
        if width is not None and width < 1:
            raise InputError("the number of jobs must be at least 1")
        self.width = width or granted_cores()
        self._workspace = cache(lambda seed, listed: workspace or Workspace.for_task(Task(listed=listed, seed=seed)))

    def run(self, batches: Iterator[Batch]) -> Done:
        def do(batch: Batch) -> tuple[Batch, list[Outcome | Error]]:
            workspace = self._workspace(batch.task.seed, batch.task.listed)
            threads = max(1, round(batch.share * self.width))  # a huge entry gets its share of them
            return batch._replace(contents=[]), work(batch, workspace, threads)

        first, several = _head(batches) if self.width > 1 else ([], False)
        for batch in first[:1]:
            self._workspace(batch.task.seed, batch.task.listed)  # or each thread might make its own
        if not several:
            yield from map(do, chain(first, batches))
            return
        from concurrent.futures import FIRST_COMPLETED, wait

        with _pool(self.width) as pool:
            running = {pool.submit(do, batch) for batch in first}
            del first
            while running:
                running |= {pool.submit(do, batch) for batch in islice(batches, 2 * self.width - len(running))}
                done, running = wait(running, return_when=FIRST_COMPLETED)
                running |= {pool.submit(do, batch) for batch in islice(batches, len(done))}
                yield from (future.result() for future in done)

    def map(self, function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        """In order, and never far ahead of the consumer."""
        rest = iter(items)
        first, several = _head(rest)
        if self.width == 1 or not several:
            yield from map(function, chain(first, rest))
            return
        with _pool(self.width) as pool:
            running: deque[Future[R]] = deque()
            for item in chain(first, rest):
                running.append(pool.submit(function, item))
                if len(running) > 2 * self.width:
                    yield running.popleft().result()
            yield from (future.result() for future in running)
