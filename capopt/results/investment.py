"""The answers to `invest` and `site`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from capopt.railway.instance import Instance
from capopt.results.answer import Answer
from capopt.results.gain import Gain, Objective, Standing, Verdict, standing
from capopt.results.result import HoldsResult, Result, Status


@dataclass(frozen=True)
class Entry(HoldsResult):
    """One set of projects, and what the line carries once they are built.

    `estimate_s` is the aggregate model's cycle, where that model applies. Where waiting is the
    objective, no timetable with these projects waits less than `waiting_bound_s`.
    """

    projects: tuple[str, ...]
    cost: Decimal
    result: Result
    estimate_s: float | None = None
    waiting_bound_s: int | None = None
    gain: Gain | None = None

    @property
    def status(self) -> Status:
        """Whether this set's own figure is proven."""
        return self.result.status

    @property
    def cycle_s(self) -> int | None:
        """The cycle of its timetable."""
        return self.result.cycle_s

    @property
    def waiting_s(self) -> int | None:
        """The total waiting in one cycle of its timetable."""
        return self.result.waiting_s


@dataclass(frozen=True)
class Variation:
    """The recommendation under one changed assumption.

    `survives` is None where the time ran out before that was settled.
    """

    change: str
    recommended: Entry | None
    best: Entry | None
    survives: bool | None


@dataclass(frozen=True)
class Investment(Answer):
    """`status` is optimal only if the frontier, `best` and every row are proven.

    `best` is the best set found, or today's line if no set has a timetable; its `gain` says
    whether it is proven better than today's. With `best_proven`, no affordable set beats it and
    no cheaper one matches it. If the frontier is not proven, no set that costs less than
    `proven_below_cost` improves on it. If no set has a timetable, `obstacle` may say why, for
    the line with every project built.
    """

    instance: Instance
    status: Status
    today: Entry
    best: Entry
    frontier: tuple[Entry, ...]
    alternatives: Mapping[str, Entry]
    singles: Mapping[str, Entry]
    objective: Objective = "cycle"
    budget: Decimal | None = None
    sensitivity: tuple[Variation, ...] = ()
    sets_solved: int = 0
    elapsed_s: float = 0.0
    interrupted: bool = False
    proven_below_cost: Decimal | None = None
    obstacle: Result | None = None
    best_proven: bool = False
    question: str = field(default="invest", init=False)

    @property
    def frontier_proven(self) -> bool:
        """Whether no step is missing from the frontier, and none can be bettered."""
        return self.status != "unknown" and self.proven_below_cost is None

    @property
    def established(self) -> bool:
        """Whether `best` is proven better than today's line."""
        return self.compare(self.best, self.today) == "better"

    @property
    def rival(self) -> Entry | None:
        """The cheapest step of the frontier that `best` is not proven to beat."""
        cheaper = self.frontier[:-1]
        return next((each for each in cheaper if self.compare(self.best, each) != "better"), None)

    def standing(self, entry: Entry) -> Standing:
        """The range in which the true figure of a set is proven to lie."""
        return standing(self.objective, entry.result, entry.waiting_bound_s)

    def compare(self, entry: Entry, other: Entry) -> Verdict:
        """What is proven of one set against another: better, worse, tie, or overlap."""
        return self.standing(entry).against(self.standing(other))


@dataclass(frozen=True)
class Position:
    """The line with one new loop at `km`, or on a line without km at `minutes` of running time."""

    km: float | None
    status: Status
    cycle_s: int | None
    bound_s: int | None
    value: Decimal | None = None
    waiting_s: int | None = None
    minutes: float | None = None

    @property
    def at(self) -> float:
        """In km, or else in minutes."""
        return self.km or self.minutes or 0.0


@dataclass(frozen=True)
class Siting(HoldsResult, Answer):
    """Where new loops go. `bound_s` holds for every choice of positions on the grid.

    `profile` has every position if one loop was asked for, and is empty otherwise. On a line
    without km, `positions_min` and `step_min` are minutes of running time from the first point,
    and those in km are None. `unused` are the positions whose loops the best timetable does not
    need. With `best_proven` no placement does better, even if a row of `profile` is not proven.
    """

    instance: Instance
    status: Status
    loops: int
    step_km: float | None
    positions_km: tuple[float, ...] | None
    today: Result
    best: Result
    bound_s: int | None
    profile: tuple[Position, ...] = ()
    objective: Objective = "cycle"
    elapsed_s: float = 0.0
    interrupted: bool = False
    gain: Gain | None = None
    unused: tuple[float, ...] = ()
    step_min: float | None = None
    positions_min: tuple[float, ...] | None = None
    best_proven: bool = False
    question: str = field(default="site", init=False)

    @property
    def cycle_s(self) -> int | None:
        """The cycle with the new loops."""
        return self.best.cycle_s

    @property
    def today_cycle_s(self) -> int | None:
        """The cycle without them."""
        return self.today.cycle_s

    @property
    def positions(self) -> tuple[float, ...]:
        """In km, or else in minutes."""
        return self.positions_km or self.positions_min or ()
