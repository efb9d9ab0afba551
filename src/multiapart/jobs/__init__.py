"""Many entries at once: threads or a cluster, checkpoints, and progress."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any

from multiapart.jobs.executors import Executor, Threads


def executor_for(jobs: int | None, scheduler: Any) -> AbstractContextManager[Executor]:
    """Threads, or the cluster behind a scheduler's address or a Dask client."""
    if scheduler is None:
        return nullcontext(Threads(jobs))
    from multiapart.jobs import cluster

    return cluster.connected(scheduler) if isinstance(scheduler, str) else nullcontext(cluster.Cluster(scheduler))
