"""One service on every version of the line: its timetable there, and its runs."""

from contextlib import suppress

from capopt.railway.timetable import Timetable
from capopt.simulation.layout import EventLayout
from capopt.simulation.replications import Replications
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.waiting import least_waiting
from capopt.studies.borrowing import runs_on
from capopt.studies.finishing import checked
from capopt.studies.invest.candidates import Candidates
from capopt.studies.invest.frontier import FrontierSearch
from capopt.studies.invest.versions import NONE, Ids
from capopt.studies.simulate.estimates import most_punctual
from capopt.studies.simulate.even_buffers import widest
from capopt.studies.simulate.measuring import Conditions
from capopt.studies.simulate.subject import as_run


class Service:
    """A set keeps today's timetable if it can, so that only the projects make the difference.

    `departs` is today's timetable, if the file has one. Else one is solved, with even buffers.
    """

    def __init__(self, sets: Candidates, conditions: Conditions, departs: Timetable | None) -> None:
        self.sets, self.conditions, self._departs = sets, conditions, departs
        self.timetables: dict[Ids, Timetable | None] = {}
        self.growing: set[Ids] = set()
        self.none_fits = False
        self._stable: set[Ids] = set()

    def first_sets(self, budget: Budget) -> list[Ids]:
        """Today's line; or, if the service does not fit that, the cheapest set that it fits."""
        if self.timetable(NONE, budget.slice(0.2)):
            return [NONE]
        search = FrontierSearch(self.sets)
        for share in (0.25, 0.7):
            if not (search.proven or self.sets.frontier()):
                search.run([NONE], budget.slice(share).quiet())
        self.none_fits = search.proven and not self.sets.frontier()
        del self.timetables[NONE]
        return [ids for ids in self.sets.frontier() if self.timetable(ids, budget.slice(0.15))]

    def timetable(self, ids: Ids, budget: Budget) -> Timetable | None:
        """Where today's does not run, the most punctual of the set's own and all others that do."""
        problem, today = self.sets.versions.problem(ids), self.timetables.get(NONE)
        if self._departs or (today and runs_on(problem, today)):
            self.timetables[ids] = self._departs or today
            return self.timetables[ids]
        known = dict.fromkeys(filter(None, [self.timetables.get(ids), *self.timetables.values()]))
        fitting = [each for each in known if runs_on(problem, each)]
        if ids not in self.timetables and (own := self._own(ids, fitting, budget.slice(0.7))):
            fitting.insert(0, own)
        best = most_punctual(problem, fitting, self.conditions, budget) if fitting else None
        if best != self.timetables.get(ids):
            self.growing.discard(ids)
            self._stable.discard(ids)
        self.timetables[ids] = best
        return best

    def _own(self, ids: Ids, fitting: list[Timetable], budget: Budget) -> Timetable | None:
        problem = self.sets.versions.problem(ids)
        found = (
            fitting[0] if fitting else self.sets.examine(ids, budget.slice(0.5).quiet()).timetable
        )
        if found is None:
            return None
        found, _ = least_waiting(problem, found, (), budget, search=False)
        return checked(problem, widest(problem, found, budget)[-1])

    def layout(self, ids: Ids) -> EventLayout | None:
        timetable = self.timetables.get(ids)
        return as_run(self.sets.versions.problem(ids), timetable) if timetable else None

    def runs(self, ids: Ids, stream: int, budget: Budget) -> Replications | None:
        """None if it has no timetable, its delay grows without end, or there is no time to tell."""
        if ids in self.growing or not (layout := self.layout(ids)):
            return None
        with suppress(OutOfTimeError):
            if ids in self._stable or not self.conditions.grows(layout, budget):
                self._stable.add(ids)
                return self.conditions.runs(layout, stream)
            self.growing.add(ids)
        return None
