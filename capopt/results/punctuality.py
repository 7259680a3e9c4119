"""The answer to `invest --objective punctuality`. `_ci` is the half width of a 95% interval."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.projects import with_projects
from capopt.railway.timetable import Timetable, Train
from capopt.results.answer import Answer
from capopt.results.result import Options, Result
from capopt.results.simulation import AssumedDelay, Dispatch

Fits = Literal["feasible", "infeasible", "unknown"]


class PairedDifference(NamedTuple):
    """One set's figures less another's, on the same draws. A `tie` lies within its interval."""

    punctuality: float
    punctuality_ci: float
    mean_exit_delay_s: float
    mean_exit_delay_s_ci: float
    tie: bool


@dataclass(frozen=True)
class PunctualityEntry:
    """One set of projects, and how the service runs once they are built.

    `status` says whether it has a timetable. There are no figures if it has none, if delay
    `grows_without_end`, or if the time ran out. With `own_timetable`, today's does not run on this
    line. On the frontier, `over_cheaper` compares it with the set before it.
    """

    projects: tuple[str, ...]
    cost: Decimal
    status: Fits
    cycle_s: int | None = None
    bound_s: int | None = None
    own_timetable: bool = False
    grows_without_end: bool = False
    punctuality: float | None = None
    punctuality_ci: float | None = None
    mean_exit_delay_s: float | None = None
    mean_exit_delay_s_ci: float | None = None
    over_today: PairedDifference | None = None
    over_cheaper: PairedDifference | None = None
    over_best: PairedDifference | None = None
    trains: tuple[Train, ...] = ()


@dataclass(frozen=True)
class PunctualityRanking(Answer):
    """Sets of projects, ranked by simulation. Nothing is proven, so no status is optimal.

    Each set of the `frontier` beats the one before it by more than the interval of their
    difference. `best` is its last, or today's line if it is empty. `ties` are the other sets within
    the budget that cannot be told from the best.
    """

    instance: Instance
    status: Fits
    today: PunctualityEntry
    best: PunctualityEntry
    frontier: tuple[PunctualityEntry, ...]
    ties: tuple[PunctualityEntry, ...]
    alternatives: Mapping[str, PunctualityEntry]
    singles: Mapping[str, PunctualityEntry]
    options: Options
    dispatch: Dispatch
    threshold_s: int
    seed: int
    assumed: tuple[AssumedDelay, ...]
    sets_tried: int
    cycles_run: int
    budget: Decimal | None = None
    elapsed_s: float = 0.0
    interrupted: bool = False
    objective: str = field(default="punctuality", init=False)
    question: str = field(default="invest", init=False)

    def result_of(self, entry: PunctualityEntry) -> Result:
        """An entry's timetable, on the line with its projects built."""
        timetable = None if entry.cycle_s is None else Timetable(entry.cycle_s, entry.trains)
        built = with_projects(self.instance, entry.projects)
        return Result("solve", built, entry.status, timetable, options=self.options)
