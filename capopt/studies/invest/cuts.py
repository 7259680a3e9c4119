"""From one set of projects that fails to all the sets that fail for the same reason.

A set usually fails on a short stretch. Then so does every set that builds no more on that
stretch, whatever it builds elsewhere. Projects are added there for as long as the stretch still
fails, which leaves only the few that could help: a logic-based Benders cut.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from capopt.solvers.budget import Budget
from capopt.studies.invest.versions import Ids, Versions
from capopt.studies.relaxations import stretches_by_length


class Cut(NamedTuple):
    """No set has a loss below `bound` if it builds all of `built` and none of `unbuilt`."""

    built: Ids
    unbuilt: Ids
    bound: float

    def covers(self, ids: Ids) -> bool:
        return self.built <= ids and self.unbuilt.isdisjoint(ids)


class Cuts:
    """The cuts found so far, and the way to more."""

    def __init__(self, whole: Versions) -> None:
        self._whole = whole
        self._found: list[Cut] = []
        self._stretches = list(self._stretches_by_length())

    def bound(self, ids: Ids) -> float:
        return max((cut.bound for cut in self._found if cut.covers(ids)), default=-math.inf)

    def reaching(self, loss: float) -> list[Cut]:
        """Those whose sets cannot beat this loss."""
        return [cut for cut in self._found if cut.bound >= loss]

    def around(
        self, ids: Ids, loss: float, budget: Budget, each_s: float, whole_s: float
    ) -> list[Cut]:
        """Cuts that cover this set and show that it cannot beat `loss`; none if that is unproven.

        A search takes up to `each_s` on a stretch, and `whole_s` on the whole line. With no time,
        only what is already known is used.
        """
        if known := [cut for cut in self.reaching(loss) if cut.covers(ids)]:
            return known
        cuts = self._from_stretches(ids, loss, budget, each_s)
        if not cuts and self._whole.trial(ids).bound >= loss:
            cuts = [self._widened(self._whole, ids, loss, budget, whole_s)]
        self._found += cuts
        return cuts

    def _stretches_by_length(self) -> Iterator[list[Versions]]:
        """The same overlapping stretches serve every set, so that most answers are known."""
        instance, goal = self._whole.instance, self._whole.goal
        # Trains that stay off a stretch count in the value too, so it alone bounds no value.
        if goal.objective == "trains":
            return
        # A stretch has only a part of the waiting, so it is asked only whether the trains fit.
        goal = goal._replace(objective="fit") if goal.objective == "waiting" else goal
        assert instance.line is not None
        for stretches in stretches_by_length(len(instance.line.sections)):
            yield [Versions(instance, goal, each) for each in stretches]

    def _from_stretches(self, ids: Ids, loss: float, budget: Budget, each_s: float) -> list[Cut]:
        """From the shortest stretches that fail, as far as they do not overlap."""
        if self._whole.goal.objective == "waiting":
            if self._whole.trial(ids).timetable:
                return []
            loss = math.inf
        for stretches in self._stretches:
            cuts, reached = [], 0
            for each in stretches:
                assert each.stretch is not None
                low, high = each.stretch
                if low >= reached and each.trial(ids).refute(loss, budget.slice(most_s=each_s / 3)):
                    cuts.append(self._widened(each, ids & each.ids, loss, budget, each_s))
                    reached = high - 1
            if cuts:
                return cuts
        return []

    def _widened(self, line: Versions, ids: Ids, loss: float, budget: Budget, each_s: float) -> Cut:
        """Add projects, the cheapest first and in ever smaller groups, while the set fails."""
        bound, built = line.trial(ids).bound, ids & line.doublings
        if not line.ordered:
            return Cut(ids, line.ids - ids, bound)
        spare = [p.id for p in sorted(line.projects, key=lambda p: p.cost) if p.id not in ids]
        groups = [group for group in (spare, sorted(built)) if group]
        while groups:
            group = groups.pop()
            wider_ids, still_built = ids.union(group), built.difference(group)
            wider = line.trial(wider_ids, (wider_ids & line.doublings) - still_built)
            if wider.refute(loss, budget.slice(most_s=each_s)):
                ids, built, bound = wider_ids, still_built, wider.bound
            elif len(group) > 1 and each_s and not budget.spent:
                groups += [group[len(group) // 2 :], group[: len(group) // 2]]
        return Cut(built, line.ids - ids, bound)
