"""The answers to `invest` and `site`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from capopt.railway.instance import Instance
from capopt.results.answer import Answer
from capopt.results.result import Result, Status

Objective = Literal["cycle", "trains"]


@dataclass(frozen=True)
class Entry:
    """One set of projects, and what the line carries once they are built.

    `estimate_s` is the aggregate model's cycle, where that model applies.
    """

    projects: tuple[str, ...]
    cost: Decimal
    result: Result
    estimate_s: float | None = None

    @property
    def status(self) -> Status:
        return self.result.status

    @property
    def cycle_s(self) -> int | None:
        return self.result.cycle_s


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
    """`status` is optimal only if the frontier, `best` and every row are proven."""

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
    question: str = field(default="invest", init=False)


@dataclass(frozen=True)
class Position:
    """The line with one new loop at `km`."""

    km: float
    status: Status
    cycle_s: int | None
    bound_s: int | None
    value: Decimal | None = None


@dataclass(frozen=True)
class Siting(Answer):
    """Where new loops go. `bound_s` holds for every choice of positions on the grid.

    `profile` has every position if one loop was asked for, and is empty otherwise.
    """

    instance: Instance
    status: Status
    loops: int
    step_km: float
    positions_km: tuple[float, ...]
    today: Result
    best: Result
    bound_s: int | None
    profile: tuple[Position, ...] = ()
    objective: Objective = "cycle"
    elapsed_s: float = 0.0
    interrupted: bool = False
    question: str = field(default="site", init=False)

    @property
    def cycle_s(self) -> int | None:
        return self.best.cycle_s
