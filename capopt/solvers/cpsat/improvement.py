"""Neighbourhood search as a method, for where path repair does not apply or is not compiled yet."""

from collections.abc import Callable, Sequence
from functools import partial

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget
from capopt.solvers.cpsat.neighbourhoods import Neighbourhoods
from capopt.solvers.graph.build import full_graph
from capopt.solvers.graph.placing import READABLE
from capopt.solvers.graph.sizing import graph_fits
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import Outcome
from capopt.solvers.portfolio import Job, Method
from capopt.solvers.retime import retimed

_LEAST_PATIENCE = 12


class Improvement(Method):
    """Neighbourhoods of the best timetable, while `needed`, until they stop finding."""

    most_jobs = 4

    def __init__(
        self, traffic: Traffic, order: Sequence[str], outcome: Outcome, needed: Callable[[], bool]
    ) -> None:
        self._traffic, self._order, self._outcome, self._needed = traffic, order, outcome, needed
        self._search: Neighbourhoods | None = None
        self._idle = 0

    def claim(self) -> float:
        traffic, outcome = self._traffic, self._outcome
        if not (outcome.timetable and traffic.allows(READABLE) and self._needed()):
            return 0
        if self._search is None and not graph_fits(traffic, outcome.bound_s, outcome.wanted_s):
            return 0
        patience = max(_LEAST_PATIENCE, 3 * (traffic.instance.train_count - 8))
        return 1 if self._idle < patience else 0.01

    def job(self, budget: Budget) -> Job:
        outcome, best = self._outcome, self._outcome.timetable
        assert best is not None
        if self._search is None:
            graph = full_graph(self._traffic, self._order, outcome.bound_s, best.cycle_s, budget)
            self._search = Neighbourhoods(graph, budget.seed)
        improve = partial(self._search.improve, best, outcome.bound_s, budget)
        return Job(lambda unwanted: partial(self._record, improve(unwanted), budget))

    def _record(self, found: Timetable | None, budget: Budget) -> None:
        outcome = self._outcome
        found = found and retimed(self._traffic, found, outcome.bound_s, budget, bool(self._order))
        self._idle = 0 if outcome.offer(found, "cpsat") else self._idle + 1
        outcome.report(budget, "search")
