"""The search over positions for new loops."""

import math
from contextlib import suppress

from capopt.railway.instance import Instance
from capopt.railway.new_loops import with_new_loops
from capopt.results.investment import Objective
from capopt.solvers.bounds.elementary import headway_sum_s
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.sublines import clipped, cut_points
from capopt.studies.trials import Trial

Places = tuple[int, ...]
"""Rising places in the list of candidates."""

_FIRST_SHARE = 0.02


class PlacementSearch:
    def __init__(
        self, problem: Instance, objective: Objective, candidates_km: list[float], loops: int
    ) -> None:
        self.problem, self.objective = problem, objective
        self.candidates_km, self.loops = candidates_km, loops
        self.proven = False
        self.best = self._evenly_spread()
        self._trials: dict[Places, Trial] = {}
        self._ends: dict[tuple[Places, bool], Trial | None] = {}

    def positions_km(self, places: Places) -> tuple[float, ...]:
        return tuple(self.candidates_km[place] for place in places)

    def trial(self, places: Places) -> Trial:
        if places not in self._trials:
            self._trials[places] = Trial(
                with_new_loops(self.problem, self.positions_km(places)), self.objective
            )
        return self._trials[places]

    def bound_s(self) -> int | None:
        if self.objective != "cycle":
            return None
        if self.proven:
            return int(self.trial(self.best).loss)
        bounds = (
            [self.trial((place,)).bound for place in range(len(self.candidates_km))]
            if self.loops == 1
            else [0]
        )
        return int(max(min(bounds), headway_sum_s(self.problem)))

    def run(self, budget: Budget) -> None:
        """Each round gives every hard placement four times as long."""
        each_s = _FIRST_SHARE * budget.left_s
        if self.loops == 1:
            each_s = min(each_s, budget.left_s / (len(self.candidates_km) + 1))
        for places in (self.best, ()):
            self.trial(places).examine(budget.slice(most_s=each_s), solver="greedy")
        with suppress(OutOfTimeError):
            while not (self.proven and self.trial(()).settled):
                budget.check()
                self.trial(()).examine(budget.slice(most_s=each_s))
                if self.loops == 1:
                    self.proven = self._try_every_position(budget, each_s)
                elif not self.proven:
                    self._move_one_at_a_time(budget.slice(0.5), each_s)
                    self.proven = self._complete((), budget, each_s)
                each_s *= 4
        if self.proven:
            self.trial(self.best).bound = self.trial(self.best).loss

    def _evenly_spread(self) -> Places:
        count = len(self.candidates_km)
        return tuple(
            (rank * (count + 1)) // (self.loops + 1) - 1 for rank in range(1, self.loops + 1)
        )

    def _try(self, places: Places, below: float, budget: Budget, each_s: float) -> bool:
        """Whether it is now known that these places do no better than the best."""
        budget.check()
        trial = self.trial(places)
        trial.examine(budget.slice(most_s=each_s), below)
        if trial.loss < self.trial(self.best).loss:
            self.best = places
        loss = self.trial(self.best).loss
        where = "km " + ", ".join(f"{km:g}" for km in self.positions_km(places))
        budget.report(where, loss if self.objective == "cycle" and loss < math.inf else None)
        return trial.bound >= loss

    def _try_every_position(self, budget: Budget, each_s: float) -> bool:
        """From the middle outwards, so that of equal positions the most central stays the best."""
        (middle,) = self._evenly_spread()
        places = sorted(range(len(self.candidates_km)), key=lambda place: abs(place - middle))
        for place in places:
            self._try((place,), math.inf, budget, each_s)
        return all(self.trial((place,)).settled for place in places)

    def _move_one_at_a_time(self, budget: Budget, each_s: float) -> None:
        before = None
        with suppress(OutOfTimeError):
            while before != self.best:
                self._try(before := self.best, math.inf, budget, each_s)
                for rank in range(self.loops):
                    others = self.best[:rank] + self.best[rank + 1 :]
                    here = self.best[rank]
                    for place in (here + shift for shift in (1, -1, 2, -2, 4, -4)):
                        if 0 <= place < len(self.candidates_km) and place not in others:
                            self._try(
                                tuple(sorted((*others, place))),
                                self.trial(self.best).loss,
                                budget,
                                each_s,
                            )

    def _complete(self, places: Places, budget: Budget, each_s: float) -> bool:
        """Try every way to add the remaining loops further on. Returns whether all are settled."""
        proven = True
        remaining = self.loops - len(places) - 1
        for place in range(places[-1] + 1 if places else 0, len(self.candidates_km) - remaining):
            longer = (*places, place)
            if not remaining and self._end_too_slow((place,), False, budget, each_s):
                continue
            if not remaining:
                proven &= self._try(longer, self.trial(self.best).loss, budget, each_s)
                if longer != self.best and self.trial(longer).bound >= self.trial(self.best).loss:
                    del self._trials[longer]
            elif not self._end_too_slow(longer, True, budget, each_s):
                proven &= self._complete(longer, budget, each_s)
        return proven

    def _end_too_slow(self, places: Places, before: bool, budget: Budget, each_s: float) -> bool:
        """The line before the last of these loops, or after it, cannot by itself beat the best."""
        budget.check()
        if (places, before) not in self._ends:
            self._ends[places, before] = (
                self._end(places, before) if self.objective == "cycle" else None
            )
        trial, loss = self._ends[places, before], self.trial(self.best).loss
        if trial is not None and trial.loss >= loss:
            trial.examine(budget.slice(most_s=each_s), loss)
        return trial is not None and trial.bound >= loss

    def _end(self, places: Places, before: bool) -> Trial | None:
        whole = with_new_loops(self.problem, self.positions_km(places))
        assert whole.line is not None
        edge = [point.km for point in whole.line.points].index(self.candidates_km[places[-1]])
        cuts = [
            cut for cut in cut_points(Traffic(whole)) if (cut <= edge if before else cut >= edge)
        ]
        part = clipped(whole, cuts[0], cuts[-1]) if len(cuts) > 1 else None
        return Trial(part, "cycle") if part and part.train_count else None
