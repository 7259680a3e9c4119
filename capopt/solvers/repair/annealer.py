"""Runs of annealing, each within a budget."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from threading import Event

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.heuristics.convoy import convoy, convoy_order
from capopt.solvers.outcome import NO_LIMIT_S
from capopt.solvers.repair.blank import blank_plan
from capopt.solvers.repair.compiling import anneal
from capopt.solvers.repair.loops.tables import Plan
from capopt.solvers.repair.plans import best_of, plan_of
from capopt.solvers.repair.runs import Cooling

_WORK_S = 1e-8
"""About how long a unit of the loops' work takes."""
_STEP_WORK = 4_000_000
_LEAST_STEPS = 20
_LOADING_S = 2e-5
_TRIES_TO_BEGIN = 12


class Annealer:
    """Several threads may share one. `loops` may be the uncompiled ones. Raises OutOfTimeError."""

    def __init__(
        self, traffic: Traffic, budget: Budget, loops: Callable[[Plan, int], None] = anneal
    ) -> None:
        self.traffic, self._loops = traffic, loops
        self._graph, self._blank = blank_plan(traffic, traffic.cycle_s or 1, budget)
        self.passages = len(self._blank.passages)

    def shortest(
        self,
        start: Timetable | None,
        least_s: int,
        cooling: Cooling,
        budget: Budget,
        unwanted: Event,
    ) -> Timetable | None:
        """The shortest cycle of `least_s` or more that one run finds."""
        traffic = self.traffic
        if traffic.cycle_s:
            return self.fitted(Timetable(traffic.cycle_s, ()), 4 * cooling.work_s, budget, unwanted)
        if start is None or start.cycle_s < least_s:
            start = convoy(traffic, convoy_order(traffic, budget), least_s)
            # A convoy is not evenly spaced, so such classes go in one train at a time.
            if any(path.leeway.even_within_s is not None for path in traffic.paths):
                start = self._any(start.cycle_s, cooling.work_s, budget, unwanted)
        return start and self._run(start, least_s, cooling, budget, unwanted)

    def fitted(
        self, start: Timetable, work_s: float, budget: Budget, unwanted: Event
    ) -> Timetable | None:
        """All trains at the cycle of a valid timetable that has more or fewer of them."""
        counts, spaced = self.traffic.instance.counts, self._spaced()
        had, seen = start.counts, Counter[str]()
        kept = {path.train_class.id for path in self.traffic.paths if path.leeway.window_s}
        trains = []
        for train in start.trains:
            name = train.class_id
            seen[name] += 1
            afresh = (name in spaced or (name in kept and had[name] > counts[name])) and (
                had[name] != counts[name]
            )
            if seen[name] <= counts[name] and not afresh:
                trains.append(train)
        start = replace(start, trains=tuple(trains))
        return self._run(start, start.cycle_s, Cooling(work_s), budget, unwanted)

    def _spaced(self) -> set[str]:
        return {e.id for e in self.traffic.instance.classes if e.even_within_s is not None}

    def _any(
        self, cycle_s: int, work_s: float, budget: Budget, unwanted: Event
    ) -> Timetable | None:
        for _ in range(_TRIES_TO_BEGIN):
            if found := self.fitted(Timetable(cycle_s, ()), work_s / 10, budget, unwanted):
                return found
            budget.check()
            cycle_s += cycle_s // 3 + 1
        return None

    def _run(
        self, start: Timetable, least_s: int, cooling: Cooling, budget: Budget, unwanted: Event
    ) -> Timetable | None:
        """It ends at once on reaching `least_s` with all trains."""
        budget.charge(_LOADING_S * self.passages)
        if (plan := plan_of(self._graph, self._blank, start)) is None:
            return None
        state, total_s, done = plan.state[0], budget.left_s, 0.0
        state.least, state.best = least_s, NO_LIMIT_S
        state.chance = 1 + (budget.seed * 2_654_435_761 + 97) % 2_147_483_646
        work, trains = cooling.work_s / _WORK_S, len(self._graph.paths)
        while done < 1 and state.best > least_s and not (budget.spent or unwanted.is_set()):
            before = int(state.work)
            state.heat = cooling.heat(done) * min(state.best, start.cycle_s) / trains
            self._loops(plan, before + int(min(_STEP_WORK, work / _LEAST_STEPS)) + 1)
            budget.charge(_WORK_S * int(state.work - before))
            done = max(state.work / work, 1 - budget.left_s / total_s)
        return best_of(self._graph, plan) if state.best < NO_LIMIT_S else None
