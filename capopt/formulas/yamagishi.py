"""Yamagishi's formula for mixed traffic on double track, which is Korail's model 2."""

from collections.abc import Sequence
from typing import NamedTuple

from capopt.formulas.korail import usable_min
from capopt.formulas.ranges import non_negative, positive, share
from capopt.railway.errors import InputError

# Three shares typed as 0.33 are meant to be the whole.
_SHARE_TOLERANCE = 0.0101


class FastClass(NamedTuple):
    """v, w and d: its trains and its groups as shares of all trains, and the delay a group."""

    share: float
    group_share: float
    delay_min: float


def yamagishi_delay_min(
    *,
    sections: int,
    passing_sections: int,
    slow_run_min: float,
    fast_run_min: float,
    arrival_gap_min: float,
    departure_gap_min: float,
    slow_dwell_min: float = 0,
    fast_dwell_min: float = 0,
) -> float:
    """d = p/(2q) (t′ − t) + r + u − (1 − p/(2q)) (s′ − s), with mean times for one section."""
    positive(sections=sections, passing_sections=passing_sections)
    positive(slow_run_min=slow_run_min, fast_run_min=fast_run_min)
    non_negative(arrival_gap_min=arrival_gap_min, departure_gap_min=departure_gap_min)
    non_negative(slow_dwell_min=slow_dwell_min, fast_dwell_min=fast_dwell_min)
    if passing_sections > sections:
        raise InputError(
            f"passing_sections is {passing_sections}, more than the {sections} sections. "
            "Count the stretches between stations where trains can pass."
        )
    if fast_run_min > slow_run_min and fast_dwell_min >= slow_dwell_min:
        raise InputError(
            f"fast_run_min is {fast_run_min:g}, longer than the slow train's {slow_run_min:g}. "
            "Make the slowest class the slow one."
        )
    reach = sections / (2 * passing_sections)
    delay_min = (
        reach * (slow_run_min - fast_run_min)
        + arrival_gap_min
        + departure_gap_min
        - (1 - reach) * (slow_dwell_min - fast_dwell_min)
    )
    if delay_min <= 0:
        raise InputError(
            f"slow_dwell_min is {slow_dwell_min:g}, which with these times makes the delay d "
            f"{delay_min:g}. The formula needs d above 0: check the dwells and the gaps."
        )
    return delay_min


def yamagishi_capacity(
    fast: Sequence[FastClass],
    *,
    slow_share: float,
    headway_min: float,
    utilisation: float = 0.6,
    period_min: float = 1440,
) -> float:
    """N = f T / (h (v′ + Σv − Σw) + Σ w d): trains in one direction."""
    mean_min = mean_headway_min(fast, slow_share=slow_share, headway_min=headway_min)
    return usable_min(utilisation, period_min) / mean_min


def mean_headway_min(fast: Sequence[FastClass], *, slow_share: float, headway_min: float) -> float:
    positive(headway_min=headway_min)
    share(slow_share=slow_share)
    for each in fast:
        share(share=each.share)
        non_negative(group_share=each.group_share)
        positive(delay_min=each.delay_min)
        if each.group_share > each.share:
            raise InputError(
                f"group_share is {each.group_share:g}, above the class's share of {each.share:g}. "
                "A class has no more groups than trains."
            )
    total = slow_share + sum(each.share for each in fast)
    if abs(total - 1) > _SHARE_TOLERANCE:
        raise InputError(
            f"slow_share and the fast classes' shares add up to {total:g}. They must add up to 1."
        )
    following = total - sum(each.group_share for each in fast)
    return headway_min * following + sum(each.group_share * each.delay_min for each in fast)
