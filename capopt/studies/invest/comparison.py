"""Comparing two results of one study without ranking on noise."""

import math
from typing import Literal

from capopt.formulas.capacity import capacity
from capopt.railway.durations import format_minutes
from capopt.report.timetable_blocks import trains_phrase
from capopt.report.view import amount
from capopt.results.result import Result

Verdict = Literal["better", "worse", "tie", "overlap"]


def loss_range(result: Result) -> tuple[float, float]:
    """Where the true optimum lies: of the cycle, or of minus the value. Lower is better."""
    if result.status == "infeasible":
        return math.inf, math.inf
    if result.question == "solve":
        return result.bound_s or 0, result.cycle_s or math.inf
    found = math.inf if result.value is None else -float(result.value)
    return -math.inf if result.value_bound is None else -float(result.value_bound), found


def compare(result: Result, other: Result) -> Verdict:
    (low, high), (other_low, other_high) = loss_range(result), loss_range(other)
    if high < other_low:
        return "better"
    if other_high < low:
        return "worse"
    return "tie" if low == high == other_low == other_high else "overlap"


def daily_trains(result: Result) -> float | None:
    """Practical capacity."""
    if result.timetable is None:
        return None
    return capacity(result.instance, len(result.trains), result.timetable.cycle_s).practical_per_day


def no_waiting_remark(result: Result) -> list[str]:
    if any(each.max_wait_s for each in result.instance.classes):
        return []
    return ["No train may wait, so a loop can gain little. Give the slower classes a max_wait."]


def carries(result: Result) -> str:
    """`a cycle of 28 min`, or `12 trains in 60 min`."""
    if result.timetable is None:
        return "no timetable"
    cycle = format_minutes(result.timetable.cycle_s)
    if result.value is None:
        return f"a cycle of {cycle}"
    worth = f" worth {amount(result.value)}" * (result.value != len(result.trains))
    return f"{trains_phrase(len(result.trains))}{worth} in {cycle}"


def against_today(result: Result, today: Result) -> str:
    text = f"{carries(result)}, against {carries(today).removeprefix('a cycle of ')} today"
    after, before = daily_trains(result), daily_trains(today)
    if after is not None and before is not None and after > before:
        text += f": {after - before:,.1f} more trains a day in practice"
    return text
