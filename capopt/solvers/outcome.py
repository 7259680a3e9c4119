"""What a search has found and proven so far."""

from dataclasses import dataclass

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget

NO_LIMIT_S = 10**15


@dataclass
class Outcome:
    """The search for the shortest cycle in a range, which ends at `most_s`.

    No cycle from the start of the range to below `bound_s` has a timetable. `method` names what
    found `timetable`.
    """

    bound_s: int = 1
    most_s: int = NO_LIMIT_S
    timetable: Timetable | None = None
    method: str | None = None

    @property
    def wanted_s(self) -> int:
        """The longest cycle that would be an improvement."""
        return self.timetable.cycle_s - 1 if self.timetable else self.most_s

    @property
    def settled(self) -> bool:
        """The timetable is proven the best, or it is proven that there is none."""
        return self.bound_s > self.wanted_s

    def offer(self, timetable: Timetable | None, method: str) -> bool:
        if timetable is None or timetable.cycle_s > self.wanted_s:
            return False
        if timetable.cycle_s < self.bound_s:
            raise RuntimeError(f"{method} beat a proven bound; this is a fault in capopt")
        self.timetable, self.method = timetable, method
        return True

    def prove(self, bound_s: int) -> None:
        if self.timetable and bound_s > self.timetable.cycle_s:
            raise RuntimeError("a bound is above a valid timetable; this is a fault in capopt")
        self.bound_s = max(self.bound_s, bound_s)

    def report(self, budget: Budget, stage: str) -> None:
        budget.report(stage, self.timetable.cycle_s if self.timetable else None, self.bound_s)
