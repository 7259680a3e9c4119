"""The placements of new loops tried so far, and the best of them.

A new point is one more place at which trains must keep apart, so a new loop is not always
harmless. A bound passes between placements only through a stretch that they leave alike, and a
timetable only through the checker.
"""

import math
from dataclasses import replace

from capopt.railway.instance import Instance
from capopt.railway.new_loops import chainage, with_new_loops
from capopt.results.result import Options
from capopt.solvers.bounds.elementary import headway_sum_s
from capopt.solvers.budget import Budget
from capopt.studies.borrowing import runs_on
from capopt.studies.goal import Goal
from capopt.studies.site.bottlenecks import Bottleneck
from capopt.studies.site.transfer import transferred
from capopt.studies.trials import Trial

Places = tuple[int, ...]
"""Rising places in the list of candidates."""


class Placements:
    """`proven` says that `best` is the best, and for one loop that every position is settled."""

    def __init__(self, problem: Instance, goal: Goal, candidates: list[float], loops: int) -> None:
        self.problem, self.goal, self.along = problem, goal, chainage(problem)
        self.candidates, self.loops = candidates, loops
        self.exact = [self.along.exact(each) for each in candidates]
        self.proven = False
        self.evenly_spread = self.best = tuple(
            (rank * (len(candidates) + 1)) // (loops + 1) - 1 for rank in range(1, loops + 1)
        )
        self.trials: dict[Places, Trial] = {}
        self.bottlenecks: list[Bottleneck] = []

    @property
    def least_loss(self) -> float:
        return self.trial(self.best).loss

    @property
    def best_proven(self) -> bool:
        return self.proven or self._floor() >= self.least_loss

    def options(self, places: Places) -> Options:
        positions = tuple(self.candidates[place] for place in places)
        if self.along.unit == "km":
            return replace(self.goal.options, new_loops_km=positions)
        return replace(self.goal.options, new_loops_min=positions)

    def with_loops(self, places: Places) -> Instance:
        options = self.options(places)
        return with_new_loops(self.problem, options.new_loops_km, options.new_loops_min)

    def trial(self, places: Places) -> Trial:
        if places not in self.trials:
            self.trials[places] = Trial(self.with_loops(places), self.goal)
        trial = self.trials[places]
        trial.bound = max(trial.bound, self.bottleneck_bound(places))
        return trial

    def bottleneck_bound(self, places: Places) -> float:
        at = [self.exact[place] for place in places]
        missed = (each.bound for each in self.bottlenecks if not any(map(each.holds, at)))
        return max(missed, default=-math.inf)

    def bound_s(self) -> int | None:
        """No placement has a shorter cycle."""
        bound = self.least_loss if self.proven else self._floor()
        if self.goal.objective != "cycle" or bound == math.inf:
            return None
        return int(max(bound, headway_sum_s(self.problem)))

    def examine(
        self, places: Places, budget: Budget, each_s: float, below: float = math.inf
    ) -> bool:
        """Whether it is now known that these places do no better than the best."""
        budget.check()
        trial = self.trial(places)
        self.share_with_today(places)
        trial.examine(budget.slice(most_s=each_s), below)
        self.share_with_today(places)
        if trial.loss < self.least_loss:
            self.best = places
        loss = self.least_loss
        where = ", ".join(self.along.name(self.candidates[place]) for place in places)
        budget.report(where, loss if self.goal.objective == "cycle" and loss < math.inf else None)
        return trial.bound >= loss

    def share_with_today(self, places: Places) -> None:
        """Try the better timetable of the two on the other line."""
        better, worse = sorted(map(self.trial, (places, ())), key=lambda trial: trial.loss)
        if better.timetable and worse.bound <= better.loss < worse.loss:
            worse.borrow(better, transferred(better.timetable, worse.problem))

    def unused(self) -> Places:
        """The best placement's loops that its timetable can do without, all together."""
        kept, timetable = self.best, self.trial(self.best).timetable
        for place in self.best:
            fewer = tuple(other for other in kept if other != place)
            problem = self.with_loops(fewer)
            if timetable and runs_on(problem, transferred(timetable, problem)):
                kept = fewer
        return tuple(place for place in self.best if place not in kept)

    def _floor(self) -> float:
        """What the positions' own bounds say of them all; nothing, for several loops."""
        every = [(place,) for place in range(len(self.candidates)) if self.loops == 1]
        bounds = (self.trials[p].bound if p in self.trials else -math.inf for p in every)
        return min(bounds, default=-math.inf)
