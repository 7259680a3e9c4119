"""The best mix found so far, and the trying of one more."""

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


@dataclass
class BestMix:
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

    @cached_property
    def ways(self) -> Counts:
        """1 for a class that runs forward, and -1 for one that runs backward."""
        return {each.id: 1 if each.forward else -1 for each in self.instance.classes}

    @property
    def counts(self) -> Counts:
        assert self.timetable is not None
        return dict.fromkeys(self.least, 0) | self.timetable.counts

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

    def imbalance(self, counts: Mapping[str, int]) -> int:
        """How many more trains run one way than the other."""
        return abs(sum(self.ways[key] * count for key, count in counts.items()))

    def fit(self, counts: Counts, solver: Solver, budget: Budget) -> Outcome:
        period_s = self.instance.period_s
        if any(counts.values()):
            mix = self.instance.with_counts(counts)
            outcome = shortest_cycle(mix, solver, budget.quiet(), least_s=period_s, most_s=period_s)
        else:
            outcome = Outcome(period_s, period_s, Timetable(period_s, ()), "greedy")
        self.offer(outcome.timetable, outcome.method)
        return outcome

    def offer(self, timetable: Timetable | None, method: str | None) -> None:
        """Of two mixes of one value, the better is the one more even between the directions."""
        if timetable is None:
            return
        if self.timetable is None or self._rank(timetable) > self._rank(self.timetable):
            self.timetable, self.method = timetable, method
            self.report()

    def report(self) -> None:
        best = None if self.value is None else self.value * float(self.unit)
        self.budget.report("most trains", best, max(self.bound * float(self.unit), best or 0))

    def _rank(self, timetable: Timetable) -> tuple[int, int]:
        counts = timetable.counts
        return self.value_of(counts), -self.imbalance(counts)
