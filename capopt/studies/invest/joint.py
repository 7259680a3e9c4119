"""Closing the frontier's open steps with the model in which projects are choices.

One search there weighs all sets at once. The recommendation comes first: the best that the
budget buys, then the least that this costs. The other steps follow, by rising cost.
"""

import math
from contextlib import suppress
from decimal import Decimal

from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.cpsat.project_model import Chosen, Wanted, choose_projects
from capopt.solvers.graph.projects import can_choose, richest
from capopt.solvers.graph.sizing import exact_model_fits
from capopt.studies.finishing import checked
from capopt.studies.invest.candidates import ANY_COST, Candidates
from capopt.studies.invest.versions import NONE, Ids

_BAND = 1.3
"""The model grows with the range of cycles, so each search spans at most this factor."""


class JointSearch:
    def __init__(self, sets: Candidates) -> None:
        self.sets = sets
        self.usable = sets.goal.objective != "trains" and can_choose(sets.instance)
        self._richest_runs = False
        self._given_up: dict[tuple[Decimal, float, bool], float] = {}

    def decide(self, budget: Budget, each_s: float) -> None:
        """Find the best affordable set, and prove it so."""
        sets = self.sets
        if not self._promising(budget.slice(0.25, 2 * each_s)):
            return
        budget.report("best set")
        if sets.goal.objective != "fit":
            self._close(ANY_COST, sets.to_beat(ANY_COST), budget.slice(0.7), cheapest=False)
        if steps := sets.frontier():
            self._close(sets.cost(steps[-1]), sets.trial(steps[-1]).loss + 1, budget)
        else:
            self._close(ANY_COST, math.inf, budget)

    def fill(self, budget: Budget) -> None:
        """Find each next step of the frontier, until one takes too long."""
        while self.usable and (step := self.sets.first_open_step()):
            budget.report(f"cost {self.sets.proven_below}")
            if not self._close(*step, budget):
                return

    def least_waiting(self, cost: Decimal, cycle_s: int, budget: Budget) -> list[Ids]:
        """The set of at most this cost that waits least, if one is found. Raises OutOfTimeError."""
        loss = cycle_s if self.sets.goal.objective == "cycle" else 0
        ids, timetable, _ = self._ask(Wanted("waiting", cycle_s, cycle_s, cost), loss + 1, budget)
        if timetable is None:
            return []
        trial = self.sets.trial(ids)
        trial.take(checked(trial.problem, timetable), "cpsat", budget)
        trial.timetable = timetable
        return [ids]

    def _promising(self, budget: Budget) -> bool:
        """The model is of no use where one line by itself is too hard."""
        sets = self.sets
        today = sets.trial(NONE)
        if not self.usable or (today.timetable and not today.settled):
            return False
        self._richest_runs = self._richest_runs or bool(sets.examine_richest(budget).timetable)
        return self._richest_runs

    def _close(self, cost: Decimal, loss: float, budget: Budget, *, cheapest: bool = True) -> bool:
        """Seek a set that costs less than `cost` and beats `loss`. False if that stays open."""
        sets, found = self.sets, None
        if sets.floor_below(cost) >= loss:
            return True
        parts, key = self._parts(cost, loss), (cost, loss, cheapest)
        if not parts or self._given_up.get(key, 0) >= budget.left_s:
            return False
        self._given_up[key], proven = budget.left_s, False
        with suppress(OutOfTimeError):
            for part in parts:
                wanted = part._replace(least="cost" if cheapest else part.least, below_cost=cost)
                ids, timetable, finished = self._ask(wanted, loss, budget)
                if timetable:
                    trial = sets.trial(found := ids)
                    trial.take(checked(trial.problem, timetable), "cpsat", budget)
                    sets.pass_down(ids)
                    cost = sets.cost(ids) if cheapest else cost
                    loss = loss if cheapest else min(loss, trial.loss)
                if not finished:
                    raise OutOfTimeError
            sets.prove(cost, loss)
            proven = True
        if found is not None and cheapest:
            sets.examine(found, budget.slice(0.2))
        return proven

    def _parts(self, cost: Decimal, loss: float) -> list[Wanted]:
        """The search in parts that are small enough, the longest cycles first; none if none is."""
        sets, traffic = self.sets, richest(self.sets.instance)
        if cycle_s := sets.goal.options.cycle_s:
            most_s = int(loss - 1) if sets.goal.objective == "waiting" and loss < math.inf else None
            parts = [Wanted("waiting", cycle_s, cycle_s, sets.most_cost, most_waiting_s=most_s)]
        elif loss < math.inf:
            parts, floor_s, most_s = [], max(int(sets.floor_below(cost)), 1), int(loss - 1)
            while most_s >= floor_s:
                least_s = max(int(most_s / _BAND), floor_s)
                parts.append(Wanted("cycle", least_s, most_s, sets.most_cost))
                most_s = least_s - 1
        else:
            return []
        return parts if exact_model_fits(traffic, parts[0].least_s, parts[0].most_s) else []

    def _ask(self, wanted: Wanted, loss: float, budget: Budget) -> Chosen:
        if self.sets.goal.objective == "cycle":
            wanted = wanted._replace(most_s=min(wanted.most_s, int(loss - 1)))
            if wanted.most_s < wanted.least_s:
                return Chosen(NONE, None, True)
        ruled_out = [(cut.built, cut.unbuilt) for cut in self.sets.cuts.reaching(loss)]
        return choose_projects(self.sets.instance, wanted, ruled_out, budget)
