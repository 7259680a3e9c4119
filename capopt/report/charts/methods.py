"""The published methods' figures, side by side."""

from capopt.report.charts import style
from capopt.report.charts.bars import Bar, Level, bars
from capopt.report.charts.canvas import Picture
from capopt.results.estimate import Estimate
from capopt.results.result import Result

_COLOURS = {"bound": style.FAINT, "estimate": style.SKY, "timetable": style.BLUE}
_MEANINGS = {
    style.FAINT: "bound: no timetable carries more",
    style.SKY: "estimate",
    style.BLUE: "timetable",
}


def methods(estimate: Estimate, result: Result | None = None) -> Picture | None:
    """With `result`, its timetable's rate is drawn across them."""
    each = [
        Bar(row.name, row.trains_per_hour, f"{row.trains_per_hour:,.1f}", _COLOURS[row.kind])
        for row in estimate.methods
        if row.trains_per_hour is not None
    ]
    level = None
    if result and (rate := result.trains_per_hour):
        level = Level(rate, f"this timetable, {rate:,.1f}")
    if not each:
        return None
    spec = bars(each, "Theoretical trains an hour", _MEANINGS, level)
    return Picture("The methods side by side", spec)


def method_findings(estimate: Estimate) -> Picture | None:
    """A method file's chief result, with those of the others that have its unit."""
    if not estimate.findings:
        return None
    chief = estimate.findings[0]
    each = [
        Bar(one.name, one.value, f"{one.value:,.2f}", style.BLUE if one is chief else style.SKY)
        for one in estimate.findings
        if one.unit == chief.unit
    ]
    return Picture("The results side by side", bars(each, chief.unit, {}))
