"""Whether a block has its trains in rows or in columns."""

from collections.abc import Callable, Iterator

from capopt.formats.files.grid import Sheet
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.blocks import COLUMNS, ROWS, find_blocks
from capopt.formats.timetables.table.labels import Side, side_of
from capopt.formats.timetables.table.layout import Layout, lay_out
from capopt.formats.timetables.table.times import Times
from capopt.formats.timetables.table.trains import Reading
from capopt.railway.errors import InputError

_CLEAR_LEAD = 0.25


def layouts(sheet: Sheet, times: Times, trains_in: str | None) -> Iterator[Layout]:
    """Every table on a sheet. Raises InputError for one that could lie either way."""
    size = [1 + max((key[axis] for key in sheet.cells), default=0) for axis in (ROWS, COLUMNS)]
    for block in find_blocks(sheet, times):
        rows, columns = (side_of(sheet, times, block, axis, size) for axis in (ROWS, COLUMNS))
        ways = {"columns": (rows, columns), "rows": (columns, rows)}
        named = [way for key, way in ways.items() if way[0].names and trains_in in (key, None)]
        if len(named) > 1:
            named = _likelier(sheet, times, named)
        corner = block.rows[0], block.columns[0]
        if len(named) > 1:
            message = "the trains of this table could be its rows or its columns."
            raise sheet.error(*corner, f"{message} Say which: --trains-in rows, or columns.")
        if named:
            yield from lay_out(sheet, *named[0])
        elif min(len(block.rows), len(block.columns)) > 1:
            message = "no station names were found for the times that begin here."
            raise sheet.error(*corner, f"{message} Put them above the times, or to their left.")


def _likelier(sheet: Sheet, times: Times, ways: list[tuple[Side, Side]]) -> list[tuple[Side, Side]]:
    """The evidence is weighed strongest first, and the first that tells the two apart decides."""

    def reads(along: Side, across: Side) -> float:
        try:
            tables = lay_out(sheet, along, across)
            return sum(len(list(Reading(each, times).trips())) for each in tables) > 0
        except InputError:
            return False

    tests: list[Callable[[Side, Side], float]] = [
        lambda along, across: bool(along.headed(words.KM)) and any(along.events),
        lambda along, across: any(km is not None for km in along.km),
        lambda along, across: _is_numbered(across),
        lambda along, across: along.likeness(along.names) if along.names else 0,
        lambda along, across: (
            bool(along.names and along.names.headed(words.STATION)) * reads(along, across)
        ),
        lambda along, across: any(along.events),
        reads,
    ]
    for test in tests:
        lead = test(*ways[0]) - test(*ways[1])
        if abs(lead) >= _CLEAR_LEAD:
            return [ways[lead < 0]]
    return ways


def _is_numbered(side: Side) -> bool:
    """Its lines are trains: they have numbers under a heading that says so.

    A bare "No." does not count, since stations are numbered too.
    """
    return any(
        all(words.is_number_like(text) for text in strip.texts if text)
        for strip in side.before
        for heading in strip.headings
        if words.TRAIN.fullmatch(heading) and not heading.lower().startswith(("n", "#"))
    )
