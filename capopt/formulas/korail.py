"""Korail's models 1, 3 and 4 and its block headway, from Kim, Kim, Bae and Wang.

Each capacity is in trains for one direction. Model 2 is Yamagishi's formula.
"""

from capopt.formulas.ranges import non_negative, positive, share

MARGIN_S = 3


def handling_min(*, token: bool = False) -> float:
    """c: the time that it takes to work the block."""
    return 2.5 if token else 1.5


def usable_min(utilisation: float, period_min: float) -> float:
    share(utilisation=utilisation)
    positive(period_min=period_min)
    return utilisation * period_min


def interlocked_capacity(
    running_min: float, *, token: bool = False, utilisation: float = 0.6, period_min: float = 1440
) -> float:
    """f T / (t + c): double track with one train at a time between two stations."""
    positive(running_min=running_min)
    return usable_min(utilisation, period_min) / (running_min + handling_min(token=token))


def one_kind_capacity(
    headway_min: float, *, utilisation: float = 0.6, period_min: float = 1440
) -> float:
    """f T / h: double track with automatic block, and trains that all run alike."""
    positive(headway_min=headway_min)
    return usable_min(utilisation, period_min) / headway_min


def single_track_capacity(
    running_min: float, *, token: bool = False, utilisation: float = 0.6, period_min: float = 1440
) -> float:
    """f T / (2 (t + c)): the two directions take turns."""
    both_ways = interlocked_capacity(
        running_min, token=token, utilisation=utilisation, period_min=period_min
    )
    return both_ways / 2


def mean_speed_kmh(length_km: float, *, running_min: float, dwell_min: float = 0) -> float:
    """V: the speed from end to end, stops included."""
    positive(length_km=length_km, running_min=running_min)
    non_negative(dwell_min=dwell_min)
    return 60 * length_km / (running_min + dwell_min)


def block_headway_min(
    *, block_length_m: float, train_length_m: float, speed_kmh: float, margin_m: float | None = None
) -> float:
    """h = (5 B + l + t) × 0.06 / V. The margin t is three seconds of running unless given."""
    positive(block_length_m=block_length_m, speed_kmh=speed_kmh)
    margin_m = default_margin_m(speed_kmh) if margin_m is None else margin_m
    non_negative(train_length_m=train_length_m, margin_m=margin_m)
    return (5 * block_length_m + train_length_m + margin_m) * 0.06 / speed_kmh


def default_margin_m(speed_kmh: float) -> float:
    return MARGIN_S * speed_kmh / 3.6
