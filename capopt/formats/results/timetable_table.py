"""A timetable as planners keep it: stations against trains, a block for each direction."""

from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from capopt.formats.files.sheet import Clock, Row, Value
from capopt.railway.instance import Instance
from capopt.railway.line import Line, Point
from capopt.railway.timetable import Timetable, Train
from capopt.railway.train_class import TrainClass

PASSES = "|"

# A worksheet has 16,384 columns.
_MOST_TRAINS_ACROSS = 16_000


class DirectionBlock(NamedTuple):
    """`times[t][p]` is train t's arrival and departure at point p, as the table shows them."""

    title: str
    points: Sequence[Point]
    trains: Sequence[Train]
    times: Sequence[Sequence[tuple[Value, Value]]]


def blocks(instance: Instance, trains: Sequence[Train], across: int) -> Iterator[DirectionBlock]:
    """A direction with more than `across` trains goes on in further blocks."""
    line = instance.line
    assert line is not None
    classes = {each.id: each for each in instance.classes}
    for forward in (True, False):
        one_way = [train for train in trains if classes[train.class_id].forward == forward]
        points = _points(line, [classes[train.class_id] for train in one_way], forward)
        for first in range(0, len(one_way), across):
            some = one_way[first : first + across]
            times = [_times(train, classes[train.class_id], points) for train in some]
            yield DirectionBlock(f"{points[0].id} to {points[-1].id}", points, some, times)


def _points(line: Line, classes: Sequence[TrainClass], forward: bool) -> Sequence[Point]:
    ends = [each.route[end] for each in classes for end in (0, -1)]
    used = line.points[min(ends, default=0) : max(ends, default=0) + 1]
    return used if forward else used[::-1]


def _times(train: Train, its: TrainClass, points: Sequence[Point]) -> list[tuple[Value, Value]]:
    cells: dict[str, tuple[Value, Value]] = {}
    for step, (call, dwell_s) in enumerate(zip(train.times, its.dwell_s, strict=True)):
        arrives, departs = Clock(call.arrive_s), Clock(call.depart_s)
        if step == 0:
            cells[call.point] = (None, departs)
        elif step == len(train.times) - 1:
            cells[call.point] = (arrives, None)
        else:
            passes = dwell_s is None and arrives == departs
            cells[call.point] = (PASSES if passes else arrives, departs)
    return [cells.get(point.id, (None, None)) for point in points]


def timetable_rows(instance: Instance, trains: Sequence[Train], added: Set[str]) -> list[Row]:
    """The layout that `capopt import` reads back. `added` are the ids of those new to today's."""
    rows: list[Row] = []
    for block in blocks(instance, trains, _MOST_TRAINS_ACROSS):
        rows += [Row()] if rows else []
        rows += [
            Row([f"From {block.title} ({instance.name})"], heading=True),
            Row(["Station", "km", None, *(train.id for train in block.trains)], heading=True),
            Row(["Class", None, None, *(train.class_id for train in block.trains)]),
        ]
        if added:
            marks = ("added" if train.id in added else "kept" for train in block.trains)
            rows.append(Row(["Path", None, None, *marks]))
        for place, point in enumerate(block.points):
            for side, word in enumerate(("arr", "dep")):
                times = (column[place][side] for column in block.times)
                rows.append(Row([point.id, point.km, word, *times]))
    return rows


def order_rows(timetable: Timetable, trains: Sequence[Train]) -> list[Row]:
    """A gap table has no stations, so each train gets a row. `trains` begin with the cycle."""
    listed = timetable.trains
    next_s = [*(train.start_s for train in listed[1:]), listed[0].start_s + timetable.cycle_s]
    gaps_s = [after_s - train.start_s for train, after_s in zip(listed, next_s, strict=True)]
    rows = [Row(["Train", "Class", "Start", "Gap to the next"], heading=True)]
    for rank, train in enumerate(trains):
        gap = Clock(gaps_s[rank % len(listed)])
        rows.append(Row([train.id, train.class_id, Clock(train.start_s), gap]))
    return rows
