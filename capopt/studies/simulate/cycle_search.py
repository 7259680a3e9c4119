"""The search for the shortest cycle at which a share of the trains is punctual."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Literal, NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.simulation.layout import mean_delay_s
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.buffers import FreeTimes
from capopt.studies.simulate.estimates import estimate, most_punctual
from capopt.studies.simulate.even_buffers import with_buffer
from capopt.studies.simulate.measuring import (
    Conditions,
)
from capopt.studies.simulate.placed_buffers import placed
from capopt.studies.simulate.subject import as_run

Buffers = Literal["even", "placed"]

_WIDEST_MEANS = 5
_SOLVES = 1
_CLOSE_ENOUGH = {"placed": 0.004, "even": 0.015}
"""As a share of the cycle. Even buffers are only for comparison."""


class Attempt(NamedTuple):
    """A timetable, and its punctuality on the search's own draws."""

    buffers: Buffers
    timetable: Timetable
    punctuality: float

    @property
    def cycle_s(self) -> int:
        return self.timetable.cycle_s


class CycleSearch:
    """Punctuality mostly rises with the cycle, so the search closes in on `aim` from both sides."""

    def __init__(self, instance: Instance, conditions: Conditions, aim: float) -> None:
        self.instance, self.conditions, self.aim = instance, conditions, aim
        self.attempts: list[Attempt] = []

    def of_kind(self, buffers: Buffers | None) -> list[Attempt]:
        """By rising cycle, and the most punctual first."""
        own = (each for each in self.attempts if buffers in (None, each.buffers))
        return sorted(own, key=lambda each: (each.cycle_s, -each.punctuality, each.buffers))

    def best(self, buffers: Buffers | None = None) -> Attempt | None:
        return next((each for each in self.of_kind(buffers) if each.punctuality >= self.aim), None)

    def measure(self, buffers: Buffers, timetable: Timetable, budget: Budget) -> Attempt:
        """One that there is no time to measure counts for nothing, and is not kept."""
        best = self.best()
        budget.report(f"trying {buffers} buffers", best and best.cycle_s)
        with suppress(OutOfTimeError):
            known = (each.punctuality for each in self.attempts if each.timetable == timetable)
            layout = as_run(self.instance, timetable)
            share = next(known, None) or estimate(layout, self.conditions, self.aim, budget)
            self.attempts.append(Attempt(buffers, timetable, share))
            return self.attempts[-1]
        return Attempt(buffers, timetable, 0.0)

    def spread(self, shortest: Timetable, budget: Budget) -> None:
        """Solve with ever larger even buffers until the aim is met, then with one between."""
        longest_s = max(map(mean_delay_s, self.instance.running))
        met = self.measure("even", shortest, budget.slice(0.1)).punctuality >= self.aim
        low_s, high_s, between = 0, 0 if met else None, 0
        while not budget.spent and between < _SOLVES:
            buffer_s = (
                max(2 * low_s, longest_s // 4, 1) if high_s is None else (low_s + high_s) // 2
            )
            if buffer_s == low_s or buffer_s > _WIDEST_MEANS * longest_s:
                break
            between += high_s is not None
            found = with_buffer(self.instance, buffer_s, None, budget.slice(0.2)).timetable
            if found and self.measure("even", found, budget.slice(0.12)).punctuality < self.aim:
                low_s = buffer_s
            else:
                high_s = buffer_s

    def place(self, budget: Budget) -> None:
        """Improve the even timetables, by bisection, up to the first that meets the aim."""
        even, enough = self.of_kind("even"), self.best("even")
        left = [each for each in even if not enough or each.cycle_s <= enough.cycle_s]
        while left and not budget.spent:
            middle = len(left) // 2
            met = self.improve(left[middle].timetable, budget.slice(0.15)).punctuality >= self.aim
            left = left[:middle] if met else left[middle + 1 :]
        if not self.best("placed") and enough:
            self.attempts.append(enough._replace(buffers="placed"))
        self.close_in("placed", budget)

    def correct(self, attempt: Attempt, punctuality: float) -> None:
        """Take a better measurement of a timetable."""
        self.attempts = [
            each._replace(punctuality=punctuality) if each.timetable == attempt.timetable else each
            for each in self.attempts
        ]

    def improve(self, timetable: Timetable, budget: Budget) -> Attempt:
        better = placed(self.instance, timetable, self.conditions, budget.slice(0.6))
        return self.measure("placed", better, budget)

    def close_in(self, buffers: Buffers, budget: Budget) -> None:
        """Between the shortest cycle that meets the aim and the next below it that was tried."""
        missed_s = min((each.cycle_s for each in self.attempts), default=0)
        while not budget.spent and (high := self.best(buffers)):
            below = [each for each in self.of_kind(buffers) if each.cycle_s < high.cycle_s]
            low = max(below, key=lambda each: (each.cycle_s, each.punctuality), default=None)
            low_s = max(missed_s, low.cycle_s if low else 0)
            if high.cycle_s - low_s <= max(_CLOSE_ENOUGH[buffers] * high.cycle_s, 1):
                break
            share = 0.5
            if low and low.cycle_s == low_s:
                share = (self.aim - low.punctuality) / (high.punctuality - low.punctuality)
            cycle_s = low_s + max(
                int(min(max(share + 0.03, 0.25), 0.75) * (high.cycle_s - low_s)), 1
            )
            attempt = self.at(buffers, cycle_s, budget.slice(0.25))
            if attempt is None or attempt.punctuality < self.aim:
                missed_s = cycle_s

    def at(self, buffers: Buffers, cycle_s: int, budget: Budget) -> Attempt | None:
        """The best that the timetables of the nearest cycles become at this one."""

        def best_of(timetables: list[Timetable]) -> Timetable:
            return most_punctual(self.instance, timetables, self.conditions, budget.slice(0.15))

        found = list(self._near("even", cycle_s, budget))
        if buffers == "placed":
            kinds = filter(None, [list(self._near("placed", cycle_s, budget)), found])
            found = [
                placed(self.instance, best_of(each), self.conditions, budget.slice(0.3))
                for each in kinds
            ]
        return self.measure(buffers, best_of(found), budget) if found else None

    def _near(self, buffers: Buffers, cycle_s: int, budget: Budget) -> Iterator[Timetable]:
        """From each side, the nearest timetable whose order fits the cycle."""
        own = self.of_kind(buffers)
        below = sorted((e for e in own if e.cycle_s <= cycle_s), key=lambda each: -each.cycle_s)
        for side in (below, [each for each in own if each.cycle_s > cycle_s]):
            for each in side:
                free = FreeTimes.of(self.instance, each.timetable, budget)
                if free and (found := free.at_cycle(cycle_s, budget)):
                    yield found
                    break
