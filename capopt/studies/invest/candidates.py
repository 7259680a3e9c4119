"""The sets of projects tried so far, and the best of them for each sum of money."""

import math
from collections.abc import Iterable
from decimal import MAX_PREC, Decimal, localcontext
from functools import cache

from capopt.railway.instance import Instance
from capopt.railway.projects import disallowed, with_requirements
from capopt.solvers.budget import Budget
from capopt.studies.borrowing import runs_on
from capopt.studies.goal import Goal
from capopt.studies.invest.cuts import Cuts
from capopt.studies.invest.versions import NONE, Ids, Versions
from capopt.studies.trials import Trial

ANY_COST = Decimal("inf")


class Candidates:
    """`alone` gives each project with all that it requires.

    A *floor* is a cost and a loss: no affordable set that costs less has a lower loss.
    """

    def __init__(self, instance: Instance, goal: Goal, most_cost: Decimal | None) -> None:
        self.instance, self.goal, self.most_cost = instance, goal, most_cost
        self.versions = Versions(instance, goal)
        self.cuts = Cuts(self.versions)
        projects = instance.projects
        self.alone = {p.id: frozenset(with_requirements(projects, p.id)) for p in projects}
        self.cost, self.affordable = cache(self._cost), cache(self._affordable)
        self._floors = {ANY_COST: -math.inf if goal.objective == "trains" else 0.0}
        self._passed_down: set[tuple[Ids, float]] = set()

    def trial(self, ids: Ids) -> Trial:
        trial = self.versions.trial(ids)
        trial.bound = max(trial.bound, self.bound(ids))
        return trial

    def bound(self, ids: Ids) -> float:
        """What cuts and floors say of a set, with no look at its line."""
        cost = self.cost(ids) if self.affordable(ids) else ANY_COST
        floors = (loss for below, loss in self._floors.items() if cost < below)
        return max(self.cuts.bound(ids), max(floors, default=-math.inf))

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

    def to_beat(self, cost: Decimal) -> float:
        """The least loss found for at most this cost."""
        cheaper = [step for step in self.frontier() if self.cost(step) <= cost]
        return self.versions.trials[cheaper[-1], NONE].loss if cheaper else math.inf

    def floor_below(self, cost: Decimal) -> float:
        return (
            max(loss for below, loss in self._floors.items() if cost <= below) if cost else math.inf
        )

    def prove(self, cost: Decimal, loss: float) -> None:
        """Record a floor. Trains that cannot fit with a loss of 0 do not fit at all."""
        loss = math.inf if loss > 0 and self.goal.objective == "fit" else loss
        self._floors[cost] = max(self._floors.get(cost, loss), loss)

    def prove_frontier(self, cost: Decimal) -> None:
        """Record that no set which costs less improves the frontier."""
        for below, loss in self._steps():
            self.prove(min(below, cost), loss)
            if below >= cost:
                return

    def first_open_step(self) -> tuple[Decimal, float] | None:
        """A cost and a loss that some set may yet be below, both at once."""
        return next((step for step in self._steps() if self.floor_below(step[0]) < step[1]), None)

    @property
    def proven(self) -> bool:
        return self.first_open_step() is None

    @property
    def proven_below(self) -> Decimal:
        """No set that costs less improves the frontier."""
        _, loss = self.first_open_step() or (ANY_COST, -math.inf)
        reached = [cost for cost, floor in self._floors.items() if floor >= loss]
        steps = (ids for ids in self.frontier() if self.versions.trials[ids, NONE].loss >= loss)
        return max([Decimal(0), *reached, *map(self.cost, steps)])

    @property
    def best_proven(self) -> bool:
        """No affordable set beats the best, and no cheaper one matches it."""
        *cheaper, (_, loss) = self._steps()
        matched = bool(cheaper) and self.floor_below(cheaper[-1][0]) <= loss
        return self.floor_below(ANY_COST) >= loss and not matched

    def _steps(self) -> list[tuple[Decimal, float]]:
        """The floors that would prove the frontier: each step's cost, with the loss before it."""
        steps = self.frontier()
        losses = (self.versions.trials[ids, NONE].loss for ids in steps)
        return list(zip([*map(self.cost, steps), ANY_COST], [math.inf, *losses], strict=True))

    def examine_richest(self, budget: Budget) -> Trial:
        """No set does better than a line with every project, so its bound is a floor."""
        every = self.versions.ids
        trial = self.versions.trial(every, self.versions.doublings)
        trial.examine(budget)
        self.prove(ANY_COST, trial.bound)
        self.trial(every).borrow(trial)
        self.pass_down(every)
        return trial

    def examine(self, ids: Ids, budget: Budget, below: float = math.inf) -> Trial:
        trial = self.trial(ids)
        if not budget.spent and trial.bound < min(trial.loss, below):
            # Doubling uses up loops, so these timetables are not inherited, but much may still run.
            for step in self.frontier()[::-1] if ids & self.versions.doublings else ():
                if step < ids:
                    trial.borrow(self.trial(step))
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
