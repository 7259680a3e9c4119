"""The working of the dwell models, their fit, and the block headway that they feed."""

from collections.abc import Mapping, Sequence

from capopt import formulas
from capopt.formats.instance.demand import DwellModelSpec
from capopt.formats.methods import specs
from capopt.formulas.dwell import MODELS, piece_for
from capopt.formulas.korail import MARGIN_S, default_margin_m
from capopt.formulas.ranges import some
from capopt.results.estimate import Finding, Listing
from capopt.studies.estimate.worked.korail import at_headway
from capopt.studies.estimate.worked.sheet import Worksheet, put, total, trains_in


def dwells(spec: specs.DwellsSpec, sheet: Worksheet) -> None:
    _station_dwells(spec, spec.passengers, sheet)


def _station_dwells(model: DwellModelSpec, loads: Mapping[str, float], sheet: Worksheet) -> float:
    rows = []
    for station, passengers in loads.items():
        seconds = model.dwell_s(passengers)
        piece = piece_for(passengers, model.model, model.thresholds)
        formula = put("{} + {}", model.door_seconds, piece.constant)
        for factor, term in ((piece.linear, "{}"), (piece.square, "{}^2"), (piece.log, "ln({})")):
            formula += put(" + {} × " + term, factor, passengers) if factor else ""
        name = f"Dwell at {station}, {passengers:.1f} passengers"
        sheet.step(name, formula.replace("+ -", "− "), seconds, "s")
        rows.append((station, passengers, seconds))
    columns = ("Station", "Passengers a train", "Dwell, s")
    sheet.listings.append(Listing("dwells", "Dwells", columns, tuple(rows)))
    all_s = sum(row[2] for row in rows)
    sheet.step("All dwells", total("{}", (row[2:] for row in rows)), all_s, "s")
    sheet.find("dwell_s", "All dwells", lower=True)
    return all_s


def block_headway(spec: specs.BlockHeadwaySpec, sheet: Worksheet) -> None:
    dwell_min = spec.dwell or 0
    if spec.demand:
        demand = spec.demand
        trains = demand.trains * 60 / demand.period
        sheet.step(
            "Trains in the peak hour", put("{} × 60 / {}", demand.trains, demand.period), trains
        )
        loads = {station: people / trains for station, people in demand.passengers.items()}
        dwell_min = _station_dwells(demand, loads, sheet) / 60
    at_headway(spec, sheet, _headway(spec, dwell_min, sheet))
    if spec.demand is None:
        return
    if spec.dwell is not None:
        headway_min = _headway(spec, spec.dwell, sheet, "With the fixed dwell: ")
        formula = put("{} × {} / {}", spec.utilisation, spec.period, headway_min)
        capacity = _capacity(spec, headway_min)
        sheet.step("With the fixed dwell: N = f T / h", formula, capacity, trains_in(spec.period))
        sheet.find("fixed_dwell_capacity", "Practical capacity with the fixed dwell")
    if spec.demand.scale_to:
        sheet.listings.append(_scaled(spec, spec.demand, list(loads.values())))


def _headway(
    spec: specs.BlockHeadwaySpec, dwell_min: float, sheet: Worksheet, case: str = ""
) -> float:
    speed_kmh = sheet.step(
        f"{case}V, stops included",
        put("60 × {} / ({} + {})", spec.length, spec.running, dwell_min),
        formulas.mean_speed_kmh(spec.length, running_min=spec.running, dwell_min=dwell_min),
        "km/h",
    )
    margin_m = spec.margin
    if margin_m is None:
        formula = put("{} × {} / 3.6", MARGIN_S, speed_kmh)
        margin_m = sheet.step(f"{case}t, the margin", formula, default_margin_m(speed_kmh), "m")
    lengths_m = (spec.block_length, spec.train_length, margin_m)
    headway_min = formulas.block_headway_min(
        block_length_m=spec.block_length,
        train_length_m=spec.train_length,
        speed_kmh=speed_kmh,
        margin_m=margin_m,
    )
    formula = put("(5 × {} + {} + {}) × 0.06 / {}", *lengths_m, speed_kmh)
    sheet.step(f"{case}h = (5 B + l + t) × 0.06 / V", formula, headway_min, "min")
    if not case:
        sheet.find("headway_min", "Headway", lower=True)
    return headway_min


def _capacity(spec: specs.BlockHeadwaySpec, headway_min: float) -> float:
    return formulas.one_kind_capacity(
        headway_min, utilisation=spec.utilisation, period_min=spec.period
    )


def _scaled(
    spec: specs.BlockHeadwaySpec, demand: specs.DemandSpec, loads: Sequence[float]
) -> Listing:
    today = some("passengers", loads)
    rows = []
    for passengers in demand.scale_to:
        dwell_min = sum(demand.dwell_s(load * passengers / today) for load in loads) / 60
        speed_kmh = formulas.mean_speed_kmh(
            spec.length, running_min=spec.running, dwell_min=dwell_min
        )
        headway_min = _headway(spec, dwell_min, Worksheet())
        rows.append((passengers, dwell_min, speed_kmh, headway_min, _capacity(spec, headway_min)))
    capacity = trains_in(spec.period).capitalize()
    columns = ("Passengers a train", "Dwells, min", "V, km/h", "Headway, min", capacity)
    return Listing("scaled", "As demand changes", columns, tuple(rows))


def fit(spec: specs.DwellFitSpec, sheet: Worksheet) -> None:
    observed = [(each.passengers, each.seconds) for each in spec.observed]
    fits = formulas.fit_dwell_models(observed, thresholds=spec.thresholds, door_s=spec.door_seconds)
    best = fits[0]
    errors = []
    for passengers, seconds in observed:
        model_s = spec.door_seconds + piece_for(passengers, best.model, best.thresholds).seconds(
            passengers
        )
        errors.append(100 * abs(model_s - seconds) / seconds)
        name = put("Model {}'s error at {} passengers", best.model, passengers)
        sheet.step(name, put("100 × abs({0} − {1}) / {1}", model_s, seconds), errors[-1], "%")
    formula = put("{} / {}", sum(errors), len(errors))
    sheet.step("Their sum over their number", formula, best.error_percent, "%")
    sheet.find("error_percent", f"Mean absolute percentage error of model {best.model}", lower=True)
    sheet.findings.append(Finding("model", "Best model", best.model, ""))
    rows = tuple(
        (
            each.model,
            each.error_percent,
            ", ".join(put("{}", limit) for limit in each.thresholds) or None,
            None if len(MODELS[each.model]) == 1 else "fitted" if each.fitted else "fixed",
        )
        for each in fits
    )
    columns = ("Model", "Error, %", "Thresholds", "Thresholds are")
    sheet.listings.append(Listing("ranking", "The models, best first", columns, rows))
