"""The most valuable mix of trains that fits the period.

A small model proposes mixes that fit every stretch by itself. Each is then timetabled, or proven
not to fit, which rules out every mix that holds it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.solvers.bounds.room import Room
from capopt.solvers.budget import Budget
from capopt.solvers.choice import Solver
from capopt.solvers.outcome import Outcome
from capopt.solvers.shortest import shortest_cycle

Counts = dict[str, int]
_GREEDY = Solver("greedy")


@dataclass
class MixSearch:
    """`values` and `bound` are whole numbers of `unit`.

    `bound` is below 0 if nothing fits. Mixes worth less than `least_value` are of no interest.
    """

    instance: Instance
    room: Room
    values: Mapping[str, int]
    unit: Decimal
    solver: Solver
    budget: Budget
    least_value: int = 0
    timetable: Timetable | None = None
    method: str | None = None
    bound: float = math.inf

    @cached_property
    def least(self) -> Counts:
        return {key: low for key, (low, _) in self.room.ranges.items()}

    @property
    def value(self) -> int | None:
        return None if self.timetable is None else self.value_of(self.timetable.counts)

    @property
    def wanted(self) -> int:
        return max(self.least_value, 0 if self.value is None else self.value + 1)

    @property
    def settled(self) -> bool:
        return self.bound < self.wanted

    def value_of(self, counts: Mapping[str, int]) -> int:
        return sum(self.values[key] * count for key, count in counts.items())

    def run(self) -> None:
        """Goes on from the `timetable` and `bound` that are already set."""
        self.bound = min(self.bound, self.room.value_bound(self.values))
        alone = self.solver.kind == "greedy"
        if self.timetable or self._fit(self.least, _GREEDY, self.budget.slice(0.2)).timetable:
            self._grow(self.budget.slice(1 if alone else 0.2))
        if not self.settled and self.room.tables is not None:
            self._search_mixes(alone)
        if self.timetable is None and not self.settled and not alone:
            outcome = self._fit(self.least, self.solver, self.budget)
            if outcome.settled and not outcome.timetable and self._nogood(self.least)[1] == {}:
                self.bound = -1

    def _fit(self, counts: Counts, solver: Solver, budget: Budget) -> Outcome:
        period_s = self.instance.period_s
        if any(counts.values()):
            mix = self.instance.with_counts(counts)
            outcome = shortest_cycle(mix, solver, budget.quiet(), least_s=period_s, most_s=period_s)
        else:
            outcome = Outcome(period_s, period_s, Timetable(period_s, ()), "greedy")
        if outcome.timetable and (self.value is None or self.value_of(counts) > self.value):
            self.timetable, self.method = outcome.timetable, outcome.method
            self._report()
        return outcome

    def _report(self) -> None:
        best = None if self.value is None else self.value * float(self.unit)
        self.budget.report("most trains", best, max(self.bound * float(self.unit), best or 0))

    def _grow(self, budget: Budget) -> None:
        """Add trains by the greedy heuristic, the class worth most for its room first."""
        assert self.timetable is not None
        counts = dict.fromkeys(self.least, 0) | self.timetable.counts
        for key in self.room.by_worth(self.values):
            step = 1
            while step and not budget.spent and not self.settled:
                trial = counts | {key: counts[key] + step}
                if self.room.holds(trial) and self._fit(trial, _GREEDY, budget).timetable:
                    counts, step = trial, 2 * step
                else:
                    step //= 2

    def _search_mixes(self, greedy_alone: bool) -> None:
        model = self.room.model()
        value = model.total(self.values)
        proven = True
        top = model.maximize(value, self.budget.slice(0.5), [value >= self.wanted])
        self.bound, counts = min(self.bound, max(top.bound, self.wanted - 1)), top.counts
        while counts is not None and not self.settled:
            self._report()
            self.room.check_size(counts)
            outcome = self._fit(counts, self.solver, self.budget.slice(0.3 if proven else 0.15))
            if greedy_alone:
                return
            if outcome.timetable:
                self._grow(self.budget.slice(0.1))
            else:
                if outcome.settled:
                    counts = self._smaller_and_still_too_much(counts)
                elif proven:
                    # From here on mixes are set aside unproven, so this is the last true bound.
                    last = model.maximize(value, self.budget.slice(0.2), [value >= self.wanted])
                    self.bound, proven = min(self.bound, max(last.bound, self.wanted - 1)), False
                model.exclude(*self._nogood(counts))
            # The fewest trains that would be better: if they do not fit, that rules out most.
            fewest = model.total(dict.fromkeys(self.least, -1))
            following = model.maximize(fewest, self.budget, [value >= self.wanted])
            counts = following.counts
            if proven and following.bound == -math.inf:
                self.bound = self.wanted - 1

    def _nogood(self, counts: Counts) -> tuple[Counts, Counts]:
        """A mix that holds one that does not fit does not fit either, with two exceptions: an
        evenly spaced class at another count, and any class in a gap table."""
        special = {
            each.id
            for each in self.instance.classes
            if self.instance.line is None
            or (each.even_within_s is not None and counts[each.id] > 1)
        }
        return (
            {key: count for key, count in counts.items() if count and key not in special},
            {key: counts[key] for key in special},
        )

    def _smaller_and_still_too_much(self, counts: Counts) -> Counts:
        budget = self.budget.slice(0.2)
        for key in self._nogood(counts)[0]:
            step = counts[key] - self.least[key]
            while step and not budget.spent:
                trial = counts | {key: counts[key] - step}
                outcome = self._fit(trial, self.solver, budget.slice(0.25, most_s=1))
                if outcome.settled and not outcome.timetable:
                    counts, step = trial, min(step, trial[key] - self.least[key])
                else:
                    step //= 2
        return counts
