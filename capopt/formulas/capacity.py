"""From a cycle to trains an hour and a day, theoretical and practical."""

from typing import NamedTuple

from capopt.formulas.uic406 import occupancy_limit
from capopt.railway.durations import DAY_S, HOUR_S
from capopt.railway.instance import Instance

LONGEST_PEAK_S = 4 * HOUR_S


class Capacity(NamedTuple):
    per_hour: float
    per_day: float
    practical_per_hour: float
    practical_per_day: float


def daily_share(instance: Instance) -> float:
    return instance.utilisation or occupancy_limit(instance.line_type, peak=False)


def usable_share(instance: Instance) -> float:
    """The share of the period that trains may occupy: that of a peak if it is short enough."""
    if instance.period_s <= LONGEST_PEAK_S:
        return occupancy_limit(instance.line_type, peak=True)
    return daily_share(instance)


def capacity(instance: Instance, trains: float, cycle_s: float) -> Capacity:
    """Practical figures apply the UIC 406 peak limit to the hour, and utilisation to the day."""
    per_hour, per_day = trains * HOUR_S / cycle_s, trains * DAY_S / cycle_s
    peak_share = occupancy_limit(instance.line_type, peak=True)
    return Capacity(per_hour, per_day, per_hour * peak_share, per_day * daily_share(instance))
