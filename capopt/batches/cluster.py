"""Running tasks on a Dask cluster."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from typing import Any

from capopt.batches.pools import WorkerPool
from capopt.batches.process import Workers
from capopt.batches.task import Reply, Task, versions
from capopt.railway.errors import InputError

_log = logging.getLogger("capopt")
_CONNECT_S = 15.0
_RECOUNT_S = 2.0

# One for each Dask worker. A solver that crashes or hangs there takes only a subprocess with it.
_WORKERS = Workers()


def run_on_worker(task: Task) -> Reply:
    """A result's hash names the versions that made it, so a worker must have those."""
    wanted = task.request.versions
    if differences := [
        f"{name} {own}, not {wanted.get(name)}"
        for name, own in versions().items()
        if own != wanted.get(name)
    ]:
        has = "; ".join(differences)
        return Reply(error=f"The worker has {has}. Install the same on every machine.")
    return _WORKERS.run(task)


class _Cluster:
    def __init__(self, client: Any, address: str, jobs: int | None) -> None:
        self._client, self._address, self._jobs = client, address, jobs
        self._executor = client.get_executor(pure=False)
        self._threads: int | None = None
        self._recount_at = 0.0

    def submit(self, task: Task) -> Future[Reply]:
        with self._connected():
            future: Future[Reply] = self._executor.submit(run_on_worker, task)
        return future

    def room(self) -> int:
        """Workers may join and leave at any time."""
        if time.monotonic() >= self._recount_at:
            with self._connected():
                threads = sum(self._client.nthreads().values())
            if threads == 0 and self._threads != 0:
                _log.warning("%s has no workers. Waiting for `dask worker`.", self._address)
            self._threads, self._recount_at = threads, time.monotonic() + _RECOUNT_S
        return self._jobs or max(2 * (self._threads or 0), 1)

    def collect(self, future: Future[Reply]) -> Reply:
        try:
            return future.result()
        except CancelledError:
            raise self._lost() from None
        except Exception as error:
            if self._client.status != "running":
                raise self._lost() from None
            return Reply(error=f"The cluster could not run it: {type(error).__name__}: {error}")

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise self._lost() from None
            raise

    def _lost(self) -> InputError:
        return InputError(
            f"the scheduler at {self._address} was lost. Finished results are kept; "
            "start it again, and the same command goes on where it stopped."
        )


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. Install the extra: capopt[cluster].") from None
    client: Any = distributed.Client
    try:
        return client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f'cannot reach a scheduler at "{address}": {error}. '
            "Give the address that `dask scheduler` prints, such as tcp://HOST:8786."
        ) from None


@contextmanager
def cluster_pool(address: str, jobs: int | None) -> Iterator[WorkerPool]:
    def mute(record: logging.LogRecord) -> bool:
        return record.exc_info is None

    client, dask_log = _connect(address), logging.getLogger("distributed.client")
    # Dask logs its own tracebacks when the scheduler goes away; our error says all that helps.
    dask_log.addFilter(mute)
    try:
        cluster = _Cluster(client, address, jobs)
        yield WorkerPool(cluster.submit, cluster.room, cluster.collect)
    finally:
        client.close()
        dask_log.removeFilter(mute)
