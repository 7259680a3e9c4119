"""Taking each instance from pending to settled, a few at a time so that memory stays flat."""

import logging
import time
from collections.abc import Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from pathlib import Path

from capopt.batches.discovery import read_input
from capopt.batches.pools import WorkerPool
from capopt.batches.store import Store
from capopt.batches.task import Reply, Request, Task
from capopt.railway.errors import InputError
from capopt.results.batch import BatchProgress, OnBatchProgress, SummaryRow

_log = logging.getLogger("capopt")
_POLL_S = 0.5
_SALVAGE_S = 5.0
_SUMMARY_EVERY_S = 5.0

_Running = dict[Future[Reply], Task]


class BatchRun:
    def __init__(
        self,
        files: Mapping[str, str],
        request: Request,
        store: Store,
        on_progress: OnBatchProgress | None,
    ) -> None:
        self.request = request
        self.rows = {name: SummaryRow(name, "pending", question=request.question) for name in files}
        self._files, self._store, self._on_progress = files, store, on_progress
        self._settled = self._summarised = 0
        self._summary_due = 0.0

    @property
    def pending(self) -> list[str]:
        return [name for name, row in self.rows.items() if row.status == "pending"]

    def resume(self) -> None:
        """Settle all that needs no worker, and replace the summary of any earlier run."""
        for name in self._files:
            if (task := self._task(name)) and (row := self._store.reuse(task)):
                self._settle(row)
        self.summarise()

    def finish(self, pool: WorkerPool) -> None:
        running: _Running = {}
        try:
            self._feed(pool, running)
        except KeyboardInterrupt:
            self._salvage(pool, running)
            raise

    def _feed(self, pool: WorkerPool, running: _Running) -> None:
        waiting = self.pending[::-1]
        while waiting or running:
            while len(running) < pool.room() and waiting:
                if task := self._task(waiting.pop()):
                    running[pool.submit(task)] = task
            finished, _ = wait(running, _POLL_S, FIRST_COMPLETED)
            # A cancelled task ends the run, so the answers that came with it are stored first.
            for future in sorted(finished, key=lambda e: (e.cancelled(), running[e].instance)):
                self._keep(running.pop(future), pool.collect(future))
            if self._summarised < self._settled and time.monotonic() >= self._summary_due:
                self.summarise()

    def _salvage(self, pool: WorkerPool, running: _Running) -> None:
        """Store the best answers so far. A second Ctrl-C does not wait for them."""
        if pool.interrupt:
            pool.interrupt()
            wait(running, _SALVAGE_S)
        for future, task in running.items():
            came_back = future.done() and not future.cancelled() and not future.exception()
            if came_back and future.result().result_json:
                self._keep(task, future.result())

    def summarise(self) -> None:
        self._store.write_summary(self.rows.values())
        self._summarised, self._summary_due = self._settled, time.monotonic() + _SUMMARY_EVERY_S

    def _task(self, name: str) -> Task | None:
        """None if the file cannot be read, which settles its row."""
        try:
            return Task(name, read_input(Path(self._files[name])), self.request)
        except InputError as error:
            self._keep(Task(name, b"", self.request), Reply(error=f"{name}: {error.message}"))
            return None

    def _keep(self, task: Task, outcome: Reply) -> None:
        row = self._store.keep(task, outcome)
        name = task.instance
        for warning in outcome.warnings:
            _log.warning("%s", warning if warning.startswith(name) else f"{name}: {warning}")
        self._settle(row)

    def _settle(self, row: SummaryRow) -> None:
        self.rows[row.instance] = row
        self._settled += 1
        if self._on_progress:
            self._on_progress(BatchProgress(row, self._settled, len(self.rows)))
