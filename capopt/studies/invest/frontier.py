"""The search for the sets of projects that no cheaper set matches.

Sets are tried by rising cost. One that does not beat the best so far is widened while that
stays provable, and then rules out all the sets within it.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from decimal import MAX_PREC, Decimal, localcontext
from fractions import Fraction
from itertools import count

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.projects import at_least_as_good, built_line, disallowed, with_requirements
from capopt.results.investment import Objective
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.cpsat.project_sets import ProjectSets
from capopt.studies.trials import Trial

Ids = frozenset[str]
_FIRST_SHARE = 0.02
_SETS_FOR_EQUAL_TIME = 100


class FrontierSearch:
    def __init__(self, instance: Instance, objective: Objective, most_cost: Decimal | None) -> None:
        assert instance.line is not None
        self.instance, self.objective, self.most_cost = instance, objective, most_cost
        self.proven = False
        self.trials: dict[Line, Trial] = {}
        self._line = instance.line
        self._lines: dict[Ids, Line] = {}
        self._richer: dict[int, list[Trial]] = {}
        self._poorer: dict[int, list[Trial]] = {}

    def cost(self, ids: Ids) -> Decimal:
        with localcontext(prec=MAX_PREC):
            return sum((p.cost for p in self.instance.projects if p.id in ids), Decimal(0))

    def trial(self, ids: Ids) -> Trial:
        """The set's line, with the bounds of all richer lines and the timetables of all poorer."""
        if ids not in self._lines:
            chosen = [project for project in self.instance.projects if project.id in ids]
            self._lines[ids] = built_line(self._line, chosen)
        line = self._lines[ids]
        trial = self.trials.get(line) or self._new_trial(line)
        for richer in self._richer[id(trial)]:
            trial.bound = max(trial.bound, richer.bound)
        for poorer in self._poorer[id(trial)]:
            trial.inherit(poorer)
        return trial

    def _new_trial(self, line: Line) -> Trial:
        trial = Trial(replace(self.instance, line=line), self.objective)
        self._richer[id(trial)], self._poorer[id(trial)] = [], []
        for other_line, other in self.trials.items():
            for rich, poor, lines in (
                (trial, other, (line, other_line)),
                (other, trial, (other_line, line)),
            ):
                if at_least_as_good(*lines):
                    self._richer[id(poor)].append(rich)
                    self._poorer[id(rich)].append(poor)
        self.trials[line] = trial
        return trial

    def frontier(self) -> list[Ids]:
        """The best of what has been tried, by rising cost."""
        allowed = [ids for ids in list(self._lines) if self._affordable(ids)]
        allowed.sort(key=lambda ids: (self.cost(ids), self.trial(ids).loss, len(ids), sorted(ids)))
        steps = allowed[:1]
        for ids in allowed:
            if self.trial(ids).loss < self.trial(steps[-1]).loss:
                steps.append(ids)
        return steps

    def run(self, rows: Iterable[Ids], budget: Budget) -> None:
        """Settle the frontier and these sets. Each round gives a hard set four times as long."""
        rows, each_s = list(rows), _FIRST_SHARE * budget.left_s
        # Even a study that is out of time at once has a timetable for every row.
        self.trial(frozenset()).examine(budget.slice(most_s=each_s), solver="greedy")
        while not budget.spent:
            for ids in rows:
                self._examine(ids, math.inf, budget.slice(most_s=each_s))
            if not self.proven:
                with suppress(OutOfTimeError):
                    self._sweep(budget, each_s)
            if self.proven and all(self.trial(ids).settled for ids in rows):
                return
            each_s *= 4

    def _affordable(self, ids: Ids) -> bool:
        within = self.most_cost is None or self.cost(ids) <= self.most_cost
        return within and not disallowed(self.instance.projects, ids)

    def _examine(self, ids: Ids, below: float, budget: Budget) -> Trial:
        trial = self.trial(ids)
        if not budget.spent:
            trial.examine(budget, below)
        return trial

    def _sweep(self, budget: Budget, each_s: float) -> None:
        sets = ProjectSets(self.instance.projects, self.most_cost)
        best, proven, credit_s = math.inf, True, 0.0
        halfway_s: float | None = budget.left_s / 2
        for tried in count(1):
            began_s = budget.left_s
            if (ids := sets.cheapest(budget)) is None:
                break
            trial = self._examine(ids, best, budget.slice(most_s=each_s))
            best = min(best, trial.loss)
            shown = best if self.objective == "cycle" and best < math.inf else None
            budget.report(f"cost {self.cost(ids)}", shown)
            proven &= trial.bound >= best
            # Wider sets are harder to solve, so widening earns its time as the sweep drags on.
            credit_s += (began_s - budget.left_s) * tried / _SETS_FOR_EQUAL_TIME
            if trial.bound >= best:
                began_s = budget.left_s
                ids = self._widened(ids, best, budget, each_s if credit_s > 0 else 0)
                credit_s -= began_s - budget.left_s
            sets.rule_out_within(ids)
            if halfway_s is not None and budget.left_s < halfway_s:
                self._climb(budget.slice(0.5))
                halfway_s = None
        self.proven = proven

    def _widened(self, ids: Ids, best: float, budget: Budget, each_s: float) -> Ids:
        """Add projects, in ever smaller groups, for as long as the set provably gains nothing.

        With no time for each, this only asks whether all of them are already known to.
        """
        spare = [p for p in self.instance.projects if p.id not in ids and not p.doubles]
        groups = [[project.id for project in sorted(spare, key=lambda project: project.cost)]]
        while groups and not budget.spent:
            group = groups.pop()
            wider = self.trial(ids.union(group))
            if wider.loss >= best and each_s:
                wider.examine(budget.slice(most_s=each_s), best)
            if wider.bound >= best:
                ids = ids.union(group)
            elif len(group) > 1 and each_s:
                groups += [group[len(group) // 2 :], group[: len(group) // 2]]
        return ids

    def _climb(self, budget: Budget) -> None:
        """The sweep may never reach the dearer sets, so build some up from the best projects."""
        projects, today = self.instance.projects, self.trial(frozenset()).loss
        alone = [frozenset(with_requirements(projects, project.id)) for project in projects]

        def gain_for_cost(ids: Ids) -> Fraction | float:
            loss, cost = self.trial(ids).loss, Fraction(self.cost(ids))
            if loss >= today:
                return 0
            return int(today - loss) / cost if cost and today < math.inf else math.inf

        chain: list[Ids] = [frozenset()]
        for ids in sorted(alone, key=lambda ids: (-gain_for_cost(ids), self.cost(ids))):
            if self._affordable(chain[-1] | ids):
                chain.append(chain[-1] | ids)
        for rank, ids in enumerate(chain[1:], 1):
            self._examine(ids, math.inf, budget.slice(1 / (len(chain) - rank)))
