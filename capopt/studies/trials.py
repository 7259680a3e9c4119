"""One version of a line, judged by either objective. `invest` and `site` are loops over this."""

import math
from dataclasses import dataclass
from typing import cast

from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.results.investment import Objective
from capopt.results.result import Options, Result
from capopt.solvers.budget import Budget
from capopt.solvers.choice import Solver
from capopt.solvers.outcome import NO_LIMIT_S, Outcome
from capopt.solvers.shortest import shortest_cycle
from capopt.studies.maximize.study import mix_search, most_trains_result, require_growth
from capopt.studies.problem import require_trains
from capopt.studies.solve.study import finished


def objective_for(problem: Instance, objective: str, grown: bool) -> Objective:
    """Raises InputError if the objective is unknown or does not suit the instance."""
    objective = objective.strip().lower()
    if objective not in ("cycle", "trains"):
        raise InputError(f'--objective: "{objective}" is not allowed. Choose cycle or trains.')
    if objective == "trains":
        require_growth(problem)
    elif grown:
        raise InputError("--grow changes nothing in a fixed mix. Add --objective trains.")
    else:
        require_trains(problem)
    return cast(Objective, objective)


@dataclass
class Trial:
    """`loss` is the cycle, or minus the value in whole units: lower is better either way.

    No timetable has a loss below `bound`. Both are infinite where no timetable exists.
    """

    problem: Instance
    objective: Objective
    loss: float = math.inf
    bound: float = -math.inf
    timetable: Timetable | None = None
    method: str | None = None

    @property
    def settled(self) -> bool:
        return self.bound >= self.loss

    def inherit(self, poorer: "Trial") -> None:
        """A timetable of a poorer line runs on this one too."""
        if poorer.loss < self.loss:
            self.loss, self.timetable, self.method = poorer.loss, poorer.timetable, poorer.method

    def examine(self, budget: Budget, below: float = math.inf, solver: str = "auto") -> None:
        """Find the least loss, or prove that it is not below `below`, as far as time allows."""
        if self.bound >= min(self.loss, below):
            return
        if self.objective == "cycle":
            self._shorten(Solver(solver), budget.quiet(), below)
        else:
            self._fill(Solver(solver), budget.quiet(), below)

    def result(self, options: Options, budget: Budget, *, calm: bool = True) -> Result:
        """With `calm`, search for the least waiting first."""
        if self.objective == "cycle":
            outcome = Outcome(int(max(self.bound, 1)), NO_LIMIT_S, self.timetable, self.method)
            return finished(self.problem, options, outcome, budget.quiet(), search=calm)
        search = mix_search(self.problem, Solver(), budget)
        search.timetable, search.method = self.timetable, self.method
        search.bound = min(-self.bound, search.room.value_bound(search.values))
        return most_trains_result(options, search, budget, calm=calm)

    def _shorten(self, solver: Solver, budget: Budget, below: float) -> None:
        least_s, most_s = int(max(self.bound, 1)), int(min(below - 1, NO_LIMIT_S))
        found = shortest_cycle(
            self.problem, solver, budget, least_s=least_s, most_s=most_s, start=self.timetable
        )
        self.bound = found.bound_s
        if found.timetable and found.timetable.cycle_s < self.loss:
            self.loss, self.timetable, self.method = (
                found.timetable.cycle_s,
                found.timetable,
                found.method,
            )

    def _fill(self, solver: Solver, budget: Budget, below: float) -> None:
        search = mix_search(self.problem, solver, budget)
        search.timetable, search.method, search.bound = self.timetable, self.method, -self.bound
        search.least_value = int(max(1 - below, 0))
        search.run()
        self.bound = math.inf if search.bound < 0 else -search.bound
        if search.value is not None:
            self.loss, self.timetable, self.method = -search.value, search.timetable, search.method
