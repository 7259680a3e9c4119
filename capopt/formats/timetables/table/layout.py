"""A block as stations and trains, whichever way round it lies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from capopt.formats.files.grid import Sheet
from capopt.formats.timetables.source import folded
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.blocks import ROWS, is_sign
from capopt.formats.timetables.table.labels import Side, Strip


@dataclass
class Entry:
    """A station or a train, on one line of the sheet or on one each for arrival and departure."""

    name: str
    rank: int
    lines: list[int] = field(default_factory=list)
    events: list[words.Event | None] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    """An entry's `rank` is the place of its first line among the lines of its side."""

    sheet: Sheet
    along: Side
    across: Side
    stations: list[Entry]
    trains: list[Entry]

    def key(self, station_line: int, train_line: int) -> tuple[int, int]:
        is_down = self.along.axis == ROWS
        return (station_line, train_line) if is_down else (train_line, station_line)

    @property
    def corners(self) -> tuple[tuple[int, int], tuple[int, int]]:
        return (
            self.key(self.stations[0].lines[0], self.trains[0].lines[0]),
            self.key(self.stations[-1].lines[-1], self.trains[-1].lines[-1]),
        )

    def is_blank(self, station: Entry) -> bool:
        keys = (self.key(line, other) for line in station.lines for other in self.across.lines)
        return all(is_sign(self.sheet.cells.get(key, "-")) for key in keys)

    def aliases(self, station: Entry) -> list[str]:
        """Its names in the other rows of a header."""
        others = (strip for strip in self.along.before if self.along.likeness(strip) > 0.3)
        return [
            name for strip in others if (name := words.split_event(strip.texts[station.rank])[0])
        ]

    def weekdays(self) -> Strip | None:
        """The strip that says on which days the trains run."""
        # The remarks before a block are its neighbour's, if it has its own after it.
        strips = self.across.after[:2] + self.across.before[::-1]
        return next((strip for strip in strips if strip.gives_days), None)


def lay_out(sheet: Sheet, along: Side, across: Side) -> Iterator[Layout]:
    """With stations `along` one side: the block, or its parts if the way back follows below."""
    if along.names is None:
        return
    stations = _entries(along, along.names.texts, by_name=True)
    numbers = train_numbers(across)
    trains = _entries(across, numbers.texts if numbers else [""] * len(across.lines), by_name=False)
    whole = Layout(sheet, along, across, stations, trains)
    stations = [each for each in stations if each.name or not whole.is_blank(each)]
    for station in stations:
        if not station.name:
            row, column = whole.key(station.lines[0], along.names.place)
            raise sheet.error(row, column, "these times have no station. Write its name here.")
    for part in _parts(stations):
        yield replace(whole, stations=part)


def train_numbers(side: Side) -> Strip | None:
    """The strip that names the trains."""
    usable = [strip for strip in side.before[::-1] or side.far if not strip.events]

    def rank(strip: Strip) -> tuple[bool, int, int]:
        distinct = set(strip.texts) - {""}
        return strip.headed(words.TRAIN), sum(map(words.is_number_like, distinct)), len(distinct)

    return max(usable, key=rank, default=None)


def _entries(side: Side, labels: Sequence[str], *, by_name: bool) -> list[Entry]:
    """Lines joined where they are one entry's arrival and departure.

    A station's two lines need no marks; two trains with one name do.
    """
    entries: list[Entry] = []
    for rank, (line, label) in enumerate(zip(side.lines, labels, strict=True)):
        name, event = words.split_event(label)
        event = event or side.events[rank]
        last = entries[-1] if entries else None
        needs_no_marks = by_name and last is not None and line == last.lines[0] + 1
        # A table that is read upward begins with a lone arrival, and has departures first.
        upward = bool(entries) and entries[0].events == ["arrive"]
        if last is None or not _continues(last, name, event, needs_no_marks, upward):
            entries.append(last := Entry(name, rank))
        last.name = last.name or name
        last.lines.append(line)
        last.events.append(event)
    return entries


def _continues(
    entry: Entry, name: str, event: words.Event | None, needs_no_marks: bool, upward: bool
) -> bool:
    if len(entry.lines) > 1 or (name and entry.name and folded(name) != folded(entry.name)):
        return False
    if event is None or entry.events[0] is None:
        return needs_no_marks and bool(entry.name)
    # One name for two marked lines may stand on either of them.
    return event != entry.events[0] and (event == "depart" or upward or bool(name and entry.name))


def _parts(stations: Sequence[Entry]) -> Iterator[list[Entry]]:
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
