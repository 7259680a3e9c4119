"""The sets of projects tried so far, and the best of them for each sum of money."""

import math
from collections.abc import Iterable
from decimal import MAX_PREC, Decimal, localcontext
from functools import cache

from capopt.railway.instance import Instance
from capopt.railway.projects import disallowed, with_requirements
from capopt.solvers.budget import Budget
from capopt.studies.goal import Goal
from capopt.studies.invest.cuts import Cuts
from capopt.studies.invest.versions import NONE, Ids, Versions
from capopt.studies.trials import Trial, runs_on


class Candidates:
    """`alone` gives each project with all that it requires."""

    def __init__(self, instance: Instance, goal: Goal, most_cost: Decimal | None) -> None:
        self.instance, self.goal, self.most_cost = instance, goal, most_cost
        self.versions = Versions(instance, goal)
        self.cuts = Cuts(self.versions)
        projects = instance.projects
        self.alone = {p.id: frozenset(with_requirements(projects, p.id)) for p in projects}
        self.cost, self.affordable = cache(self._cost), cache(self._affordable)
        self._passed_down: set[tuple[Ids, float]] = set()

    def trial(self, ids: Ids) -> Trial:
        trial = self.versions.trial(ids)
        trial.bound = max(trial.bound, self.cuts.bound(ids))
        return trial

    def frontier(self) -> list[Ids]:
        """The sets with a timetable that no cheaper one matches, by rising cost."""
        losses = {
            ids: trial.loss
            for (ids, optional), trial in self.versions.trials.items()
            if trial.timetable and not optional and self.affordable(ids)
        }
        steps: list[Ids] = []
        for ids in sorted(losses, key=lambda s: (self.cost(s), losses[s], len(s), sorted(s))):
            if not steps or losses[ids] < losses[steps[-1]]:
                steps.append(ids)
        return steps

    def to_beat(self, ids: Ids) -> float:
        """The least loss found for at most this set's cost."""
        cheaper = [step for step in self.frontier() if self.cost(step) <= self.cost(ids)]
        return self.versions.trials[cheaper[-1], NONE].loss if cheaper else math.inf

    def examine(self, ids: Ids, budget: Budget, below: float = math.inf) -> Trial:
        trial = self.trial(ids)
        if not budget.spent:
            trial.examine(budget, below)
        self.pass_down(ids)
        return trial

    def pass_down(self, ids: Ids) -> None:
        """Drop each project that the set's timetable does not use, the dearest first."""
        trial = self.trial(ids)
        if trial.timetable is None or (ids, trial.loss) in self._passed_down:
            return
        self._passed_down.add((ids, trial.loss))
        if trial.loss >= self.trial(NONE).loss or self.trial(NONE).borrow(trial):
            return
        for project_id in self.dearest_first(ids):
            fewer = self.without(ids, project_id)
            if fewer != ids and runs_on(self.versions.problem(fewer), trial.timetable):
                ids = fewer
        self.trial(ids).offer(trial.loss, trial.timetable, trial.method)

    def share_timetables(self, sets: Iterable[Ids], budget: Budget) -> None:
        """Try the timetable of each of these sets on the others."""
        trials = sorted(map(self.trial, dict.fromkeys(sets)), key=lambda trial: trial.loss)
        for trial in trials:
            for other in trials:
                if budget.spent or (other.loss >= trial.bound and trial.borrow(other)):
                    break

    def dearest_first(self, ids: Ids) -> list[str]:
        projects = sorted(self.instance.projects, key=lambda project: project.cost, reverse=True)
        return [project.id for project in projects if project.id in ids]

    def without(self, ids: Ids, project_id: str) -> Ids:
        """Less this project, and those that require it."""
        return frozenset(other for other in ids if project_id not in self.alone[other])

    def _cost(self, ids: Ids) -> Decimal:
        with localcontext(prec=MAX_PREC):
            return sum((p.cost for p in self.instance.projects if p.id in ids), Decimal(0))

    def _affordable(self, ids: Ids) -> bool:
        within = self.most_cost is None or self.cost(ids) <= self.most_cost
        return within and not disallowed(self.instance.projects, ids)
