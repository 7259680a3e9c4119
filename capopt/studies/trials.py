"""One version of a line, judged by a goal. `invest` and `site` are loops over this."""

import math
from dataclasses import dataclass, field, replace

from capopt.railway.instance import Instance
from capopt.railway.meetings import waiting_s
from capopt.railway.timetable import Timetable
from capopt.results.result import Options, Result, Status
from capopt.solvers.budget import Budget
from capopt.solvers.choice import Solver
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import NO_LIMIT_S, Outcome
from capopt.solvers.retime import retimed
from capopt.solvers.shortest import shortest_cycle
from capopt.solvers.waiting import waiting_search
from capopt.studies.borrowing import runs_on, thinned, value_of
from capopt.studies.goal import Goal
from capopt.studies.maximize.study import mix_search, most_trains_result
from capopt.studies.solve.study import finished

_LEAST_SHARE = 0.02
_TODAY_SHARE = 0.35


@dataclass
class Trial:
    """`loss` is the cycle, the waiting, minus the value in whole units, or 0 for trains that fit.

    Lower is better, and no timetable has a loss below `bound`. Both are infinite where no
    timetable exists.
    """

    problem: Instance
    goal: Goal
    loss: float = math.inf
    bound: float = -math.inf
    timetable: Timetable | None = None
    method: str | None = None
    _given_up: dict[float, float] = field(default_factory=dict)
    """For each loss that it failed to settle, the longest search."""
    _searches: int = 0

    def __post_init__(self) -> None:
        if self.goal.objective != "trains":
            self.bound = max(self.bound, 0)

    @property
    def settled(self) -> bool:
        return self.bound >= self.loss

    def offer(self, loss: float, timetable: Timetable | None, method: str | None) -> None:
        """Keep a timetable that is known to run on this line, if it is the best so far."""
        if loss < self.bound:
            raise RuntimeError("a timetable beat a proven bound; this is a fault in capopt")
        if loss < self.loss:
            self.loss, self.timetable, self.method = loss, timetable, method

    def take(self, timetable: Timetable, method: str | None, budget: Budget) -> None:
        """Keep a timetable of all this line's trains, at the best times for its order."""
        traffic, loss = Traffic(self.problem), 0
        if self.goal.objective == "cycle":
            timetable = retimed(traffic, timetable, int(max(self.bound, 1)), budget)
            loss = timetable.cycle_s
        elif self.goal.objective == "waiting":
            timetable, _ = waiting_search(self.problem, timetable, budget, search=False)
            loss = sum(waiting_s(self.problem, timetable).values())
        self.offer(loss, timetable, method)

    def borrow(self, other: "Trial", timetable: Timetable | None = None) -> bool:
        """Take another line's better timetable, or this form of it, if it runs here too.

        Of a mix that may vary, it takes the part that runs. Returns whether it took the whole.
        """
        timetable = timetable or other.timetable
        if timetable is None or other.loss >= self.loss:
            return False
        if runs_on(self.problem, timetable):
            self.offer(other.loss, timetable, other.method)
        elif self.goal.objective == "trains" and (part := thinned(self.problem, timetable)):
            share = value_of(self.problem, part) / (value_of(self.problem, timetable) or 1)
            self.offer(int(int(other.loss) * share), part, other.method)
        return self.loss <= other.loss

    def examine(self, budget: Budget, below: float = math.inf, solver: str = "auto") -> None:
        """Find the least loss, or prove that it is not below `below`, as far as time allows."""
        wanted, given_s = min(self.loss, below), budget.left_s
        if self.bound >= wanted or self._given_up.get(wanted, -1) >= given_s / 1.5:
            return
        search = {"cycle": self._shorten, "trains": self._fill}.get(self.goal.objective, self._fit)
        search(Solver(solver), self._reseeded(budget), below)
        if solver == "auto":
            self._given_up[min(self.loss, below)] = given_s

    def try_again(self) -> None:
        """Allow searches no longer than those that failed: another seed may find more."""
        self._given_up.clear()

    def reach(self, loss: float, budget: Budget) -> bool:
        """Seek any timetable as good as this, which is much quicker than seeking the best."""
        if self.loss <= loss or self.bound > loss or budget.spent:
            return self.loss <= loss
        if self.goal.objective == "cycle":
            found = self._at(int(loss), Solver(), self._reseeded(budget))
            if found.timetable:
                self.take(found.timetable, found.method, budget)
        else:
            self.examine(budget, loss + 1)
        return self.loss <= loss

    def refute(self, loss: float, budget: Budget) -> bool:
        """Whether it is now proven that no timetable beats this loss."""
        if self.bound < loss <= self.loss and not budget.spent:
            if loss == math.inf and self.goal.objective == "waiting":
                self._fit(Solver(), self._reseeded(budget), None)
            if self.loss >= loss:
                self.examine(budget, loss)
        return self.bound >= loss

    def result(self, options: Options, budget: Budget, *, polish: bool = True) -> Result:
        """With `polish`, search for the least waiting first."""
        objective, cycle_s = self.goal.objective, self.goal.options.cycle_s
        if objective == "trains":
            search = mix_search(self.problem, Solver(), budget)
            search.timetable, search.method = self.timetable, self.method
            search.bound = min(-self.bound, search.room.value_bound(search.values))
            return most_trains_result(options, search, budget, calm=polish)
        outcome = Outcome(int(min(max(self.bound, 1), NO_LIMIT_S + 1)), NO_LIMIT_S)
        if cycle_s is not None:
            outcome = Outcome(cycle_s + (self.bound == math.inf), cycle_s)
        outcome.offer(self.timetable, self.method or "greedy")
        polish &= objective != "waiting"
        result = finished(self.problem, options, outcome, budget.quiet(), search=polish)
        if objective == "cycle" and result.timetable:
            # Taking out waiting can shorten a cycle that was not proven the shortest.
            self.offer(result.timetable.cycle_s, result.timetable, result.method)
        if objective != "waiting" or result.timetable is None:
            return result
        self.offer(result.waiting_s or 0, result.timetable, self.method)
        status: Status = "optimal" if self.settled else "feasible"
        return replace(result, status=status, least_waiting_proven=self.settled)

    @property
    def waiting_bound_s(self) -> int | None:
        known = self.goal.objective == "waiting" and self.bound < math.inf
        return int(self.bound) if known else None

    def _reseeded(self, budget: Budget) -> Budget:
        self._searches += 1
        return replace(budget.quiet(), seed=budget.seed + self._searches - 1)

    def _at(self, cycle_s: int, solver: Solver, budget: Budget) -> Outcome:
        return shortest_cycle(self.problem, solver, budget, least_s=cycle_s, most_s=cycle_s)

    def _shorten(self, solver: Solver, budget: Budget, below: float) -> None:
        # A limit below its cycle would keep the search from starting at the known timetable.
        most_s = int(below - 1) if below < self.loss else NO_LIMIT_S
        least_s = int(max(self.bound, 1))
        found = shortest_cycle(
            self.problem, solver, budget, least_s=least_s, most_s=most_s, start=self.timetable
        )
        if found.timetable:
            self.offer(found.timetable.cycle_s, found.timetable, found.method)
        self.bound = math.inf if found.bound_s > NO_LIMIT_S else found.bound_s

    def _fit(self, solver: Solver, budget: Budget, below: float | None) -> None:
        """Fit the trains into the cycle, and then, unless `below` is None, lessen their waiting."""
        cycle_s = self.goal.options.cycle_s
        assert cycle_s is not None
        if self.timetable is None:
            found = self._at(cycle_s, solver, budget)
            if found.timetable is None:
                self.bound = math.inf if found.settled else self.bound
            else:
                self.take(found.timetable, found.method, budget)
        if self.timetable and below is not None and not self.settled:
            below_s, search = int(below) if below < self.loss else None, solver.kind != "greedy"
            best, bound_s = waiting_search(
                self.problem, self.timetable, budget, below_s, search=search
            )
            self.offer(sum(waiting_s(self.problem, best).values()), best, self.method)
            self.bound = max(self.bound, bound_s)

    def _fill(self, solver: Solver, budget: Budget, below: float) -> None:
        search = mix_search(self.problem, solver, budget)
        search.timetable, search.method, search.bound = self.timetable, self.method, -self.bound
        search.least_value = int(max(1 - below, 0))
        search.run()
        if search.value is not None:
            self.offer(-search.value, search.timetable, search.method)
        self.bound = math.inf if search.bound < 0 else -search.bound


def first_turn_s(today: Trial, others: int, budget: Budget) -> float:
    """Search today's line, on which every gain rests, and say how long each other line gets.

    The time that it took is the best guess of what they need. A much shorter turn would be lost.
    """
    total_s = budget.left_s
    # Even a study that is out of time at once has a timetable for every row.
    today.examine(budget.slice(_LEAST_SHARE), solver="greedy")
    today.examine(budget.slice(_TODAY_SHARE))
    if today.settled:
        return max(3 * (total_s - budget.left_s), _LEAST_SHARE * total_s)
    return min(_TODAY_SHARE / 3, 0.25 / others) * total_s


def before_the_end(budget: Budget) -> Budget:
    """Keep back the time to check many timetables: a second, or more of a long limit."""
    return budget.reserving(max(min(1, 0.1 * budget.left_s), 0.02 * budget.left_s))
