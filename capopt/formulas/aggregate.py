"""The aggregate model of Oh and Hong: classes of constant speed, one headway, no stops."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from capopt.formulas.ranges import positive, some
from capopt.railway.errors import InputError


class SpeedClass(NamedTuple):
    """`trains` run in each cycle, or in the whole horizon."""

    trains: int
    speed_kmh: float


Pairing = tuple[int, float, float]
"""How often a fast train follows a slow one, then the slow and the fast running time."""


def speed_delay_min(length_km: float, *, fast_kmh: float, slow_kmh: float) -> float:
    """δ = L (1/v_slow − 1/v_fast): what a fast train must leave free behind a slow one."""
    positive(length_km=length_km, fast_kmh=fast_kmh, slow_kmh=slow_kmh)
    if fast_kmh < slow_kmh:
        raise InputError(f"fast_kmh is {fast_kmh:g}, below slow_kmh ({slow_kmh:g}). Swap them.")
    return 60 * length_km / slow_kmh - 60 * length_km / fast_kmh


def longest_part_km(length_km: float, sidings_km: Iterable[float] = ()) -> float:
    """The longest of the parts into which sidings, at these distances, cut a line."""
    positive(length_km=length_km)
    places_km = sorted(sidings_km)
    for km in places_km:
        if not 0 < km < length_km:
            raise InputError(f"sidings_km has {km:g}. It must lie between 0 and {length_km:g}.")
    return max(far - near for near, far in pairwise([0, *places_km, length_km]))


def grouped_time_min(classes: Sequence[SpeedClass], *, headway_min: float) -> float:
    """Σ f h: all of one class, then all of the next, with no cycle to close."""
    positive(headway_min=headway_min)
    for _, speed_kmh in classes:
        positive(speed_kmh=speed_kmh)
    return some("trains", (trains for trains, _ in classes)) * headway_min


def cyclic_time_min(
    classes: Sequence[SpeedClass],
    *,
    headway_min: float,
    length_km: float,
    sidings_km: Iterable[float] = (),
) -> float:
    """Σ f h + δ: the shortest cycle without sidings, and a lower bound on it with them."""
    headways_min = grouped_time_min(classes, headway_min=headway_min)
    runs = running_times_min(classes, longest_part_km(length_km, sidings_km))
    return headways_min + runs[-1][1] - runs[0][1]


def open_horizon_time_min(
    classes: Sequence[SpeedClass],
    *,
    headway_min: float,
    length_km: float,
    sidings_km: Iterable[float] = (),
) -> float:
    """Σ f h + (f_1 − 1) δ, as printed: one cycle for each train of the fastest class."""
    headways_min = grouped_time_min(classes, headway_min=headway_min)
    runs = running_times_min(classes, longest_part_km(length_km, sidings_km))
    return headways_min + lost(open_horizon_pairings(runs))


def worst_time_by_class_min(
    classes: Sequence[SpeedClass], *, headway_min: float, length_km: float
) -> float:
    """The paper's equation 5, which pairs whole classes. It is exact only for equal counts."""
    headways_min = grouped_time_min(classes, headway_min=headway_min)
    return headways_min + lost(class_pairings(running_times_min(classes, length_km)))


def worst_time_min(classes: Sequence[SpeedClass], *, headway_min: float, length_km: float) -> float:
    """The cycle of the worst order: slowest train, fastest, second slowest, and so on."""
    headways_min = grouped_time_min(classes, headway_min=headway_min)
    return headways_min + lost(train_pairings(running_times_min(classes, length_km)))


def aggregate_capacity(trains: float, required_min: float, *, period_min: float = 60) -> float:
    """C = t Σ f / t_req: trains in the period."""
    positive(trains=trains, required_min=required_min, period_min=period_min)
    return period_min * trains / required_min


def running_times_min(classes: Sequence[SpeedClass], length_km: float) -> list[tuple[int, float]]:
    """Trains and their running time, fastest first, with equal times merged and none empty."""
    positive(length_km=length_km)
    merged: Counter[float] = Counter()
    for trains, speed_kmh in classes:
        merged[60 * length_km / speed_kmh] += trains
    return [(merged[time], time) for time in sorted(merged) if merged[time]]


def open_horizon_pairings(runs: Sequence[tuple[int, float]]) -> list[Pairing]:
    return [(max(runs[0][0] - 1, 0), runs[-1][1], runs[0][1])]


def class_pairings(runs: Sequence[tuple[int, float]]) -> list[Pairing]:
    faster_half = runs[: len(runs) // 2]
    return [(*slow, fast[1]) for fast, slow in zip(faster_half, reversed(runs), strict=False)]


def train_pairings(runs: Sequence[tuple[int, float]]) -> list[Pairing]:
    left = [trains for trains, _ in runs]
    fast, slow = 0, len(runs) - 1
    pairings = []
    while fast < slow:
        pairs = min(left[fast], left[slow])
        pairings.append((pairs, runs[slow][1], runs[fast][1]))
        left[fast] -= pairs
        left[slow] -= pairs
        fast, slow = fast + (not left[fast]), slow - (not left[slow])
    return pairings


def lost(pairings: Iterable[Pairing]) -> float:
    return sum(times * (slow - fast) for times, slow, fast in pairings)
