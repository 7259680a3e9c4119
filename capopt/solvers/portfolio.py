"""Several methods on one question, which share the cores as each claims them."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from itertools import count
from threading import Event
from typing import NamedTuple

from capopt.solvers.budget import Budget, OutOfTimeError

Record = Callable[[], None]
"""Enters what a job found. Only the main thread does so."""
_POLL_S = 0.05


class Job(NamedTuple):
    """`work` runs on a thread of its own, and stops soon once its event is set."""

    work: Callable[[Event], Record]
    wanted: Callable[[], bool] = lambda: True


class Method(ABC):
    most_jobs = 256

    @abstractmethod
    def claim(self) -> float:
        """Its share of the time, against the others' claims; 0 if it has nothing to do now."""

    @abstractmethod
    def job(self, budget: Budget) -> Job | None:
        """None if it has moved on without one. Raises OutOfTimeError."""


class _Running(NamedTuple):
    method: Method
    job: Job
    unwanted: Event


def run_all(methods: Sequence[Method], settled: Callable[[], bool], budget: Budget) -> None:
    """Until the question is settled, the time is up, or no method has anything to do."""
    running: dict[Future[Record], _Running] = {}
    used = dict.fromkeys(methods, 0.0)
    """The time that each has had, over its claim."""
    seeds, last_s = count(budget.seed * 1_000 % 2**30), _now_s(budget)
    with ThreadPoolExecutor(budget.workers) as pool:
        try:
            while not settled() and (running or not budget.spent):
                claims = {} if budget.spent else {m: c for m in methods if (c := m.claim()) > 0}
                free = _with_room(claims, list(running.values()), budget.workers)
                if free and len(running) < budget.workers:
                    method, unwanted = min(free, key=used.__getitem__), Event()
                    with suppress(OutOfTimeError):
                        if job := method.job(replace(budget, seed=next(seeds))):
                            running[pool.submit(job.work, unwanted)] = _Running(
                                method, job, unwanted
                            )
                    if len(running) < budget.workers:
                        continue
                if not running:
                    return
                done = wait(
                    running, None if budget.deterministic else _POLL_S, FIRST_COMPLETED
                ).done
                took_s, last_s = _now_s(budget) - last_s, _now_s(budget)
                for each in running.values():
                    used[each.method] += took_s / claims.get(each.method, math.inf)
                # A method that begins late is owed nothing for the time before.
                least = min((used[method] for method in claims), default=0.0)
                used |= {method: least for method in methods if method not in claims}
                for future in done:
                    del running[future]
                    with suppress(OutOfTimeError):
                        future.result()()
                for each in running.values():
                    if not each.job.wanted():
                        each.unwanted.set()
        finally:
            for each in running.values():
                each.unwanted.set()


def _with_room(claims: dict[Method, float], running: list[_Running], cores: int) -> list[Method]:
    """Those with fewer jobs than their share of the cores. One with more loses its newest."""
    free, total = [], sum(claims.values())
    for method, claim in claims.items():
        own = [each for each in running if each.method is method]
        most = min(math.ceil(cores * claim / total), method.most_jobs)
        for each in own[most:]:
            each.unwanted.set()
        if len(own) < most:
            free.append(method)
    return free


def _now_s(budget: Budget) -> float:
    return budget.work_s if budget.deterministic else time.monotonic()
