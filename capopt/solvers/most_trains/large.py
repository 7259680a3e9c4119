"""For mixes too large to settle one by one: add trains and lower the bound, side by side."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from threading import Event
from typing import TYPE_CHECKING

from capopt.railway.timetable import Timetable
from capopt.solvers.bounds.windows import Ceiling
from capopt.solvers.budget import Budget
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.most_trains.best import BestMix, Counts
from capopt.solvers.most_trains.growing import with_more
from capopt.solvers.most_trains.window_by_window import lower_ceilings
from capopt.solvers.portfolio import Job, Method, Record
from capopt.solvers.repair.search import compiled, repairable

if TYPE_CHECKING:
    from capopt.solvers.repair.annealer import Annealer

_FIRST_TRY_S = 1.0
_LONGER = 1.3
_PAUSE_S = 0.2
_AFRESH = 3
"""One try in so many begins with only the fixed trains."""
_NEAR = 0.8
"""Until the best mix is worth this share of the bound, a train more matters more than the bound."""


class Adding(Method):
    """Path repair makes room in the best timetable for more trains of one class, or of a pair.

    The step doubles while that works. Each failure gives the next try at that class more time.
    """

    def __init__(self, best: BestMix, budget: Budget) -> None:
        self._best, self._budget = best, budget
        self._worth = best.room.worth(best.values)
        self._try_s = dict.fromkeys(self._worth, _FIRST_TRY_S)
        self._step, self._tries = 1, 0
        self._latest: Annealer | None = None
        self._applies = repairable(Traffic(best.instance.with_counts(self._one_more_of_each())))

    def _one_more_of_each(self) -> Counts:
        return with_more(self._best.counts, tuple(key for group in self._worth for key in group))

    def _open_groups(self) -> list[tuple[str, ...]]:
        best = self._best
        return [group for group in self._worth if best.room.holds(with_more(best.counts, group))]

    def claim(self) -> float:
        return float(self._applies and bool(self._open_groups()))

    def job(self, budget: Budget) -> Job:
        best, start = self._best, self._best.timetable
        assert start is not None
        if not compiled(self._budget):
            return Job(_pause)
        from capopt.solvers.repair.annealer import Annealer

        def rank(group: tuple[str, ...]) -> tuple[float, float, int]:
            imbalance = best.imbalance(with_more(best.counts, group))
            return self._try_s[group], -float(self._worth[group]), imbalance

        group = min(self._open_groups(), key=rank)
        while not best.room.holds(counts := with_more(best.counts, group, self._step)):
            self._step //= 2
        if self._latest is None or self._latest.traffic.instance.counts != counts:
            self._latest = Annealer(Traffic(best.instance.with_counts(counts)), budget)
        annealer, try_s, self._tries = self._latest, self._try_s[group], self._tries + 1
        # A timetable can be a dead end, and the greedy heuristic's often is.
        afresh = self._tries % _AFRESH == 0 or (best.method == "greedy" and self._tries <= _AFRESH)
        begin = replace(start, trains=()) if afresh else start

        def work(unwanted: Event) -> Record:
            found = annealer.fitted(begin, try_s, budget, unwanted)
            return partial(self._record, group, start, found)

        return Job(work, lambda: best.timetable is start)

    def _record(self, group: tuple[str, ...], start: Timetable, found: Timetable | None) -> None:
        if found:
            self._best.offer(found, "repair")
            self._step *= 2 if self._try_s[group] == _FIRST_TRY_S else 1
        elif self._best.timetable is start:
            self._try_s[group] *= _LONGER if self._step == 1 else 1
            self._step = max(self._step // 2, 1)


def _pause(unwanted: Event) -> Record:
    """While another process compiles path repair."""
    unwanted.wait(_PAUSE_S)
    return lambda: None


class Tightening(Method):
    """Lowers the ceiling on all the classes that can grow, or else on as many as share a track."""

    most_jobs = 1

    def __init__(self, best: BestMix, budget: Budget, lowered: Callable[[], None]) -> None:
        self._best, self._lowered = best, lowered
        self._steps: Iterator[Ceiling] | None = None
        growing = {key for group in best.room.worth(best.values) for key in group}
        if found := [each for each in best.room.ceilings if growing.issuperset(each.class_ids)]:
            ceiling = min(found, key=lambda each: (-len(each.class_ids), each.most))
            self._steps = lower_ceilings(best.instance, ceiling, best.timetable, budget)

    def claim(self) -> float:
        if self._steps is None:
            return 0
        return 1 if (self._best.value or 0) >= _NEAR * self._best.bound else 0.2

    def job(self, budget: Budget) -> Job:
        steps = self._steps
        assert steps is not None
        return Job(lambda _: partial(self._record, next(steps, None)))

    def _record(self, ceiling: Ceiling | None) -> None:
        if ceiling is None:
            self._steps = None
        else:
            self._best.room.add(ceiling)
            self._lowered()
