"""Many entries at once: threads or a cluster, checkpoints, and progress."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from multiapart.jobs.executors import Threads
from multiapart.jobs.progress import Progress
from multiapart.jobs.runner import Runner


@contextmanager
def runner_for(
    jobs: int | None,
    scheduler: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    keep_going: bool = False,
) -> Iterator[Runner]:
    """On threads, or on the cluster behind a scheduler's address or a Dask client."""
    runner = Runner(Threads(jobs), None, progress or Progress(), keep_going)
    with ExitStack() as stack:
        stack.callback(runner.progress.stop)
        if checkpoint is not None:
            from multiapart.jobs.checkpoint import Checkpoint

            runner.checkpoint = Checkpoint(checkpoint)
        if scheduler is not None:
            from multiapart.jobs.cluster import Cluster, connected

            runner.executor = Cluster(
                stack.enter_context(connected(scheduler)) if isinstance(scheduler, str) else scheduler
            )
        yield runner
