"""Every public formula refuses an input outside its range, by name."""

import math

import pytest

from capopt import InputError, formulas
from capopt.formulas import FastClass, SpeedClass

CLASSES = [SpeedClass(1, 100), SpeedClass(1, 50)]
DAY = {"utilisation": 0.6, "period_min": 1440}
LINE = {"classes": CLASSES, "headway_min": 3, "length_km": 60}
GOOD = {
    "aggregate_capacity": {"trains": 6, "required_min": 54, "period_min": 60},
    "arema_capacity": {"theoretical": 300, "efficiency": 0.7},
    "banverket_band": {"ratio": 0.5},
    "banverket_ratio": {"occupied_s": 1, "period_s": 2, "peak": True},
    "block_headway_min": {"block_length_m": 1, "train_length_m": 1, "speed_kmh": 1, "margin_m": 1},
    "calling_headway_min": {"calls": 131, "period_min": 960, "round_to_min": 0.5},
    "calls_for_demand": {"all_calls": 9, "demand": 1, "all_demand": 3},
    "consumption": {"occupancy": 0.5, "line_type": "mixed", "peak": True},
    "cyclic_time_min": LINE,
    "delay_reserve_min": {"per_train_min": 1, "trains": 1},
    "dwell_s": {"passengers": 500, "door_s": 8, "model": 7},
    "fit_dwell_models": {"observed": [(1, 20)], "door_s": 8},
    "grouped_time_min": {"classes": CLASSES, "headway_min": 3},
    "interlocked_capacity": {"running_min": 5, **DAY},
    "krueger_capacity": {"eastbound_min": 1, "westbound_min": 1, "loss_min": 1, "efficiency": 1},
    "least_headway_min": {"running_min": 1, "release_min": 1, "approach_min": 1},
    "longest_part_km": {"length_km": 1},
    "maintenance_min": {
        "tamping_min": 1,
        "ballast_min": 1,
        "ancillary_min": 1,
        "travel_min": 1,
        "variation": 0,
    },
    "mean_delay_min": {"total_min": 1, "trains_run": 1},
    "mean_speed_kmh": {"length_km": 1, "running_min": 1, "dwell_min": 1},
    "one_kind_capacity": {"headway_min": 3, **DAY},
    "open_horizon_time_min": LINE,
    "pattern_headway_min": {"gaps_min": [4], "round_to_min": 0.5},
    "single_track_capacity": {"running_min": 5, **DAY},
    "speed_delay_min": {"length_km": 1, "fast_kmh": 2, "slow_kmh": 1},
    "stop_pattern_gaps_min": {"calls": [True], "headway_min": 3, "dwell_min": 1},
    "tamping_min": {
        "track_km": 1,
        "cycles": 1,
        "machines": 1,
        "machine_speed_kmh": 1,
        "work_days": 1,
    },
    "theoretical_capacity": {"headway_min": 3, "dwell_min": 1, "period_min": 60},
    "travel_min": {"station_spacing_km": 1, "travel_speed_kmh": 1},
    "turnout_loss_s": {"joining_s": 171, "distance_m": 1, "speed_kmh": 1},
    "tvm430_headway_s": {"speed_kmh": 1, "train_length_m": 1, "block_length_m": 1, "blocks": 1},
    "uic405_capacity": {"mean_headway_min": 5, "subsections": 3, "period_min": 60},
    "usable_share": {"maintenance_min": 1, "delay_min": 1},
    "utilisation_rate": {"practical": 1, "theoretical": 2},
    "whole_trains": {"headway_min": 3, "period_min": 60},
    "worst_time_by_class_min": LINE,
    "worst_time_min": LINE,
    "yamagishi_capacity": {
        "fast": [FastClass(0.5, 0.2, 9)],
        "slow_share": 0.5,
        "headway_min": 3,
        **DAY,
    },
    "yamagishi_delay_min": {
        "sections": 4,
        "passing_sections": 2,
        "slow_run_min": 8,
        "fast_run_min": 5,
        "arrival_gap_min": 3,
        "departure_gap_min": 3,
        "slow_dwell_min": 1,
        "fast_dwell_min": 0,
    },
}


@pytest.mark.parametrize("name", GOOD)
def test_negative_and_infinite_inputs_are_named_and_zero_never_divides(name):
    function, good = getattr(formulas, name), GOOD[name]
    function(**good)
    for key in (key for key, value in good.items() if type(value) in (int, float)):
        for bad in (-1, math.inf, math.nan):
            with pytest.raises(InputError, match=f"^{key} is"):
                function(**good | {key: bad})
        try:
            result = function(**good | {key: 0})
        except InputError as error:
            assert str(error).startswith(key)
        else:
            assert not isinstance(result, float) or 0 <= result < math.inf


@pytest.mark.parametrize(
    ("name", "inputs", "message"),
    [
        ("cyclic_time_min", {"classes": [SpeedClass(1, 0)]}, "speed_kmh is 0"),
        ("cyclic_time_min", {"classes": []}, "trains has nothing"),
        ("speed_delay_min", {"fast_kmh": 0.5}, "below slow_kmh"),
        ("consumption", {"line_type": "metro"}, "line_type"),
        ("dwell_s", {"thresholds": [430, 360]}, "must rise"),
        ("dwell_s", {"passengers": 50, "thresholds": [10, 20]}, "too low"),
        ("dwell_s", {"passengers": 2000, "model": 5, "thresholds": [350]}, "above 1626"),
        ("fit_dwell_models", {"observed": []}, "observed is empty"),
        ("utilisation_rate", {"practical": 3}, "above the theoretical"),
        ("calls_for_demand", {"demand": 4}, "above all_demand"),
        ("one_kind_capacity", {"utilisation": 60}, "write 60% as 0.6"),
        ("yamagishi_delay_min", {"passing_sections": 4, "slow_dwell_min": 30}, "d above 0"),
        ("yamagishi_delay_min", {"fast_run_min": 9, "fast_dwell_min": 1}, "slowest class"),
        ("random_headway_min", {"counts": {"a": 0}, "headways_min": {}}, "counts has nothing"),
        ("timetable_headway_min", {"successions": {"a": {"b": 1}}, "headways_min": {}}, "lacks"),
    ],
)
def test_inputs_that_do_not_go_together_are_named(name, inputs, message):
    with pytest.raises(InputError, match=message):
        getattr(formulas, name)(**GOOD.get(name, {}) | inputs)
