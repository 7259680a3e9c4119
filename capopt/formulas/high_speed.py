"""A high-speed bottleneck, from Shon, Kim and Jeong. Their rounding is part of the method."""

import math
from collections.abc import Sequence

from capopt.formulas.ranges import non_negative, positive, some, steady
from capopt.railway.errors import InputError

OPERATING_MIN = 960


def tvm430_headway_s(
    *, speed_kmh: float, train_length_m: float, block_length_m: float = 1500, blocks: int = 6
) -> float:
    """The time to run through the blocks of a stopping sequence, and one train's length."""
    positive(speed_kmh=speed_kmh, block_length_m=block_length_m, blocks=blocks)
    non_negative(train_length_m=train_length_m)
    return (blocks * block_length_m + train_length_m) * 3.6 / speed_kmh


def turnout_loss_s(*, joining_s: float, distance_m: float, speed_kmh: float) -> float:
    """What a train loses in regaining line speed, against whole seconds at that speed."""
    positive(joining_s=joining_s, distance_m=distance_m, speed_kmh=speed_kmh)
    through_s = math.floor(steady(distance_m * 3.6 / speed_kmh) + 0.5)
    if joining_s < through_s:
        raise InputError(
            f"joining_s is {joining_s:g} s, less than the {through_s} s that a train at line "
            "speed takes. Check it and the distance."
        )
    return joining_s - through_s


def stop_pattern_gaps_min(
    calls: Sequence[bool], *, headway_min: float, dwell_min: float
) -> list[float]:
    """The gap behind each train of a repeating pattern. One that passes allows for a call ahead."""
    positive(headway_min=headway_min)
    non_negative(dwell_min=dwell_min)
    if not calls:
        raise InputError("calls is empty. Say for each train of the pattern whether it calls.")
    followers = [*calls[1:], calls[0]]
    return [
        headway_min + dwell_min * (leader and not follower)
        for leader, follower in zip(calls, followers, strict=True)
    ]


def pattern_headway_min(gaps_min: Sequence[float], *, round_to_min: float = 0.5) -> float:
    """The mean gap, rounded up to a multiple of `round_to_min`; 0 leaves it as it is."""
    non_negative(round_to_min=round_to_min)
    mean_min = some("gaps_min", gaps_min) / len(gaps_min)
    if not round_to_min:
        return mean_min
    positive(round_to_min=round_to_min)
    return max(math.ceil(steady(mean_min / round_to_min)), 1) * round_to_min


def whole_trains(headway_min: float, *, period_min: float = OPERATING_MIN) -> int:
    """Trains in the hours of operation, rounded down."""
    positive(headway_min=headway_min, period_min=period_min)
    return math.floor(steady(period_min / headway_min))


def calls_for_demand(*, all_calls: float, demand: float, all_demand: float) -> float:
    """A station's calls, in proportion to its share of the demand at all stations."""
    positive(all_calls=all_calls, demand=demand, all_demand=all_demand)
    if demand > all_demand:
        raise InputError(
            f"demand is {demand:g}, above all_demand ({all_demand:g}), which must include it."
        )
    return all_calls * demand / all_demand


def calling_headway_min(
    calls: float, *, period_min: float = OPERATING_MIN, round_to_min: float = 0.5
) -> float:
    """How far apart the calling trains run if their calls are spread over the period."""
    positive(calls=calls, period_min=period_min)
    return pattern_headway_min([period_min / calls], round_to_min=round_to_min)
