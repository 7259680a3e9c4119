"""The trains of a table that has a row or a column for each of them."""

from collections.abc import Iterator, Sequence

from capopt.formats.files.grid import cell_name
from capopt.formats.timetables.source import NO_TIME, Order, Station, folded
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.layout import TableEntry, TableLayout
from capopt.formats.timetables.table.runs import Timesheet, Timing
from capopt.formats.timetables.table.times import Spelling, Times
from capopt.railway.durations import DAY_S, HOUR_S
from capopt.railway.errors import listing

_NEAR_MIDNIGHT_S = 3 * HOUR_S


def read_matrix(layout: TableLayout, times: Times, spelling: Spelling) -> Timesheet:
    table = Timesheet(layout.grid, times, spelling, layout.corners, used=layout.labels())
    table.names_classes = bool(layout.across.headed(words.CLASS))
    order: Order = {}
    for entry in layout.stations:
        table.stations.append(Station(folded(entry.name), entry.name, layout.aliases(entry)))
        given = layout.along.km[entry.rank : entry.rank + len(entry.lines)]
        order.setdefault(folded(entry.name), next((km for km in given if km is not None), None))
    table.orders.append(order)
    names = layout.along.names.texts if layout.along.names else []
    twofold = (each for each in layout.stations if each.events == [None, None])
    if unnamed := [each.name for each in twofold if not names[each.rank + 1]]:
        table.notes.append(
            f"The times with no name after those of {listing(unnamed)} are read as departures "
            "from there. If they belong to another station, write its name."
        )
    listed = [list(_timings(table, layout, train)) for train in layout.trains]
    listed = _without_false_midnights(table, listed)
    ways = [[table.faults(_running(each, up)) for up in (False, True)] for each in listed]
    upward = sum(down for down, _ in ways) > sum(up for _, up in ways)
    both = 4 * sum(way[upward] > way[not upward] for way in ways) > len(ways) + 1
    kinds, days = layout.across.headed(words.KIND), layout.weekdays()
    for train, timings, faults in zip(layout.trains, listed, ways, strict=True):
        # Two times alone that run against the table are more likely a slip than a train.
        against = faults[upward] > faults[not upward] and (both or len(timings) > 2)
        kind, when = (strip.texts[train.rank] if strip else "" for strip in (kinds, days))
        table.add(train.name, kind, when, _running(timings, upward != against))
    return table


def _timings(table: Timesheet, layout: TableLayout, train: TableEntry) -> Iterator[Timing]:
    for station in layout.stations:
        keys = [
            (layout.key(line, train_line), event or train_event)
            for line, event in zip(station.lines, station.events, strict=True)
            for train_line, train_event in zip(train.lines, train.events, strict=True)
        ]
        yield from table.timings(station.name, station.rank, keys)


def _without_false_midnights(table: Timesheet, listed: list[list[Timing]]) -> list[list[Timing]]:
    zeros = {
        timing.key: _could_be_midnight(timings, step)
        for timings in listed
        for step, timing in enumerate(timings)
        if table.is_bare_zero(timing)
    }
    table.used.update(zeros)
    if 2 * sum(zeros.values()) < len(zeros):
        inner = (timing.key for timings in listed for timing in timings[1:-1])
        if doubtful := [cell_name(*key) for key in inner if zeros.get(key)]:
            table.notes.append(
                f"0:00 is read as no call, also in {listing(doubtful, 4)}, where it could be "
                "midnight. Write 24:00 for a call at midnight."
            )
        zeros = dict.fromkeys(zeros, False)
    return [[each for each in timings if zeros.get(each.key, True)] for timings in listed]


def _could_be_midnight(timings: Sequence[Timing], step: int) -> bool:
    """Its neighbours are times close to midnight, one on each side of it."""
    around = [
        each.seconds % DAY_S
        for each in (*timings[max(step - 1, 0) : step], *timings[step + 1 : step + 2])
        if each.seconds != NO_TIME and (each.seconds or each.rank != timings[step].rank)
    ]
    near = all(0 < min(seconds, DAY_S - seconds) < _NEAR_MIDNIGHT_S for seconds in around)
    return bool(around) and near and len({2 * seconds < DAY_S for seconds in around}) == len(around)


def _running(timings: Sequence[Timing], upward: bool) -> list[Timing]:
    """In the order in which they happen, with each station's arrival before its departure."""
    ranks = {"arrive": 0, None: 1, "depart": 2}
    way = -1 if upward else 1
    return sorted(timings[::way], key=lambda each: (way * each.rank, ranks[each.event]))
