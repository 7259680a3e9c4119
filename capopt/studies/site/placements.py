"""The search over positions for new loops.

A new point is one more place at which trains must keep apart, so a new loop is not always
harmless. No bound passes from one placement to another, and a timetable only through the checker.
"""

import math
from contextlib import suppress
from dataclasses import replace

from capopt.railway.instance import Instance
from capopt.railway.new_loops import chainage, with_new_loops
from capopt.results.result import Options
from capopt.solvers.bounds.elementary import headway_sum_s
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.studies.borrowing import runs_on
from capopt.studies.goal import Goal
from capopt.studies.relaxations import stretch_alone
from capopt.studies.site.transfer import transferred
from capopt.studies.trials import Trial, first_turn_s

Places = tuple[int, ...]
"""Rising places in the list of candidates."""

_MOST_ROUNDS = 12


class PlacementSearch:
    def __init__(self, problem: Instance, goal: Goal, candidates: list[float], loops: int) -> None:
        self.problem, self.goal, self.along = problem, goal, chainage(problem)
        self.candidates, self.loops = candidates, loops
        self.proven = False
        self.best = self._evenly_spread()
        self._trials: dict[Places, Trial] = {}
        self._ends: dict[tuple[Places, bool], Trial | None] = {}

    def options(self, places: Places) -> Options:
        positions = tuple(self.candidates[place] for place in places)
        if self.along.unit == "km":
            return replace(self.goal.options, new_loops_km=positions)
        return replace(self.goal.options, new_loops_min=positions)

    def trial(self, places: Places) -> Trial:
        if places not in self._trials:
            self._trials[places] = Trial(self._with_loops(places), self.goal)
        return self._trials[places]

    def bound_s(self) -> int | None:
        """No placement has a shorter cycle."""
        if self.goal.objective != "cycle" or self.trial(self.best).bound == math.inf:
            return None
        if self.proven:
            return int(self.trial(self.best).loss)
        alone = [self.trial((place,)) for place in range(len(self.candidates)) if self.loops == 1]
        return int(max(min((each.bound for each in alone), default=0), headway_sum_s(self.problem)))

    def unused(self) -> Places:
        """The best placement's loops that its timetable can do without, all together."""
        kept, timetable = self.best, self.trial(self.best).timetable
        for place in self.best if timetable else ():
            fewer = tuple(other for other in kept if other != place)
            problem = self._with_loops(fewer)
            if timetable and runs_on(problem, transferred(timetable, problem)):
                kept = fewer
        return tuple(place for place in self.best if place not in kept)

    def run(self, budget: Budget) -> None:
        """Each round gives every hard placement four times as long, and today's line more."""
        today, rounds = self.trial(()), budget.slice(0.92)
        self.trial(self.best).examine(budget.slice(0.02), solver="greedy")
        each_s = first_turn_s(today, len(self.candidates), budget)
        if self.loops == 1:
            each_s = min(each_s, rounds.left_s / len(self.candidates))
        with suppress(OutOfTimeError):
            for _ in range(_MOST_ROUNDS):
                each_s = min(each_s, rounds.left_s / (1 if today.settled else 4))
                today.examine(rounds.slice(most_s=1.5 * each_s))
                if self.loops == 1:
                    self.proven = self._try_every_position(rounds, each_s)
                elif not self.proven:
                    self._move_one_at_a_time(rounds.slice(0.5), each_s)
                    self.proven = self._complete((), rounds, each_s)
                if self.proven and today.settled:
                    break
                for trial in self._trials.values():
                    trial.try_again()
                each_s *= 4
        best = self.trial(self.best)
        if self.proven:
            best.bound = best.loss
        # The comparison that decides: can today's line do the same?
        if best.timetable and not today.reach(best.loss, budget.slice(0.7)):
            today.examine(budget)
        self.share_with_today(self.best)

    def share_with_today(self, places: Places) -> None:
        """Try the better timetable of the two on the other line."""
        worse, better = self.trial(places), self.trial(())
        if worse.loss < better.loss:
            worse, better = better, worse
        if better.timetable and worse.bound <= better.loss < worse.loss:
            worse.borrow(better, transferred(better.timetable, worse.problem))

    def _with_loops(self, places: Places) -> Instance:
        options = self.options(places)
        return with_new_loops(self.problem, options.new_loops_km, options.new_loops_min)

    def _evenly_spread(self) -> Places:
        count = len(self.candidates)
        return tuple(
            (rank * (count + 1)) // (self.loops + 1) - 1 for rank in range(1, self.loops + 1)
        )

    def _try(self, places: Places, below: float, budget: Budget, each_s: float) -> bool:
        """Whether it is now known that these places do no better than the best."""
        budget.check()
        trial = self.trial(places)
        self.share_with_today(places)
        trial.examine(budget.slice(most_s=each_s), below)
        self.share_with_today(places)
        if trial.loss < self.trial(self.best).loss:
            self.best = places
        loss = self.trial(self.best).loss
        where = ", ".join(self.along.name(self.candidates[place]) for place in places)
        budget.report(where, loss if self.goal.objective == "cycle" and loss < math.inf else None)
        return trial.bound >= loss

    def _try_every_position(self, budget: Budget, each_s: float) -> bool:
        """From the middle outwards, so that of equal positions the most central stays the best.

        Once each has had a turn, those that look best come first: they decide the answer.
        """
        (middle,) = self._evenly_spread()
        places = sorted(range(len(self.candidates)), key=lambda place: abs(place - middle))
        for place in sorted(places, key=lambda place: self.trial((place,)).loss):
            self._try((place,), math.inf, budget, each_s)
        self.best = min(((place,) for place in places), key=lambda each: self.trial(each).loss)
        return all(self.trial((place,)).settled for place in places)

    def _move_one_at_a_time(self, budget: Budget, each_s: float) -> None:
        before = None
        with suppress(OutOfTimeError):
            while before != self.best:
                self._try(before := self.best, math.inf, budget, each_s)
                for rank in range(self.loops):
                    others, here = self.best[:rank] + self.best[rank + 1 :], self.best[rank]
                    for place in (here + shift for shift in (1, -1, 2, -2, 4, -4)):
                        if 0 <= place < len(self.candidates) and place not in others:
                            moved = tuple(sorted((*others, place)))
                            self._try(moved, self.trial(self.best).loss, budget, each_s)

    def _complete(self, places: Places, budget: Budget, each_s: float) -> bool:
        """Try every way to add the remaining loops further on. Returns whether all are settled."""
        proven, remaining = True, self.loops - len(places) - 1
        for place in range(places[-1] + 1 if places else 0, len(self.candidates) - remaining):
            longer, loss = (*places, place), self.trial(self.best).loss
            if loss == 0 and self.goal.objective != "trains":
                return True
            if remaining:
                if not self._end_too_slow(longer, True, budget, each_s):
                    proven &= self._complete(longer, budget, each_s)
            elif not self._end_too_slow((place,), False, budget, each_s):
                settled = self._try(longer, loss, budget, each_s)
                if settled and longer != self.best:
                    del self._trials[longer]
                proven &= settled
        return proven

    def _end_too_slow(self, places: Places, before: bool, budget: Budget, each_s: float) -> bool:
        """The line before the last of these loops, or after it, cannot by itself beat the best."""
        budget.check()
        if (places, before) not in self._ends:
            self._ends[places, before] = self._end(places, before)
        trial = self._ends[places, before]
        loss = self.trial(self.best).loss
        return trial is not None and trial.refute(loss, budget.slice(most_s=each_s))

    def _end(self, places: Places, before: bool) -> Trial | None:
        # Trains that stay off a stretch count in the value too, so it alone bounds no value.
        if self.goal.objective == "trains":
            return None
        at = [self.along.exact(self.candidates[place]) for place in places]
        points = self.along.points
        points = sorted({*points, *at}, reverse=points[0] > points[-1])
        edge = points.index(at[-1])
        ends = (0, edge) if before else (edge, len(points) - 1)
        part = stretch_alone(self._with_loops(places), *ends)
        return Trial(part, self.goal) if part else None
