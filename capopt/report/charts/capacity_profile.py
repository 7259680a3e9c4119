"""Each section's capacity by formula, along the line."""

from math import isclose

from capopt.report.charts import style
from capopt.report.charts.bars import Bar, bars
from capopt.report.charts.canvas import Picture
from capopt.results.estimate import Estimate


def capacity_profile(estimate: Estimate) -> Picture:
    least = min(section.line_per_day for section in estimate.sections)
    each = [
        Bar(
            section.name,
            section.line_per_day,
            f"{section.line_per_day:,.0f}",
            style.VERMILION if isclose(section.line_per_day, least) else style.SKY,
        )
        for section in estimate.sections
    ]
    meanings = {style.VERMILION: "weakest: it sets the line's capacity", style.SKY: "has room"}
    spec = bars(each, "Practical trains a day that the section allows the line", meanings)
    return Picture("Capacity along the line", spec, "By UIC 405, with the sections in line order.")
