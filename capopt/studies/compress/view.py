"""A compressed timetable: how full each section is, and who runs too close today."""

from capopt.railway.durations import format_minutes
from capopt.railway.errors import listing
from capopt.report.charts.canvas import Picture
from capopt.report.charts.occupancy import occupancy
from capopt.report.view import Block, Table, Text, View, minutes, percent
from capopt.results.compression import CompressedSection, Compression

_CLOSE_ROWS = 12


def view(compression: Compression) -> View:
    blocks: list[Block] = [_sections(compression)]
    if compression.too_close:
        blocks.append(_too_close(compression))
    if compression.notes:
        blocks.append(Text("Notes", compression.notes))
    return View(compression.instance.name, _headline(compression), blocks)


def pictures(compression: Compression) -> list[Picture]:
    return [occupancy(compression)] if compression.sections else []


def _headline(compression: Compression) -> str:
    worst = compression.worst
    if worst is None:
        return "No train runs."
    verdict = "over" if round(worst.consumption, 12) > 1 else "within"
    untimed = [each.id for each in compression.instance.running if not each.departs_s]
    left_out = f" That leaves out {listing(untimed)}, with no departs." * bool(untimed)
    closed = f" and {format_minutes(worst.closed_s)} of closure" * bool(worst.closed_s)
    figures = (
        f"The worst section is {worst.name}: its {worst.trains:,} trains{closed} occupy "
        f"{format_minutes(worst.occupied_s)} of {format_minutes(compression.instance.period_s)}, "
        f"or {worst.occupancy:.0%}. That is {verdict} the UIC 406 limit of "
        f"{compression.limit:.0%}, and uses {worst.consumption:.0%} of it "
        f"(the consumption).{left_out}"
    )
    if not (count := len(compression.too_close)):
        return figures
    return (
        f"Today's timetable has {count:,} conflict{'s' * (count > 1)} with the stated rules, so "
        f"check them before you quote this. {figures}"
    )


def _sections(compression: Compression) -> Table:
    def mark(section: CompressedSection) -> str:
        return "worst" if section is compression.worst else ""

    rows = [
        [
            section.name,
            section.direction,
            section.trains,
            minutes(section.occupied_s),
            percent(section.occupancy),
            percent(section.consumption),
            section.band,
            mark(section),
        ]
        for section in compression.sections
    ]
    note = (
        f"The {'peak' if compression.peak else 'daily'} limit on occupancy, for a "
        f"{compression.instance.line_type} line, is {compression.limit:.0%}. Consumption is the "
        "share of that limit which is used, so above 100% is too full."
    )
    columns = (
        "Section", "Direction", "Trains", "Occupied (min)", "Occupancy",
        "Consumption", "Banverket band", "",
    )  # fmt: skip
    return Table("Sections", columns, rows, note, screen_rows=len(rows))


def _too_close(compression: Compression) -> Table:
    rows = [
        [
            pair.leader,
            pair.follower,
            None if pair.first is None else f"{pair.first} - {pair.last}",
            pair.rule or ("clearing" if pair.opposing else "headway"),
            minutes(pair.apart_s),
            minutes(pair.needs_s),
        ]
        for pair in compression.too_close
    ]
    columns = ("Leader", "Follower", "Closest on", "Rule", "Apart (min)", "Needs (min)")
    note = (
        "Either the stated figure is too long or these times are not exact. Below 0, the two "
        "are on the section together."
    )
    return Table("Trains that today run too close", columns, rows, note, _CLOSE_ROWS)
