"""The working of a high-speed bottleneck."""

from capopt import formulas
from capopt.formats.methods.specs import CallsSpec, StopPatternSpec, Tvm430Spec
from capopt.formulas.ranges import steady
from capopt.railway.errors import InputError
from capopt.studies.estimate.worked.sheet import Worksheet, put, total, trains_in


def _trains(sheet: Worksheet, name: str, headway_min: float, period_min: float) -> float:
    trains = formulas.whole_trains(headway_min, period_min=period_min)
    formula = put("floor({} / {})", period_min, headway_min)
    return sheet.step(name, formula, trains, trains_in(period_min))


def tvm430(spec: Tvm430Spec, sheet: Worksheet) -> None:
    signal_s = formulas.tvm430_headway_s(
        speed_kmh=spec.speed,
        train_length_m=spec.train_length,
        block_length_m=spec.block_length,
        blocks=spec.blocks,
    )
    numbers = (spec.blocks, spec.block_length, spec.train_length, spec.speed)
    sheet.step("Signalling headway", put("({} × {} + {}) × 3.6 / {}", *numbers), signal_s, "s")
    sheet.find("signal_headway_s", "Signalling headway", lower=True)
    headway_min = spec.headway or signal_s / 60
    if steady(60 * headway_min - signal_s) < 0:
        raise InputError(
            f"headway is {60 * headway_min:g} s, less than the {signal_s:.1f} s that the "
            "signalling needs. Raise it, or leave it out."
        )
    _trains(sheet, "Trains on plain line", headway_min, spec.period)
    sheet.find(
        "plain_capacity" if spec.turnout else "capacity", "Capacity of plain line", chief=True
    )
    if turnout := spec.turnout:
        sheet.where = ["turnout"]
        loss_s = formulas.turnout_loss_s(
            joining_s=60 * turnout.joining, distance_m=turnout.distance, speed_kmh=spec.speed
        )
        numbers_s = (60 * turnout.joining, turnout.distance, spec.speed)
        sheet.step("Lost in joining", put("{} − round({} × 3.6 / {})", *numbers_s), loss_s, "s")
        formula = put("{} + {} / 60", headway_min, loss_s)
        joined_min = sheet.step("Headway at the turnout", formula, headway_min + loss_s / 60, "min")
        sheet.find("headway_min", "Headway at the turnout", lower=True)
        _trains(sheet, "Trains past the turnout", joined_min, spec.period)
        sheet.find("capacity", "Capacity past the turnout", chief=True)


def _rounded_up(formula: str, step_min: float) -> str:
    return f"ceil({formula} / " + put("{0}) × {0}", step_min) if step_min else formula


def stop_pattern(spec: StopPatternSpec, sheet: Worksheet) -> None:
    if spec.calls is not None:
        _calls(spec, spec.calls, sheet)
    gaps_min = spec.gaps or formulas.stop_pattern_gaps_min(
        [train == "calling" for train in spec.pattern or ()],
        headway_min=spec.headway or 0,
        dwell_min=spec.dwell or 0,
    )
    formula = f"({total('{}', ([gap] for gap in gaps_min))}) / {len(gaps_min)}"
    mean_min = formulas.pattern_headway_min(gaps_min, round_to_min=0)
    sheet.step("Mean gap", formula, mean_min, "min")
    sheet.find("mean_gap_min", "Mean gap", lower=True)
    headway_min = formulas.pattern_headway_min(gaps_min, round_to_min=spec.round_to)
    if spec.round_to:
        _trains(sheet, "Trains at the mean gap", mean_min, spec.period)
        sheet.find("unrounded_capacity", "Capacity at the unrounded mean")
        formula = _rounded_up(put("{}", mean_min), spec.round_to)
        sheet.step("Mean gap, rounded up", formula, headway_min, "min")
        sheet.find("headway_min", "Mean gap, rounded up", lower=True)
    trains = _trains(sheet, "Trains", headway_min, spec.period)
    sheet.find("capacity", "Capacity", chief=True)
    if spec.needed is not None:
        sheet.step("Spare", put("{} − {}", trains, spec.needed), trains - spec.needed, "trains")
        sheet.find("spare", "Spare, over the trains needed")


def _calls(spec: StopPatternSpec, calls: float | CallsSpec, sheet: Worksheet) -> None:
    if isinstance(calls, CallsSpec):
        formula = put("{} × {} / {}", calls.all_calls, calls.demand, calls.all_demand)
        share = formulas.calls_for_demand(
            all_calls=calls.all_calls, demand=calls.demand, all_demand=calls.all_demand
        )
        calls = sheet.step("Calls in proportion to demand", formula, share, "calls")
        sheet.find("calls", "Calls at the station")
    apart_min = formulas.calling_headway_min(
        calls, period_min=spec.period, round_to_min=spec.round_to
    )
    formula = _rounded_up(put("{} / {}", spec.period, calls), spec.round_to)
    sheet.step("Between calling trains", formula, apart_min, "min")
    sheet.find("calling_headway_min", "Time between calling trains", lower=True)
