"""Comparing two versions of a line by what is proven, so that nothing is ranked on noise."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from capopt.results.result import Result

Objective = Literal["cycle", "trains", "waiting", "fit"]
"""`fit` asks only whether the trains fit a given cycle."""

Verdict = Literal["better", "worse", "tie", "overlap"]


class Standing(NamedTuple):
    """Where a line's true optimum lies: no lower than `bound`, no higher than `found`.

    Lower is better: these are seconds of cycle or of waiting, minus the trains' value, or 0
    for trains that fit. Infinity stands for no timetable.
    """

    bound: float
    found: float

    def against(self, other: "Standing") -> Verdict:
        if self.found < other.bound:
            return "better"
        if other.found < self.bound:
            return "worse"
        return "tie" if self.bound == self.found == other.bound == other.found else "overlap"


def standing(objective: Objective, result: Result, waiting_bound_s: int | None = None) -> Standing:
    if result.status == "infeasible":
        return Standing(math.inf, math.inf)
    if objective == "trains":
        bound = -math.inf if result.value_bound is None else -float(result.value_bound)
        return Standing(bound, math.inf if result.value is None else -float(result.value))
    found = {"cycle": result.cycle_s, "waiting": result.waiting_s, "fit": 0}[objective]
    bound_s = result.bound_s if objective == "cycle" else waiting_bound_s
    return Standing(bound_s or 0, found or 0 if result.timetable else math.inf)


@dataclass(frozen=True)
class Gain:
    """What building gains on today's line: seconds of cycle or of waiting saved, or value added.

    `found` compares the two timetables that were found. The true gain is proven to lie from
    `least` to `most`. A figure is None where one of the lines may have no timetable.
    `established` says that the line is proven better than today's.
    """

    found: float | None
    least: float | None
    most: float | None
    established: bool


def gain(built: Standing, today: Standing, *, no_worse: bool = False) -> Gain:
    """With `no_worse`, every timetable of today's line is known to run on the built one."""

    def saved(before: float, after: float) -> float | None:
        if not (math.isfinite(before) and math.isfinite(after)):
            return None
        # Values are decimals, and their difference should not show a float's last digits.
        return float(f"{before - after:.12g}") if (before - after) % 1 else int(before - after)

    least = saved(today.bound, built.found)
    return Gain(
        saved(today.found, built.found),
        max(least, 0) if no_worse and least is not None else least,
        saved(today.found, built.bound),
        built.against(today) == "better",
    )
