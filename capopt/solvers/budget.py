"""How long a search may go on, on how many cores, and how it is stopped."""

import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TypeVar

from capopt.railway.errors import InputError
from capopt.railway.progress import OnProgress, Progress

_T = TypeVar("_T")
_POLL_S = 0.02
_MOMENT_S = 0.5
_OVERTIME_S = 1.0


class OutOfTimeError(Exception):
    """Leaves work that is of no use unless it is finished."""


@dataclass
class _Meter:
    """What all slices of one budget share."""

    deterministic: bool
    ends_s: float
    started: float = field(default_factory=time.monotonic)
    work_s: float = 0.0
    interrupted: bool = False

    def now_s(self) -> float:
        return self.work_s if self.deterministic else time.monotonic() - self.started


@dataclass(frozen=True)
class Budget:
    """Time is the clock, or, if deterministic, the work that the search itself counts."""

    workers: int
    seed: int
    ends_s: float
    on_progress: OnProgress | None
    _meter: _Meter

    @property
    def deterministic(self) -> bool:
        return self._meter.deterministic

    @property
    def interrupted(self) -> bool:
        return self._meter.interrupted

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._meter.started

    @property
    def work_s(self) -> float:
        return self._meter.work_s

    @property
    def left_s(self) -> float:
        return 0.0 if self.interrupted else max(self.ends_s - self._meter.now_s(), 0.0)

    @property
    def spent(self) -> bool:
        return self.left_s <= 0

    def check(self) -> None:
        if self._meter.interrupted or self._meter.now_s() >= self.ends_s:
            raise OutOfTimeError

    def charge(self, work_s: float) -> None:
        """Count work, in roughly the seconds that it takes."""
        self._meter.work_s += work_s

    def slice(self, share: float = 1.0, most_s: float = math.inf) -> "Budget":
        """A share of the time that is left."""
        return replace(self, ends_s=self._meter.now_s() + min(self.left_s * share, most_s))

    def reserving(self, seconds: float) -> "Budget":
        """The same budget, ending early enough for work that must follow."""
        return replace(self, ends_s=self.ends_s - seconds)

    def grace(self, seconds: float) -> "Budget":
        """Up to `seconds` for finishing an answer; a moment, even after the limit or Ctrl-C.

        All those moments together end a second after the whole budget does.
        """
        moment_s = min(_MOMENT_S, self._meter.ends_s + _OVERTIME_S - self._meter.now_s())
        seconds = min(seconds, max(self.left_s, moment_s))
        return replace(
            self, ends_s=seconds, on_progress=None, _meter=_Meter(self.deterministic, seconds)
        )

    def quiet(self) -> "Budget":
        """For a search whose figures are not those of the user's question."""
        return replace(self, on_progress=None)

    def report(self, stage: str, best: float | None = None, bound: float | None = None) -> None:
        if self.on_progress:
            self.on_progress(Progress(stage, best, bound, self.elapsed_s))

    def run(
        self,
        work: Callable[[], _T],
        stop: Callable[[], object],
        unwanted: threading.Event | None = None,
    ) -> _T:
        """Run native code on another thread, so that this one can notice Ctrl-C and stop it."""
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(work)
            try:
                while not wait([future], _POLL_S).done:
                    if self.spent or (unwanted and unwanted.is_set()):
                        stop()
            except BaseException:
                stop()
                raise
            return future.result()


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def budgeted(
    time_limit_s: float = 60,
    workers: int | None = None,
    seed: int = 0,
    deterministic: bool = False,
    on_progress: OnProgress | None = None,
) -> Iterator[Budget]:
    """A budget that Ctrl-C ends at once. A second Ctrl-C raises KeyboardInterrupt as usual."""
    if not (math.isfinite(time_limit_s) and time_limit_s > 0):
        raise InputError(f"the time limit is {time_limit_s}. Give seconds above 0.")
    if workers is not None and not 1 <= workers <= 256:
        raise InputError(f"workers is {workers}. Give a number from 1 to 256.")
    if not 0 <= seed < 2**30:
        raise InputError(f"the seed is {seed}. Give a number from 0 to {2**30 - 1}.")
    meter = _Meter(deterministic, time_limit_s)
    cores = 1 if deterministic else workers or available_cores()

    def interrupt(*_: object) -> None:
        if meter.interrupted:
            raise KeyboardInterrupt
        meter.interrupted, meter.ends_s = True, meter.now_s()

    # A program that has its own handler, or ignores the signal, keeps that.
    takes_over = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if takes_over:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield Budget(cores, seed, time_limit_s, on_progress, meter)
    finally:
        if takes_over:
            signal.signal(signal.SIGINT, signal.default_int_handler)
