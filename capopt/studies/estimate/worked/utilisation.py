"""The working of utilisation, AREMA, UIC 406 and Banverket."""

from capopt import formulas
from capopt.formats.instance.demand import MaintenanceSpec, ReserveSpec
from capopt.formats.methods import specs
from capopt.formulas.banverket import DAILY_FACTOR
from capopt.formulas.utilisation import DAY_MIN, TRAVEL_SPEED_SHARE
from capopt.studies.estimate.worked.sheet import Worksheet, put, trains_in


def utilisation(spec: specs.UtilisationSpec, sheet: Worksheet) -> None:
    if isinstance(spec.maintenance, MaintenanceSpec):
        _maintenance(spec.maintenance, sheet)
    if isinstance(spec.delay, ReserveSpec):
        _delay(spec.delay, sheet)
    times_min = (spec.maintenance_min, spec.delay_min)
    sheet.step("Unusable time", put("{} + {}", *times_min), sum(times_min), "min")
    sheet.find("unusable_min", "Unusable time a day", lower=True)
    formula = put("100 × (1 − {} / {})", sum(times_min), DAY_MIN)
    sheet.step("Utilisation", formula, 100 * spec.share, "%")
    sheet.find("utilisation_percent", "Utilisation", chief=True)


def _maintenance(work: MaintenanceSpec, sheet: Worksheet) -> None:
    fleet = (work.machine_speed, work.machines, work.work_days)
    formula = put("floor(60 × {} × {} / ({} × {} × {}))", work.track_km, work.cycles, *fleet)
    sheet.step("Tamping", formula, work.tamping_min, "min")
    sheet.find("tamping_min", "Tamping a day", lower=True)
    journey = (work.station_spacing / 2, work.travel_speed, TRAVEL_SPEED_SHARE)
    sheet.step("Travel", put("2 × ceil(60 × {} / ({} × {}))", *journey), work.travel_min, "min")
    items_min = (work.tamping_min, work.ballast, work.ancillary, work.travel_min)
    formula = put("({} + {} + {} + {}) × (1 + {})", *items_min, work.variation)
    sheet.step("With ballast, ancillary work and variation", formula, work.minutes, "min")
    sheet.find("maintenance_min", "Maintenance a day", lower=True)


def _delay(delay: ReserveSpec, sheet: Worksheet) -> None:
    if delay.total is not None and delay.trains_run is not None:
        formula = put("round(100 × {} / {}) / 100", delay.total, delay.trains_run)
        sheet.step("Delay a train", formula, delay.per_train_min, "min")
    formula = put("{} × {}", delay.per_train_min, delay.trains)
    sheet.step("Delay reserve", formula, delay.minutes, "min")
    sheet.find("delay_min", "Delay reserve a day", lower=True)


def arema(spec: specs.AremaSpec, sheet: Worksheet) -> None:
    unit = trains_in(spec.period)
    most = formulas.theoretical_capacity(spec.headway, dwell_min=spec.dwell, period_min=spec.period)
    formula = put("{} / ({} + {})", spec.period, spec.headway, spec.dwell)
    sheet.step("T / (headway + dwell)", formula, most, unit)
    sheet.find("theoretical", "Theoretical capacity")
    if spec.practical is not None:
        rate = formulas.utilisation_rate(practical=spec.practical, theoretical=most)
        formula = put("100 × {} / {}", spec.practical, most)
        sheet.step("Practical over theoretical", formula, 100 * rate, "%")
        sheet.find("utilisation_percent", "Utilisation")
    if spec.efficiency is not None:
        capacity = formulas.arema_capacity(most, efficiency=spec.efficiency)
        sheet.step(
            "× dispatching efficiency", put("{} × {}", most, spec.efficiency), capacity, unit
        )
        sheet.find("capacity", "Practical capacity", chief=True)


def uic406(spec: specs.Uic406Spec, sheet: Worksheet) -> None:
    occupancy = spec.occupied / spec.period
    sheet.step("Occupancy", put("100 × {} / {}", spec.occupied, spec.period), 100 * occupancy, "%")
    sheet.find("occupancy_percent", "Occupancy", lower=True)
    limit = formulas.occupancy_limit(spec.line_type, peak=spec.peak)
    used = formulas.consumption(occupancy, spec.line_type, peak=spec.peak)
    name = f"Over the {'peak' if spec.peak else 'daily'} limit for a {spec.line_type} line"
    sheet.step(name, put("{} / {}", 100 * occupancy, limit), 100 * used, "%")
    sheet.find("consumption_percent", "Consumption", chief=True, lower=True)
    sheet.notes.append("The margin is inside consumption: its own limit is 100%.")


def banverket(spec: specs.BanverketSpec, sheet: Worksheet) -> None:
    ratio = formulas.banverket_ratio(60 * spec.occupied, 60 * spec.period, peak=spec.peak)
    numbers = (spec.occupied, 1 if spec.peak else DAILY_FACTOR, spec.period)
    sheet.step("Occupied time / (a T)", put("100 × {} / ({} × {})", *numbers), 100 * ratio, "%")
    sheet.find("ratio_percent", f"Banverket's ratio ({formulas.banverket_band(ratio)})", lower=True)
