"""Running timetables until their figures are precise, or the time is up."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from capopt.railway.errors import InputError
from capopt.results.simulation import Dispatch
from capopt.simulation.engine import Simulator
from capopt.simulation.layout import EventLayout
from capopt.simulation.records import ENTRY_S, EXIT_S, PUNCTUAL
from capopt.simulation.recovery import Spend, grows_without_end
from capopt.simulation.replications import MOST_BATCHES, RUNS, Replications
from capopt.solvers.budget import Budget, OutOfTimeError, budgeted

POINTS_CI = 0.005
_DELAY_CI = 0.02
_LEAST_CI_S = 0.1
_LEAST_TRAINS = 10_000
_LOOK_EVERY = 4
_MOMENT_S = 0.5


@dataclass(frozen=True)
class Conditions:
    """How every timetable of one question is run."""

    dispatch: Dispatch
    threshold_s: int
    seed: int

    def __post_init__(self) -> None:
        if self.dispatch not in ("adaptive", "planned"):
            raise InputError(f'--dispatch is "{self.dispatch}". Choose adaptive or planned.')
        if not (isinstance(self.threshold_s, int) and 0 <= self.threshold_s < 2**30):
            raise InputError(f"--threshold is {self.threshold_s}. Give whole seconds, 0 or more.")

    @property
    def adaptive(self) -> bool:
        return self.dispatch == "adaptive"

    def runs(self, layout: EventLayout, stream: int = 0) -> Replications:
        """Stream 0 is for the figures that are reported. A search draws from the others."""
        return Replications(layout, self.adaptive, self.threshold_s, self.seed, stream)

    def ready(self, layout: EventLayout, budget: Budget) -> Budget:
        """Compile the simulator, if that is not cached. It cannot be cut short, and may use up the
        time, so the budget that is returned has a moment left in any case."""
        budget.report("compiling the simulator")
        for adaptive in {False, self.adaptive}:
            Simulator(layout, adaptive, 0, 0).advance(np.zeros((0, 0), np.int64))
        if budget.left_s < _MOMENT_S:
            with budgeted(_MOMENT_S, budget.workers, budget.seed, budget.deterministic) as moment:
                return moment
        return budget

    def grows(self, layout: EventLayout, budget: Budget) -> bool:
        """Raises OutOfTimeError."""
        return grows_without_end(layout, self.adaptive, spending(budget))


def spending(budget: Budget) -> Spend:
    """For work that is of no use unless it is finished, and so may take a moment more."""
    overtime: list[Budget] = []

    def spend(work_s: float) -> None:
        budget.charge(work_s)
        if budget.spent:
            overtime[:] = overtime or [budget.grace(_MOMENT_S)]
            overtime[0].charge(work_s)
            overtime[0].check()

    return spend


def run_until(
    each: Sequence[Replications], enough: Callable[[], bool], budget: Budget, stage: str = ""
) -> bool:
    """Run them in step, and say whether they got far `enough`.

    That is asked at set lengths only, so the time taken does not change the answer. One whose
    trains fall behind without end drops out.
    """
    spend = spending(budget)
    with ThreadPoolExecutor(RUNS) as pool, suppress(OutOfTimeError):
        mapped = pool.map if budget.workers > 1 else map
        while running := [runs for runs in each if not runs.backlog]:
            behind = min(running, key=lambda runs: runs.cycles)
            if behind.at_batch_end and all(runs.cycles == behind.cycles for runs in running):
                if stage and behind.measurable:
                    share, ci = behind.mean(PUNCTUAL)
                    budget.report(f"{stage}: {share:.1%} ± {100 * ci:.1f} punctual")
                due = behind.batches >= MOST_BATCHES // 2 and not behind.batches % _LOOK_EVERY
                if due and enough():
                    return True
            if budget.spent and behind.measurable:
                break
            spend(behind.step(mapped))
    return False


def is_precise(runs: Replications) -> bool:
    """To half a point of punctuality, and 2% of each mean delay."""
    if runs.trains < _LEAST_TRAINS:
        return False
    delays = [runs.mean(column) for column in (ENTRY_S, EXIT_S)]
    narrow = all(ci <= max(_DELAY_CI * mean, _LEAST_CI_S) for mean, ci in delays)
    return narrow and runs.mean(PUNCTUAL).ci <= POINTS_CI
