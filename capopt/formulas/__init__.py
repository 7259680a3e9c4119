"""The published capacity methods, as pure functions. The names in `__all__` are public.

A name ends in its unit. An input outside a formula's range raises `capopt.InputError`, whose
message begins with that input's name.
"""

from capopt.formulas.aggregate import (
    SpeedClass,
    aggregate_capacity,
    cyclic_time_min,
    grouped_time_min,
    longest_part_km,
    open_horizon_time_min,
    speed_delay_min,
    worst_time_by_class_min,
    worst_time_min,
)
from capopt.formulas.banverket import banverket_band, banverket_ratio
from capopt.formulas.dwell import dwell_s
from capopt.formulas.dwell_fit import DwellFit, fit_dwell_models
from capopt.formulas.high_speed import (
    calling_headway_min,
    calls_for_demand,
    pattern_headway_min,
    stop_pattern_gaps_min,
    turnout_loss_s,
    tvm430_headway_s,
    whole_trains,
)
from capopt.formulas.korail import (
    block_headway_min,
    interlocked_capacity,
    mean_speed_kmh,
    one_kind_capacity,
    single_track_capacity,
)
from capopt.formulas.krueger import krueger_capacity
from capopt.formulas.uic405 import (
    least_headway_min,
    random_headway_min,
    timetable_headway_min,
    uic405_capacity,
)
from capopt.formulas.uic406 import consumption, occupancy_limit
from capopt.formulas.utilisation import (
    arema_capacity,
    delay_reserve_min,
    maintenance_min,
    mean_delay_min,
    tamping_min,
    theoretical_capacity,
    travel_min,
    usable_share,
    utilisation_rate,
)
from capopt.formulas.yamagishi import FastClass, yamagishi_capacity, yamagishi_delay_min

__all__ = [
    "DwellFit",
    "FastClass",
    "SpeedClass",
    "aggregate_capacity",
    "arema_capacity",
    "banverket_band",
    "banverket_ratio",
    "block_headway_min",
    "calling_headway_min",
    "calls_for_demand",
    "consumption",
    "cyclic_time_min",
    "delay_reserve_min",
    "dwell_s",
    "fit_dwell_models",
    "grouped_time_min",
    "interlocked_capacity",
    "krueger_capacity",
    "least_headway_min",
    "longest_part_km",
    "maintenance_min",
    "mean_delay_min",
    "mean_speed_kmh",
    "occupancy_limit",
    "one_kind_capacity",
    "open_horizon_time_min",
    "pattern_headway_min",
    "random_headway_min",
    "single_track_capacity",
    "speed_delay_min",
    "stop_pattern_gaps_min",
    "tamping_min",
    "theoretical_capacity",
    "timetable_headway_min",
    "travel_min",
    "turnout_loss_s",
    "tvm430_headway_s",
    "uic405_capacity",
    "usable_share",
    "utilisation_rate",
    "whole_trains",
    "worst_time_by_class_min",
    "worst_time_min",
    "yamagishi_capacity",
    "yamagishi_delay_min",
]
