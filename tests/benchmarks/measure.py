"""Running one piece of work in a fresh process, for its time and its peak memory."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from typing import Any, NamedTuple

import capopt


class Measured(NamedTuple):
    """`seconds` run until the cycle is proven, or the search ends. They leave out imports."""

    best: int | None
    bound: int
    seconds: float
    total_seconds: float
    peak_mib: float

    @property
    def proven(self) -> bool:
        return self.best is not None and self.bound >= self.best

    @property
    def gap(self) -> float | None:
        return None if self.best is None else max(self.best - self.bound, 0) / self.best


def in_fresh_process(work: Callable[..., Measured], *arguments: Any) -> Measured:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def peak_mib() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )


def capopt_run(
    instance: capopt.Instance, time_limit_s: float, workers: int, seed: int, solver: str = "auto"
) -> Measured:
    """The total adds what the plain models do not do: least waiting, the check and the chain."""
    import capopt.solvers.cpsat.bands

    solve, proofs_s = capopt.solve, []

    def note(progress: capopt.Progress) -> None:
        if progress.best is not None and progress.best == progress.bound:
            proofs_s.append(progress.elapsed_s)

    began = time.monotonic()
    result = solve(
        instance,
        solver=solver,
        time_limit_s=time_limit_s,
        workers=workers,
        seed=seed,
        on_progress=note,
    )
    total_s = time.monotonic() - began
    return Measured(
        result.cycle_s, result.bound_s or 0, min(proofs_s, default=total_s), total_s, peak_mib()
    )


def plain_run(
    method: str, instance: capopt.Instance, time_limit_s: float, workers: int, seed: int
) -> Measured:
    """One of the plain models, or for `waiting` capopt at a cycle of the period."""
    from tests.benchmarks import baselines, waiting_mip

    models = {"CP-SAT": baselines.pairwise_cpsat, "MIP": baselines.periodic_event_mip}
    models |= {"waiting MIP": waiting_mip.least_waiting_mip, "waiting": _least_waiting}
    import_module("capopt.studies.solve.study")
    began, unit_s = time.monotonic(), 1
    if method == "circuit":
        ids, unit_s = list(instance.counts), 60
        gaps = [[instance.headways_s[a].get(b, 0) // unit_s for b in ids] for a in ids]
        best, bound = baselines.circuit(gaps, time_limit_s, workers, seed)
    else:
        best, bound = models[method](instance, time_limit_s, workers, seed)
    seconds = time.monotonic() - began
    return Measured(best and best * unit_s, bound * unit_s, seconds, seconds, peak_mib())


def _least_waiting(
    instance: capopt.Instance, time_limit_s: float, workers: int, seed: int
) -> tuple[int | None, int]:
    settings = {"time_limit_s": time_limit_s, "workers": workers, "seed": seed}
    result = capopt.solve(instance, cycle_s=instance.period_s, **settings)
    return result.waiting_s, result.waiting_s if result.least_waiting_proven else 0
