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
from capopt.solvers.graph.sizing import constraint_estimate
from capopt.studies.finishing import checked
from capopt.studies.invest.candidates import ANY_COST, Candidates
from capopt.studies.invest.versions import NONE, Ids

_MOST_CONSTRAINTS = 150_000


class JointSearch:
    def __init__(self, sets: Candidates) -> None:
        self.sets = sets
        self.usable = sets.goal.objective != "trains" and can_choose(sets.instance)
        self._given_up: dict[Wanted, float] = {}

    def decide(self, budget: Budget, each_s: float) -> None:
        """Find the best affordable set, and prove it so."""
        sets = self.sets
        if not self._promising(budget.slice(most_s=2 * each_s)):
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
        top = sets.examine_richest(budget)
        return top.timetable is not None

    def _close(self, cost: Decimal, loss: float, budget: Budget, *, cheapest: bool = True) -> bool:
        """Seek a set that costs less than `cost` and beats `loss`. False if that stays open."""
        sets, objective = self.sets, self.sets.goal.objective
        if (floor := sets.floor_below(cost)) >= loss:
            return True
        if cycle_s := sets.goal.options.cycle_s:
            most_s = int(loss - 1) if objective == "waiting" and loss < math.inf else None
            wanted = Wanted("waiting", cycle_s, cycle_s, sets.most_cost, cost, most_s)
        elif loss < math.inf:
            wanted = Wanted("cycle", max(int(floor), 1), int(loss - 1), sets.most_cost, cost)
        else:
            return False
        wanted = wanted._replace(least="cost") if cheapest else wanted
        size = constraint_estimate(richest(sets.instance), wanted.least_s, wanted.most_s)
        if size > _MOST_CONSTRAINTS or self._given_up.get(wanted, 0) >= budget.left_s:
            return False
        self._given_up[wanted] = budget.left_s
        with suppress(OutOfTimeError):
            ids, timetable, proven = self._ask(wanted, loss, budget)
            if timetable:
                trial = sets.trial(ids)
                trial.take(checked(trial.problem, timetable), "cpsat", budget)
                sets.pass_down(ids)
                cost, loss = (sets.cost(ids), loss) if cheapest else (cost, trial.loss)
            if proven:
                sets.prove(cost, loss)
            if timetable and cheapest:
                sets.examine(ids, budget.slice(0.2))
            return proven
        return False

    def _ask(self, wanted: Wanted, loss: float, budget: Budget) -> Chosen:
        ruled_out = [(cut.built, cut.unbuilt) for cut in self.sets.cuts.reaching(loss)]
        return choose_projects(self.sets.instance, wanted, ruled_out, budget)
