"""The share of the day left for trains, from Ki, Park, Kim and Kim."""

import math

from capopt.formulas.ranges import non_negative, positive, share, steady
from capopt.railway.errors import InputError

DAY_MIN = 1440
TRAVEL_SPEED_SHARE = 0.95


def theoretical_capacity(
    headway_min: float, *, dwell_min: float = 0, period_min: float = DAY_MIN
) -> float:
    """T / (headway + dwell)."""
    positive(headway_min=headway_min, period_min=period_min)
    non_negative(dwell_min=dwell_min)
    return period_min / (headway_min + dwell_min)


def utilisation_rate(*, practical: float, theoretical: float) -> float:
    """Practical capacity over theoretical."""
    positive(practical=practical, theoretical=theoretical)
    if practical > theoretical:
        raise InputError(
            f"practical is {practical:g}, above the theoretical capacity of {theoretical:g}. "
            "Check that both count the same period and directions."
        )
    return practical / theoretical


def arema_capacity(theoretical: float, *, efficiency: float) -> float:
    """AREMA's practical capacity: theoretical × dispatching efficiency."""
    positive(theoretical=theoretical)
    share(efficiency=efficiency)
    return theoretical * efficiency


def tamping_min(
    *, track_km: float, cycles: float, machines: int, machine_speed_kmh: float, work_days: float
) -> int:
    """Whole minutes a working day, for tamping all the track `cycles` times a year."""
    non_negative(track_km=track_km, cycles=cycles)
    positive(machines=machines, machine_speed_kmh=machine_speed_kmh, work_days=work_days)
    if work_days > 366:
        raise InputError(f"work_days is {work_days:g}. A year has at most 366.")
    return math.floor(steady(60 * track_km * cycles / (machine_speed_kmh * machines * work_days)))


def travel_min(*, station_spacing_km: float, travel_speed_kmh: float) -> int:
    """To a site halfway between two stations and back, at 95% of the machines' speed."""
    non_negative(station_spacing_km=station_spacing_km)
    positive(travel_speed_kmh=travel_speed_kmh)
    one_way_min = 60 * (station_spacing_km / 2) / (travel_speed_kmh * TRAVEL_SPEED_SHARE)
    return 2 * math.ceil(steady(one_way_min))


def maintenance_min(
    *,
    tamping_min: float,
    ballast_min: float,
    ancillary_min: float,
    travel_min: float,
    variation: float = 0.02,
) -> float:
    """The day's work on the track, lengthened by a share for its variation."""
    non_negative(tamping_min=tamping_min, ballast_min=ballast_min, ancillary_min=ancillary_min)
    non_negative(travel_min=travel_min, variation=variation)
    if variation > 1:
        raise InputError(f"variation is {variation:g}. It is a share: write 2% as 0.02.")
    return (tamping_min + ballast_min + ancillary_min + travel_min) * (1 + variation)


def mean_delay_min(*, total_min: float, trains_run: float) -> float:
    """Delay a train, to the hundredth of a minute, which is how the paper carries it forward."""
    non_negative(total_min=total_min)
    positive(trains_run=trains_run)
    return math.floor(steady(100 * total_min / trains_run) + 0.5) / 100


def delay_reserve_min(*, per_train_min: float, trains: float) -> float:
    """The time kept free each day for the timetable to recover."""
    non_negative(per_train_min=per_train_min, trains=trains)
    return per_train_min * trains


def usable_share(*, maintenance_min: float, delay_min: float = 0) -> float:
    """Utilisation: what maintenance and the delay reserve leave of the day."""
    non_negative(maintenance_min=maintenance_min, delay_min=delay_min)
    if steady(maintenance_min + delay_min) >= DAY_MIN:
        raise InputError(
            f"maintenance_min ({maintenance_min:g} minutes) and delay ({delay_min:g}) leave "
            f"nothing of the day's {DAY_MIN} minutes. Lower one of them."
        )
    return 1 - (maintenance_min + delay_min) / DAY_MIN
