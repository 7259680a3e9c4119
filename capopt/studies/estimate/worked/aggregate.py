"""The working of the aggregate model."""

from capopt import formulas
from capopt.formats.methods.specs import AggregateSpec
from capopt.formulas.aggregate import class_pairings, running_times_min, train_pairings
from capopt.studies.estimate.worked.sheet import Worksheet, put, total, trains_in


def aggregate(spec: AggregateSpec, sheet: Worksheet) -> None:
    classes = [formulas.SpeedClass(each.count, each.speed) for each in spec.trains]
    line = {"headway_min": spec.headway, "length_km": spec.length}
    trains = sum(each.count for each in spec.trains)

    def required(key: str, name: str, formula: str, minutes: float) -> None:
        sheet.step(f"{name}, t_req", formula, minutes, "min")
        sheet.find(f"{key}_min", f"{name}: time needed", lower=True)
        capacity = formulas.aggregate_capacity(trains, minutes, period_min=spec.period)
        formula = put("{} × {} / {}", spec.period, trains, minutes)
        sheet.step(f"{name}, C = t Σf / t_req", formula, capacity, trains_in(spec.period))
        wording = "capacity at most" if key == "sidings_cyclic" else "capacity"
        sheet.find(f"{key}_capacity", f"{name}: {wording}", chief=key == chief)

    chief = "sidings_cyclic" if spec.sidings else "cyclic"
    base_min = formulas.grouped_time_min(classes, headway_min=spec.headway)
    required("grouped", "One class after another", put("{} × {}", trains, spec.headway), base_min)
    speeds = [each.speed for each in spec.trains if each.count]
    runs = running_times_min(classes, spec.length)
    for sidings in ([], spec.sidings) if spec.sidings else ([],):
        key, words = ("sidings_", " with sidings") if sidings else ("", "")
        part_km = formulas.longest_part_km(spec.length, sidings)
        delta_min = sheet.step(
            "δ′, on the longest part" if sidings else "δ = L (1/v_slowest − 1/v_fastest)",
            put("60 × {} × (1 / {} − 1 / {})", part_km, min(speeds), max(speeds)),
            formulas.speed_delay_min(part_km, fast_kmh=max(speeds), slow_kmh=min(speeds)),
            "min",
        )
        sheet.find(f"{key}delta_min", f"δ{words}", lower=True)
        cycle_min = formulas.cyclic_time_min(classes, **line, sidings_km=sidings)
        required(f"{key}cyclic", f"Cyclic{words}", put("{} + {}", base_min, delta_min), cycle_min)
        formula = put("{} + ({} − 1) × {}", base_min, runs[0][0], delta_min)
        open_min = formulas.open_horizon_time_min(classes, **line, sidings_km=sidings)
        required(f"{key}open", f"Open horizon{words}", formula, open_min)
    for key, name, pair, time_min in (
        ("worst_by_class", "Worst, equation 5", class_pairings, formulas.worst_time_by_class_min),
        ("worst", "Worst, train by train", train_pairings, formulas.worst_time_min),
    ):
        formula = put("{} + ", base_min) + total("{} × ({} − {})", pair(runs))
        required(key, name, formula, time_min(classes, **line))
    if spec.sidings:
        sheet.notes.append("With sidings the cycle is a lower bound, and not always reachable.")
