"""A block as stations and trains, whichever way round it lies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from capopt.formats.files.grid import Grid, Key
from capopt.formats.timetables.source import folded
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.blocks import key_of
from capopt.formats.timetables.table.labels import Side, Strip


@dataclass
class TableEntry:
    """A station or a train, on one line of the sheet or on one each for arrival and departure."""

    name: str
    rank: int
    lines: list[int] = field(default_factory=list)
    events: list[words.Event | None] = field(default_factory=list)


@dataclass(frozen=True)
class TableLayout:
    """An entry's `rank` is the place of its first line among the lines of its side."""

    grid: Grid
    along: Side
    across: Side
    stations: list[TableEntry]
    trains: list[TableEntry]

    def key(self, station_line: int, train_line: int) -> Key:
        return key_of(self.along.axis, station_line, train_line)

    @property
    def corners(self) -> tuple[Key, Key]:
        return (
            self.key(self.stations[0].lines[0], self.trains[0].lines[0]),
            self.key(self.stations[-1].lines[-1], self.trains[-1].lines[-1]),
        )

    def aliases(self, station: TableEntry) -> tuple[str, ...]:
        """Its names in the other rows of a header."""
        names = (words.split_event(strip.texts[station.rank])[0] for strip in self.along.namings)
        return tuple(filter(None, names))

    def labels(self) -> set[Key]:
        """The cells that are read as names, km or days, though they may look like times."""
        headings = (words.KM, words.MILES, words.TRAIN, words.KIND, words.STATION)
        read = (self.along.names, train_numbers(self.across), self.weekdays())
        return {
            key_of(side.axis, line, strip.place)
            for side in (self.along, self.across)
            for strip in (*side.strips, *side.far)
            if strip in read or any(map(strip.headed, headings))
            for line in side.lines
        }

    def weekdays(self) -> Strip | None:
        """The strip that says on which days the trains run."""
        # The remarks before a block are its neighbour's, if it has its own after it.
        strips = self.across.after[:2] + self.across.before[::-1]
        return next((strip for strip in strips if strip.gives_days), None)


def lay_out(grid: Grid, along: Side, across: Side) -> Iterator[TableLayout]:
    """With stations `along` one side: the block, or its parts if the way back follows below."""
    if along.names is None:
        return
    stations = _entries(along, along.names.texts, by_name=True)
    numbers = train_numbers(across)
    trains = _entries(across, numbers.texts if numbers else [""] * len(across.lines), by_name=False)
    for part in _parts([each for each in stations if each.name]):
        if part:
            yield TableLayout(grid, along, across, part, trains)


def train_numbers(side: Side) -> Strip | None:
    """The strip that names the trains."""
    usable = [strip for strip in side.before[::-1] or side.far if not strip.events]

    def rank(strip: Strip) -> tuple[bool, int, int]:
        distinct = set(strip.texts) - {""}
        return strip.headed(words.TRAIN), sum(map(words.is_number_like, distinct)), len(distinct)

    return max(usable, key=rank, default=None)


def _entries(side: Side, labels: Sequence[str], *, by_name: bool) -> list[TableEntry]:
    """Lines joined where they are one entry's arrival and departure.

    A station's two lines need no marks; two trains with one name do.
    """
    entries: list[TableEntry] = []
    for rank, (line, label) in enumerate(zip(side.lines, labels, strict=True)):
        name, event = words.split_event(label)
        event = event or side.events[rank]
        last = entries[-1] if entries else None
        needs_no_marks = by_name and last is not None and line == last.lines[0] + 1
        # A table that is read upward begins with a lone arrival, and has departures first.
        upward = bool(entries) and entries[0].events == ["arrive"]
        if last is None or not _continues(last, name, event, needs_no_marks, upward):
            entries.append(last := TableEntry(name, rank))
        last.name = last.name or name
        last.lines.append(line)
        last.events.append(event)
    return entries


def _continues(
    entry: TableEntry, name: str, event: words.Event | None, needs_no_marks: bool, upward: bool
) -> bool:
    if len(entry.lines) > 1 or (name and entry.name and folded(name) != folded(entry.name)):
        return False
    if event is None or entry.events[0] is None:
        return needs_no_marks and bool(entry.name)
    # One name for two marked lines may stand on either of them.
    return event != entry.events[0] and (event == "depart" or upward or bool(name and entry.name))


def _parts(stations: Sequence[TableEntry]) -> Iterator[list[TableEntry]]:
    """Cut at a gap after which the stations come again."""
    part = list(stations[:1])
    for number, (before, station) in enumerate(pairwise(stations), 1):
        seen = {folded(each.name) for each in part}
        coming = stations[number : number + 2]
        if station.lines[0] > before.lines[-1] + 1 and all(folded(e.name) in seen for e in coming):
            yield part
            part = []
        part.append(station)
    yield part
