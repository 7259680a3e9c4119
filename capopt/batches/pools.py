"""Where tasks run, and how the cores of this machine are shared out."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from capopt.batches.process import Workers
from capopt.batches.task import Reply, Task
from capopt.solvers.budget import available_cores

_log = logging.getLogger("capopt")


class WorkerPool(NamedTuple):
    """`room` is how many tasks to hand over at once, and `collect` reads a finished one.

    `interrupt` ends the searches early, where the pool can.
    """

    submit: Callable[[Task], Future[Reply]]
    room: Callable[[], int]
    collect: Callable[[Future[Reply]], Reply]
    interrupt: Callable[[], None] | None = None


def share_cores(tasks: int, jobs: int | None, workers: int | None) -> tuple[int, int]:
    """Instances at once, and search threads for each. Instances scale better, so they go first."""
    cores = available_cores()
    jobs = max(min(jobs or cores // (workers or 1), tasks), 1)
    workers = workers or max(cores // jobs, 1)
    if jobs * workers > cores:
        _log.warning(
            "--jobs %d with --workers %d wants %d cores, and there are %d. "
            "Each search will get less done in its time limit.",
            *(jobs, workers, jobs * workers, cores),
        )
    return jobs, workers


@contextmanager
def local_pool(jobs: int) -> Iterator[WorkerPool]:
    workers, threads = Workers(), ThreadPoolExecutor(jobs)
    try:
        yield WorkerPool(
            submit=lambda task: threads.submit(workers.run, task),
            # One task in hand for each worker keeps it busy while its last result is written.
            room=lambda: 2 * jobs,
            collect=Future.result,
            interrupt=workers.interrupt,
        )
    finally:
        workers.close()
        threads.shutdown(cancel_futures=True)
