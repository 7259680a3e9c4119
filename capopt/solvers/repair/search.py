"""Path repair as a method: where it applies, and how much of the time it claims.

Nothing here imports the compiled loops until they are needed, so easy instances never pay for them.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from threading import Event

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.placing import READABLE
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import Outcome
from capopt.solvers.portfolio import Job, Method, Record
from capopt.solvers.repair.fractions import fraction_of, repeated, repeats_to_try
from capopt.solvers.repair.runs import Cooling, Runs, RunStyle

_COMPILING = "capopt.solvers.repair.compiling"
_SPARE_S = 0.15
_LOADING_S = 2.0
_MOST_CALLS = 60_000
_MOST_GAPS = 2_000_000
_MOST_JOBS = 8
_LOW_CLAIM = 0.1
_QUICK = Cooling(0.15, 0.25, 0.05)


def repairable(traffic: Traffic) -> bool:
    """Whether the rules in use allow path repair, and the instance is not too large for it."""
    instance = traffic.instance
    calls = sum(each.count * len(each.route) for each in instance.running)
    free = len({path.train_class.id for path in traffic.paths if not path.leeway.fixed})
    gaps = free * len(instance.running) * len(traffic.line.sections)
    allowed = traffic.allows(Premise.PATHING | READABLE)
    return allowed and calls <= _MOST_CALLS and 0 < gaps <= _MOST_GAPS


def compiled(budget: Budget) -> bool:
    """Whether the loops can run now. If not, they may in a while. Counted time waits for them."""
    if not budget.deterministic and _COMPILING not in sys.modules and budget.left_s < _LOADING_S:
        return False
    from capopt.solvers.repair.compiling import COMPILER

    if budget.deterministic:
        COMPILER.wait(lambda: budget.interrupted, or_compile=True)
    return COMPILER.ready()


class Repair(Method):
    """It waits until it `begins`. `has_found` says that some run has ended with a timetable.

    From then on it leaves most of the time to the others whenever it `gives_way`.
    """

    def __init__(
        self,
        traffic: Traffic,
        outcome: Outcome,
        budget: Budget,
        begins: Callable[[], bool],
        gives_way: Callable[[], bool] = lambda: False,
    ) -> None:
        self._traffic, self._outcome, self._budget = traffic, outcome, budget
        self._begins, self._gives_way = begins, gives_way
        self._runs: Runs | None = None
        self.ready = self.has_found = False

    def claim(self) -> float:
        budget, traffic = self._budget, self._traffic
        if self._runs is None and self._begins():
            every = {n: Traffic(fraction_of(traffic.instance, n)) for n in repeats_to_try(traffic)}
            mixes = {n: each for n, each in (every | {1: traffic}).items() if repairable(each)}
            self._runs = Runs(mixes, budget.seed)
        if self._runs is None or not self._runs.fractions:
            return 0
        self.ready = self.ready or compiled(budget)
        self.most_jobs = min(budget.workers, _MOST_JOBS) if self.ready else 1
        if not self.ready:
            # The process that compiles takes one of the cores.
            return float(budget.workers > 1 and _compiling())
        if self._runs.exhausted:
            return _LOW_CLAIM * (1 in self._runs.fractions)
        return _LOW_CLAIM if self.has_found and self._gives_way() else 1

    def job(self, budget: Budget) -> Job:
        from capopt.solvers.repair.annealer import Annealer
        from capopt.solvers.repair.compiling import COMPILER

        def wait(unwanted: Event) -> Record:
            COMPILER.wait(lambda: unwanted.is_set() or budget.spent)
            return lambda: None

        if not self.ready or self._runs is None:
            return Job(wait)
        outcome = self._outcome
        self._runs.keep(1, outcome.timetable)
        style = self._runs.next_style()
        fraction = style.fraction
        annealer = fraction.annealer = fraction.annealer or Annealer(fraction.traffic, budget)
        least_s = -(-outcome.bound_s // fraction.parts)
        most_s = max(outcome.wanted_s // fraction.parts, least_s)
        start, cooling = self._runs.begin(style, annealer.passages, least_s, most_s, budget.left_s)

        def work(unwanted: Event) -> Record:
            found = None
            with suppress(OutOfTimeError):
                share = budget.slice(most_s=2 * cooling.work_s + _SPARE_S)
                found = annealer.shortest(start, least_s, cooling, share, unwanted)
            return partial(self._record, style, start, found)

        return Job(work)

    def quickly(
        self, part: Traffic, least_s: int, budget: Budget, unwanted: Event
    ) -> Timetable | None:
        """A short run on some other traffic, if the loops are ready."""
        if self.ready and repairable(part):
            from capopt.solvers.repair.annealer import Annealer

            with suppress(OutOfTimeError):
                return Annealer(part, budget).shortest(None, least_s, _QUICK, budget, unwanted)
        return None

    def _record(self, style: RunStyle, start: Timetable | None, found: Timetable | None) -> None:
        assert self._runs is not None
        self.has_found |= found is not None
        outcome, parts = self._outcome, style.fraction.parts
        if not (self._runs.end(style, start, found) and found):
            return
        if outcome.timetable is None or parts * found.cycle_s < outcome.timetable.cycle_s:
            self._runs.keep(1, whole := repeated(self._traffic, found, parts))
            if whole.cycle_s >= outcome.bound_s:
                outcome.offer(whole, "repair")
            outcome.report(self._budget, "search")


def _compiling() -> bool:
    return _COMPILING in sys.modules and sys.modules[_COMPILING].COMPILER.busy
