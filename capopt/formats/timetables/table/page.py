"""One sheet, and the account of its cells: each that could be a time is used or reported."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from capopt.formats.files.grid import UNSAVED, Grid, Key, cell_name
from capopt.formats.timetables.source import Selection, bare
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.call_columns import call_columns
from capopt.formats.timetables.table.calls import read_calls
from capopt.formats.timetables.table.orientation import Matrices
from capopt.formats.timetables.table.runs import Timesheet
from capopt.formats.timetables.table.times import CLOCK, could_be_time, read_times
from capopt.railway.durations import DAY_S, HOUR_S, format_clock
from capopt.railway.errors import InputError, listing
from capopt.results.imported import ListedBlock

_MOST_CELLS_NAMED = 30


class Page:
    """A sheet's `tables`, and the `errors` of the blocks that cannot be made out."""

    def __init__(self, grid: Grid, choice: Selection) -> None:
        self.grid = grid
        self._times, self.spelling = read_times(grid)
        self._asides: set[Key] = set()
        self.errors: list[InputError] = []
        choice.tell(grid.said(f"finding the trains among {len(self._times):,} times"))
        columns = None if choice.trains_in else call_columns(grid, self._times, choice.stops)
        if columns:
            self.tables = [read_calls(grid, self._times, self.spelling, columns)]
            others = (at for at, text in columns.headings.items() if words.ASIDE.fullmatch(text))
            self._asides = {(row, at) for at in others for row in columns.rows}
        else:
            found = Matrices(grid, self._times, self.spelling, choice)
            self.tables, self.errors, self._asides = found.tables, found.errors, found.asides

    def has(self, stops: Iterable[str]) -> int:
        """How many of the stops are stations of its tables."""
        stations = (station for table in self.tables for station in table.stations)
        names = {bare(name) for station in stations for name in (station.name, *station.aliases)}
        return sum(bare(stop) in names for stop in stops)

    def listed(self) -> Iterator[ListedBlock]:
        for number, table in enumerate(self.tables, 1):
            cells = ":".join(cell_name(*corner) for corner in table.corners)
            ends = table.stations[0].name, table.stations[-1].name
            yield ListedBlock(self.grid.name, number, cells, *ends, len(table.runs))

    def faults(self, tables: Sequence[Timesheet]) -> list[str]:
        bad = {key: cause for table in tables for key, cause in table.bad.items()}
        return [self.grid.said(f"cell {cell_name(*key)}: {bad[key]}") for key in sorted(bad)]

    def warnings(self) -> Iterator[str]:
        yield from (error.message for error in self.errors)
        texts = set(self.grid.cells.values())
        if unread := self._unread():
            yield self.grid.said(
                f"these cells could be times, but belong to no train: {self._named(unread)}. A "
                "train needs times at two named stations, written as the others are."
            )
        for table in self.tables:
            if table.doubts:
                yield self.grid.said(
                    f"the calls of {listing(table.doubts)} are put in order by the clock, which is "
                    "wrong if one name stands for two trains, or a train runs for over a day. Add "
                    "a column of sequence numbers."
                )
            if _lacks_half_days(table, texts):
                yield self.grid.said(
                    "no time is after 12:59, though some trains seem to run after noon. They are "
                    "read as night trains. Write 13:00, or 1:00 PM."
                )
        if intervals := sorted(filter(words.INTERVAL.search, texts)):
            yield self.grid.said(
                f'"{intervals[0]}" may stand for trains that are not listed, and so not read.'
            )

    def notes(self) -> Iterator[str]:
        firsts = (run.key for table in self.tables for run in table.runs if run.key in self._times)
        if self.spelling is not CLOCK and (key := next(firsts, None)):
            clock = format_clock(self._times[key][0]).removesuffix(":00")
            yield f"Numbers are read as {self.spelling.name}: {self.grid.cells[key]} is {clock}."
        if asides := sorted(key for key in self._asides if self._times.get(key)):
            yield f"Not read, as they are durations or platforms: {self._named(asides)}."

    def _unread(self) -> list[Key]:
        """A number such as 705 counts where two stand in a line that crosses a table."""
        known = self._asides.union(*(part for t in self.tables for part in (t.used, t.bad)))
        if self.tables and self.tables[0].lists_calls:
            # Its other columns are labels, unless they hold times of the same kind.
            return sorted(self._times.keys() - known)
        rest = [key for key in self.grid.cells if key not in known]
        numbers = [k for k in rest if k not in self._times and could_be_time(self.grid.cells[k])]
        unread = {key for key in rest if key in self._times}
        for low, high in (table.corners for table in self.tables):
            for axis in (0, 1):
                beside = [key for key in numbers if low[axis] <= key[axis] <= high[axis]]
                lines = Counter(key[1 - axis] for key in beside)
                unread.update(key for key in beside if lines[key[1 - axis]] > 1)
        return sorted(unread)

    def _named(self, keys: Sequence[Key]) -> str:
        texts = (self.grid.cells[key] for key in keys)
        shown = ("a formula with no saved value" if t == UNSAVED else f'"{t}"' for t in texts)
        named = (f"{cell_name(*key)} ({text})" for key, text in zip(keys, shown, strict=True))
        return listing(named, _MOST_CELLS_NAMED // (1 if len(keys) <= _MOST_CELLS_NAMED else 3))


def _lacks_half_days(table: Timesheet, texts: Iterable[str]) -> bool:
    """AM and PM stand in cells of their own, or the trains begin again after noon."""
    if max((max(run.trip.depart_s) for run in table.runs), default=DAY_S) >= 13 * HOUR_S:
        return False
    starts_s = [] if table.lists_calls else [max(run.trip.depart_s[:2]) for run in table.runs]
    turns = any(a - b > 5 * HOUR_S and b < 5 * HOUR_S for a, b in pairwise(starts_s))
    return turns or any(map(words.HALF_DAY.fullmatch, texts))
