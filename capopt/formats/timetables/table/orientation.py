"""The blocks of a sheet as tables, each with its trains in rows or in columns."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from math import log
from statistics import median

from capopt.formats.files.grid import Grid, Key, cell_name
from capopt.formats.timetables.source import Selection, bare
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.blocks import COLUMNS, ROWS, TimeBlock, find_blocks, key_of
from capopt.formats.timetables.table.durations import duration_lines
from capopt.formats.timetables.table.labels import Side, side_of
from capopt.formats.timetables.table.layout import lay_out
from capopt.formats.timetables.table.matrix import read_matrix
from capopt.formats.timetables.table.pairs import with_marks
from capopt.formats.timetables.table.runs import Timesheet
from capopt.formats.timetables.table.times import Spelling, Times
from capopt.railway.durations import DAY_S
from capopt.railway.errors import InputError

_CLEAR_LEAD = 0.25
_Way = tuple[Side, Side]
"""The side that lists the stations, and the one that lists the trains."""


class Matrices:
    """`asides` are the cells of rows and columns that hold something else, such as dwell times.

    `errors` has one for each block that cannot be made out.
    """

    def __init__(self, grid: Grid, times: Times, spelling: Spelling, choice: Selection) -> None:
        self._grid, self._times, self._spelling, self._choice = grid, times, spelling, choice
        self._size, self._stops = grid.size, frozenset(map(bare, choice.stops))
        self.errors: list[InputError] = []
        blocks, self.asides = find_blocks(grid, times)
        self.tables = [table for block in blocks for table in self._read(block)]

    def _sides(self, block: TimeBlock) -> list[Side]:
        return [
            side_of(self._grid, self._times, block, axis, self._size, self._stops)
            for axis in (ROWS, COLUMNS)
        ]

    def _read(self, block: TimeBlock) -> list[Timesheet]:
        for axis in (ROWS, COLUMNS):
            lines = duration_lines(self._times, block, self._sides(block)[axis])
            if lines and len(lines) < len(block[axis]):
                self.asides.update(key_of(axis, n, at) for n in lines for at in block[1 - axis])
                block[axis][:] = [line for line in block[axis] if line not in lines]
        rows, columns = self._sides(block)
        ways = {"columns": (rows, columns), "rows": (columns, rows)}
        marked = [self._marked(*ways[key]) for key in ways if self._choice.trains_in in (key, None)]
        named = [way for way in marked if way[0].names]
        if len(named) > 1:
            named = self._likelier(named)
        corner: Key = block.rows[0], block.columns[0]
        if len(named) > 1:
            message = "the trains of this table could be its rows or its columns."
            error = self._grid.error(*corner, f"{message} Say which: --trains-in rows, or columns.")
            self.errors.append(error)
            return [] if self._stops else list(self._tables(max(named, key=self._briskness)))
        if not named and min(len(block.rows), len(block.columns)) > 1:
            message = "no station names were found for the times that begin here."
            remedy = "Put them above the times, or to their left."
            self.errors.append(self._grid.error(*corner, f"{message} {remedy}"))
        tables = list(self._tables(named[0])) if named else []
        plain = ways["rows" if named and named[0][0].axis == COLUMNS else "columns"]
        if tables and [side.events for side in named[0]] != [side.events for side in plain]:
            tables[0].notes.append(
                f"The table at {cell_name(*corner)} is read, by its times, as pairs of arrivals "
                "and departures. If it is not, give each train and station a name of its own."
            )
        return tables

    def _marked(self, along: Side, across: Side) -> _Way:
        stations = with_marks(along, across, self._times, of_trains=False)
        return stations, with_marks(across, along, self._times, of_trains=True)

    def _tables(self, way: _Way) -> Iterator[Timesheet]:
        for layout in lay_out(self._grid, *way):
            yield read_matrix(layout, self._times, self._spelling)

    def _briskness(self, way: _Way) -> float:
        """Stations are mostly nearer in time than trains are. Five times nearer is a clear lead."""
        trips = (run.trip for each in self._tables(way) for run in each.runs)
        hops_s = [abs(b - a) for trip in trips for a, b in pairwise(trip.depart_s)]
        return -_CLEAR_LEAD * log(median(hops_s or [DAY_S]) + 1, 5)

    def _likelier(self, ways: list[_Way]) -> list[_Way]:
        """The evidence is weighed strongest first, and the first that tells them apart decides."""

        def reads(along: Side, across: Side) -> float:
            tables = list(self._tables((along, across)))
            return any(each.runs for each in tables) and not any(each.bad for each in tables)

        tests: list[Callable[[Side, Side], float]] = [
            lambda along, across: along.stops_in(along.names),
            lambda along, across: bool(along.headed(words.KM)) and any(along.events),
            lambda along, across: any(km is not None for km in along.km),
            lambda along, across: _is_numbered(across),
            lambda along, across: along.likeness(along.names) if along.names else 0,
            lambda along, across: (
                bool(along.names and along.names.headed(words.STATION)) * reads(along, across)
            ),
            lambda along, across: self._briskness((along, across)),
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
