"""The working of Korail's four models, Yamagishi's among them, and of Krueger's formula."""

from capopt import formulas
from capopt.formats.methods import specs
from capopt.formulas.korail import handling_min
from capopt.formulas.yamagishi import mean_headway_min
from capopt.studies.estimate.worked.sheet import Worksheet, put, total, trains_in


def _capacity(
    spec: specs.UsableDaySpec, sheet: Worksheet, symbols: str, divisor: str, capacity: float
) -> None:
    unit = trains_in(spec.period)
    formula = put("{} × {} / ", spec.utilisation, spec.period) + divisor
    sheet.step(f"N = f T / {symbols}", formula, capacity, unit)
    sheet.find("capacity", "Practical capacity, each direction", chief=True)
    formula = put("{} / {}", capacity, spec.utilisation)
    sheet.step("N / f", formula, capacity / spec.utilisation, unit)
    sheet.find("theoretical", "Theoretical capacity, each direction")


def interlocked(spec: specs.InterlockedSpec, sheet: Worksheet) -> None:
    capacity = formulas.interlocked_capacity(
        spec.running, token=spec.token, utilisation=spec.utilisation, period_min=spec.period
    )
    divisor = put("({} + {})", spec.running, handling_min(token=spec.token))
    _capacity(spec, sheet, "(t + c)", divisor, capacity)


def single_track(spec: specs.SingleTrackSpec, sheet: Worksheet) -> None:
    capacity = formulas.single_track_capacity(
        spec.running, token=spec.token, utilisation=spec.utilisation, period_min=spec.period
    )
    divisor = put("(2 × ({} + {}))", spec.running, handling_min(token=spec.token))
    _capacity(spec, sheet, "(2 (t + c))", divisor, capacity)


def one_kind(spec: specs.OneKindSpec, sheet: Worksheet) -> None:
    at_headway(spec, sheet, spec.headway)


def at_headway(spec: specs.UsableDaySpec, sheet: Worksheet, headway_min: float) -> None:
    capacity = formulas.one_kind_capacity(
        headway_min, utilisation=spec.utilisation, period_min=spec.period
    )
    _capacity(spec, sheet, "h", put("{}", headway_min), capacity)


def yamagishi(spec: specs.YamagishiSpec, sheet: Worksheet) -> None:
    fast = []
    for number, each in enumerate(spec.fast):
        sheet.where = ["fast", number]
        delay_min = _delay(spec, each, f"d for {each.id or f'fast class {number + 1}'}", sheet)
        sheet.find(f"delay_{number + 1}_min", sheet.steps[-1].name, lower=True)
        fast.append(formulas.FastClass(each.share, each.group_share, delay_min))
    sheet.where = []
    shares = total("{}", [[spec.slow_share], *([each.share] for each in fast)])
    groups = total("{}", ([each.group_share] for each in fast))
    delays = total("{} × {}", ((each.group_share, each.delay_min) for each in fast))
    mean_min = sheet.step(
        "Mean headway, h (v′ + Σv − Σw) + Σ w d",
        put("{} × ", spec.headway) + f"({shares} − ({groups})) + {delays}",
        mean_headway_min(fast, slow_share=spec.slow_share, headway_min=spec.headway),
        "min",
    )
    capacity = formulas.yamagishi_capacity(
        fast,
        slow_share=spec.slow_share,
        headway_min=spec.headway,
        utilisation=spec.utilisation,
        period_min=spec.period,
    )
    _capacity(spec, sheet, "mean headway", put("{}", mean_min), capacity)


def _delay(spec: specs.YamagishiSpec, fast: specs.FastSpec, name: str, sheet: Worksheet) -> float:
    delay_min = formulas.yamagishi_delay_min(
        sections=spec.sections,
        passing_sections=spec.passing_sections,
        slow_run_min=spec.slow_run,
        fast_run_min=fast.run,
        arrival_gap_min=spec.arrival_gap,
        departure_gap_min=spec.departure_gap,
        slow_dwell_min=spec.slow_dwell,
        fast_dwell_min=fast.dwell,
    )
    formula = put(
        "{0} / (2 × {1}) × ({2} − {3}) + {4} + {5} − (1 − {0} / (2 × {1})) × ({6} − {7})",
        *(spec.sections, spec.passing_sections, spec.slow_run, fast.run),
        *(spec.arrival_gap, spec.departure_gap, spec.slow_dwell, fast.dwell),
    )
    return sheet.step(name, formula, delay_min, "min")


def krueger(spec: specs.KruegerSpec, sheet: Worksheet) -> None:
    times = {
        "eastbound_min": spec.eastbound,
        "westbound_min": spec.westbound,
        "loss_min": spec.loss,
    }
    formula = put("1440 / ({} + {} + {}) × 2", *times.values())
    unit = trains_in(1440)
    most = sheet.step("1440 / (E + W + V) × 2", formula, formulas.krueger_capacity(**times), unit)
    sheet.find("theoretical", "Theoretical capacity, both directions")
    capacity = formulas.krueger_capacity(**times, efficiency=spec.efficiency)
    sheet.step("× efficiency", put("{} × {}", most, spec.efficiency), capacity, unit)
    sheet.find("capacity", "Practical capacity, both directions", chief=True)
