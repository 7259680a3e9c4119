"""Worker processes that stay alive between instances, and whose death costs one instance.

They are plain subprocesses. With `multiprocessing`, one death breaks the whole pool, a user's
script would need a main guard, and a Dask worker could not start any.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from capopt.batches.task import Reply, Task

_START_S = 120.0
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class _Worker:
    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="capopt-", ignore_cleanup_errors=True)
        search_path = os.pathsep.join(str(Path(each).absolute()) for each in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "capopt.batches.worker", self._scratch.name],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **dict.fromkeys(_THREAD_LIMITS, "1"), "PYTHONPATH": search_path},
            # Ctrl-C is for the batch to handle, and a kill must reach an external solver too.
            start_new_session=True,
        )
        self._overran_s: float | None = None
        self._searching = False

    @property
    def alive(self) -> bool:
        return self._overran_s is None and self._process.poll() is None

    def run(self, task: Task) -> Reply:
        tasks, replies = self._process.stdin, self._process.stdout
        assert tasks and replies
        began, self._searching = time.monotonic(), False
        try:
            with self._killed_after(_START_S):
                pickle.dump(task, tasks)
                tasks.flush()
                pickle.load(replies)
            self._searching = True
            with self._killed_after(task.request.kill_after_s):
                outcome: Reply = pickle.load(replies)
        except (EOFError, OSError, pickle.UnpicklingError):
            return Reply(error=self._cause_of_death(), elapsed_s=time.monotonic() - began)
        return outcome

    def interrupt(self) -> None:
        if self._searching and os.name == "posix":
            self._process.send_signal(signal.SIGINT)
        else:
            self.kill()

    def kill(self) -> None:
        with suppress(OSError):
            if self._process.returncode is None and hasattr(os, "killpg"):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(OSError), self._process:
            self._process.wait()
        self._scratch.cleanup()

    @contextmanager
    def _killed_after(self, seconds: float) -> Iterator[None]:
        def overrun() -> None:
            self._overran_s = seconds
            self.kill()

        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), overrun)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def _cause_of_death(self) -> str:
        self.kill()
        code = self._process.wait()
        if self._overran_s is not None:
            return f"The run was past its time limit, and was stopped after {self._overran_s:g} s."
        if code >= 0:
            return f"The worker ended with exit code {code} before it answered."
        cause = f"The worker was killed by signal {-code} ({signal.strsignal(-code)})."
        return f"{cause} If memory ran out, use fewer --jobs." if code == -9 else cause


class Workers:
    """Starts a process for each thread that calls `run` at one time."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._closed = False

    def run(self, task: Task) -> Reply:
        try:
            worker = self._take()
        except OSError as error:
            return Reply(error=f"No worker could be started: {error}.")
        try:
            return worker.run(task)
        finally:
            with self._lock:
                self._busy.remove(worker)
                if worker.alive and not self._closed:
                    self._idle.append(worker)
                else:
                    worker.close()

    def interrupt(self) -> None:
        """Asks each search for its best answer so far, and starts no more."""
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.interrupt()

    def close(self) -> None:
        """Ends every process now. A call of `run` that is under way returns an error."""
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()
            while self._idle:
                self._idle.pop().close()

    def _take(self) -> _Worker:
        with self._lock:
            if self._closed:
                raise OSError("the batch has ended")
            while self._idle and not self._idle[-1].alive:
                self._idle.pop().close()
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy.add(worker)
            return worker
