"""How much of the period today's trains take up, along the line."""

from capopt.report.charts import style
from capopt.report.charts.bars import Bar, Level, bars
from capopt.report.charts.canvas import Picture
from capopt.results.compression import Compression

_MEANINGS = {style.SKY: "within the limit", style.VERMILION: "over the limit"}


def occupancy(compression: Compression) -> Picture:
    each = [
        Bar(
            section.name,
            100 * section.occupancy,
            f"{section.occupancy:.0%}",
            style.VERMILION if section.consumption > 1 else style.SKY,
        )
        for section in compression.sections
    ]
    kind = "peak" if compression.peak else "daily"
    limit = Level(100 * compression.limit, f"UIC 406 {kind} limit, {compression.limit:.0%}")
    spec = bars(each, "Share of the period that the compressed trains take (%)", _MEANINGS, limit)
    return Picture("Occupancy along the line", spec, "Each section is named in running order.")
