"""Getting the loops compiled without holding up a search, or outlasting its time limit.

Compiling cannot be interrupted, so another process does it, and leaves the result in numba's cache.
That process runs to its end even if this one stops first, or short runs would never benefit.
"""

import atexit
import importlib
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from capopt.solvers.repair.loops import annealing
from capopt.solvers.repair.loops.tables import Plan, directory

_SIGNATURE = "void(int64, int64)"
_POLL_S = 0.02


class _NotCachedError(Exception):
    pass


class _Refusal(event.Listener):
    """Numba announces a compilation only when it has found nothing in its cache."""

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"] is annealing.anneal_at:
            raise _NotCachedError

    def on_end(self, ended: event.Event) -> None:
        pass


class _Compiler:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._started = self._failed = False

    @property
    def busy(self) -> bool:
        """Another process is compiling."""
        return self._process is not None and self._process.poll() is None

    def ready(self) -> bool:
        """Whether `anneal` can run at once. If not, compiling begins, but only the first time."""
        with self._lock:
            if not (_entry().signatures or self.busy or self._failed):
                with suppress(_NotCachedError), event.install_listener("numba:compile", _Refusal()):
                    _entry().compile(_SIGNATURE)
                self._failed = self._started and not _entry().signatures
                if not (_entry().signatures or self._started):
                    self._started = True
                    with suppress(OSError):
                        self._start()
            return bool(_entry().signatures)

    def wait(self, enough: Callable[[], bool], *, or_compile: bool = False) -> None:
        """Until the other process has ended, or `enough`. With `or_compile`, this one makes up for
        its failure."""
        self.ready()
        while self.busy and not enough():
            time.sleep(_POLL_S)
        if or_compile and not enough():
            with self._lock:
                _entry().compile(_SIGNATURE)

    def _start(self) -> None:
        paths = [str(Path(__file__).parents[3]), *filter(None, sys.path)]
        variables = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
        if _entry().stats.cache_path is None:
            variables["NUMBA_CACHE_DIR"] = self._cache_for_this_run()
        quiet = subprocess.DEVNULL
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            env=variables,
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
        )

    def _cache_for_this_run(self) -> str:
        """Neither the package's folder nor the user's cache can be written."""
        folder = tempfile.mkdtemp(prefix="capopt-")
        settings: Any = numba.config
        before, settings.CACHE_DIR = settings.CACHE_DIR, folder
        importlib.reload(annealing)
        settings.CACHE_DIR = before
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        atexit.register(self._stop)
        return folder

    def _stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()


COMPILER = _Compiler()


def _entry() -> Any:
    return annealing.anneal_at


def anneal(plan: Plan, most_work: int) -> None:
    """Once the compiler is ready, this releases the GIL."""
    tables = directory(plan)
    _entry()(tables.ctypes.data, most_work)


def _compile_in_turn() -> None:
    """Of several processes that start at once, as in a batch, the later find the first's result."""
    with Path(_entry().stats.cache_path, "repair.lock").open("w") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        _entry().compile(_SIGNATURE)


if __name__ == "__main__":
    _compile_in_turn()
