"""Every method that applies to an instance, with its inputs read from the line."""

from collections.abc import Callable

from capopt.formulas.capacity import daily_share
from capopt.formulas.uic406 import occupancy_limit
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.results.estimate import Estimate, Inapplicable, Kind
from capopt.studies.estimate.on_instance import aggregate, korail, stopping, uic405
from capopt.studies.estimate.on_instance.clock import clock_notes, under_the_clock
from capopt.studies.estimate.on_instance.figures import Figures, LackingError
from capopt.studies.estimate.on_instance.layout import Layout

_Method = Callable[[Layout], Figures]

_APPLIED: tuple[tuple[str, str, Kind, _Method], ...] = (
    ("aggregate-grouped", "Aggregate: headways alone", "bound", aggregate.grouped),
    ("aggregate-cyclic", "Aggregate: cyclic", "bound", aggregate.cyclic),
    ("single-track-turns", "Single track: turns", "bound", aggregate.turns),
    ("single-track-crossings", "Single track: crossings", "bound", aggregate.crossings),
    ("aggregate-no-loops", "Aggregate: no overtaking", "estimate", aggregate.no_loops),
    ("aggregate-open", "Aggregate: open horizon", "estimate", aggregate.open_horizon),
    ("aggregate-worst-class", "Aggregate: worst, by class", "estimate", aggregate.by_class),
    ("aggregate-worst", "Aggregate: worst, by train", "estimate", aggregate.by_train),
    ("uic405", "UIC 405: random order", "estimate", uic405.random_order),
    ("uic405-timetable", "UIC 405: today's order", "estimate", uic405.todays_order),
    ("korail-interlocked", "Korail 1: interlocked block", "estimate", korail.interlocked),
    ("yamagishi", "Korail 2: Yamagishi", "estimate", korail.yamagishi),
    ("korail-one-kind", "Korail 3: one kind of train", "estimate", korail.one_kind),
    ("korail-single-track", "Korail 4: single track", "estimate", korail.single_track),
    ("krueger", "Krueger: single track", "estimate", korail.krueger),
    ("arema", "Headway plus dwell, AREMA", "estimate", stopping.headway_and_dwell),
    ("stop-pattern", "Alternating stop pattern", "estimate", stopping.alternating),
)
_NEVER_APPLIED = (
    Inapplicable("block-headway", "Block headway", "block lengths: use a method file"),
    Inapplicable("tvm430", "TVM430 headway", "block lengths and a turnout: use a method file"),
    Inapplicable("uic406", "UIC 406, Banverket", "an occupied time: `capopt compress` finds it"),
)


def estimate_instance(instance: Instance) -> Estimate:
    layout = Layout(instance)
    rows, absent = [], []
    for method_id, name, kind, method in _APPLIED:
        try:
            if not instance.running:
                raise LackingError("trains: every count is 0")
            figures = under_the_clock(layout, kind, method(layout))
        except LackingError as lack:
            absent.append(Inapplicable(method_id, name, str(lack)))
        except InputError as error:
            absent.append(Inapplicable(method_id, name, f"inputs in its range: {error.message}"))
        else:
            rows.append(figures.row(method_id, name, kind))
    return Estimate(
        instance.name,
        instance,
        methods=tuple(rows),
        inapplicable=(*absent, *_NEVER_APPLIED),
        sections=uic405.profile(layout) if instance.line and instance.running else (),
        notes=(_practical_note(instance), *clock_notes(instance)),
    )


def _practical_note(instance: Instance) -> str:
    peak = occupancy_limit(instance.line_type, peak=True)
    source = "the file's utilisation" if instance.utilisation else "the UIC 406 daily limit"
    return (
        f"Practical figures use {peak:.0%} of the hour (the UIC 406 peak limit for a "
        f"{instance.line_type} line) and {daily_share(instance):.0%} of the day ({source}). "
        "UIC 405 has its own margins."
    )
