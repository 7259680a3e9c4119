"""What a diagram points out: the binding chain, and conflicts."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from capopt.railway.checker import Conflict
from capopt.railway.durations import DAY_S
from capopt.railway.timetable import Timetable, Train
from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, Spec, column
from capopt.report.charts.key import Sample, line_sample
from capopt.report.charts.traffic import DrawnTrains
from capopt.report.charts.trains import IN_VIEW
from capopt.results.explanation import Chain, Link

_MOST_NUMBERED = 60
_SEGMENT = {"x": column("t", "x"), "x2": column("t2", "x"), "y": column("y"), "y2": column("y2")}

_Corner = tuple[int, float]


def chain_segments(chain: Chain, timetable: Timetable, ys: Mapping[str, float]) -> list[Spec]:
    """The chain, moved by whole cycles so that it begins within the shaded one."""
    trains = {train.id: train for train in timetable.trains}
    segments = [
        {"t": start[0], "y": start[1], "t2": end[0], "y2": end[1], "gap": gap}
        for link in chain.links
        if (gap := link.start.train != link.end.train or link.cycles != 0)
        or link.start.train in trains
        for start, end in pairwise(_corners(link, None if gap else trains[link.start.train], ys))
    ]
    first_s = min((min(each["t"], each["t2"]) for each in segments), default=0)
    earlier_s = first_s // timetable.cycle_s * timetable.cycle_s
    return [each | {"t": each["t"] - earlier_s, "t2": each["t2"] - earlier_s} for each in segments]


def _corners(link: Link, train: Train | None, ys: Mapping[str, float]) -> list[_Corner]:
    """A link along a train may span several points, and must bend where the train does."""
    start, end = link.start, link.end
    if start.point is None or end.point is None:
        return []
    if train is None:
        return [(start.time_s, ys[start.point]), (end.time_s, ys[end.point])]
    path = [(time_s, ys[call.point]) for call in train.times for time_s in call[1:]]
    steps = {call.point: 2 * step for step, call in enumerate(train.times)}
    first, last = (steps[start.point] + start.departs, steps[end.point] + end.departs)
    later_s = start.time_s - path[first][0]
    return [(time_s + later_s, y) for time_s, y in path[min(first, last) : max(first, last) + 1]]


def draw_chain_band(canvas: Canvas, segments: Sequence[Spec], traffic: DrawnTrains) -> list[Sample]:
    """Under the trains, as a marker pen would be."""
    thick_px = 6 if traffic.dense else 11
    look = {"stroke": style.HIGHLIGHT, "strokeWidth": thick_px, "strokeCap": "round"}
    canvas.draw("rule", segments, name="chain", where="chained", clip=True, **look, **_SEGMENT)
    return [line_sample("binding chain", style.HIGHLIGHT, 9)] if segments else []


def draw_chain_gaps(canvas: Canvas, segments: Sequence[Spec]) -> list[Sample]:
    """Over the trains: where the chain passes from one to the next."""
    gaps = [each for each in segments if each["gap"] and each["t"] != each["t2"]]
    look = {"stroke": style.INK, "strokeWidth": 2, "strokeDash": [2, 2]}
    canvas.draw("rule", gaps, where="chained", clip=True, **look, **_SEGMENT)
    sample = line_sample("least gap between two trains", style.INK, strokeDash=[2, 2])
    return [sample] if gaps else []


def conflict_spots(
    conflicts: Mapping[int, Conflict], timetable: Timetable, ys: Mapping[str, float]
) -> list[Spec]:
    """Where each conflict that has a time lies. `conflicts` is by number in the list."""
    trains = {train.id: train for train in timetable.trains}
    spots = []
    for number, conflict in conflicts.items():
        train = trains.get(conflict.trains[0]) if conflict.trains else None
        time_s = conflict.time_s
        heights = [ys[point] for point in conflict.points if point in ys]
        if train and not heights:
            heights = [ys[train.times[0].point]]
        if train and time_s is None:
            there = [call for call in train.times if call.point in conflict.points]
            time_s = (there or train.times)[0].depart_s
        if time_s is not None and heights:
            time_s = time_s if time_s >= 0 else time_s % timetable.cycle_s
            top, bottom = min(heights), max(heights)
            spots.append({"t": time_s, "y": top, "y2": bottom, "number": number})
    return spots


def from_origin(
    spots: Sequence[Spec], conflicts: Mapping[int, Conflict], timetable: Timetable, origin_s: int
) -> list[Spec]:
    """Each on the copy of its train that is drawn strong, or in a day on the day that is drawn."""
    starts_s = {train.id: train.start_s for train in timetable.trains if timetable.cycle_s < DAY_S}
    moved = []
    for spot in spots:
        first = next(iter(conflicts[spot["number"]].trains), "")
        start_s = starts_s.get(first, int(spot["t"]))
        moved.append(spot | {"t": spot["t"] - start_s + (start_s - origin_s) % timetable.cycle_s})
    return moved


def draw_conflicts(canvas: Canvas, spots: Sequence[Spec], shown_s: float) -> list[Sample]:
    """A cross at a point, or on a bar across a section."""
    x = column("t", "x")
    bar = {"y": column("y"), "y2": column("y2"), "strokeWidth": 7, "strokeOpacity": 0.25}
    canvas.draw("rule", spots, where=IN_VIEW, x=x, stroke=style.ALARM, **bar)
    middles = [spot | {"y": (spot["y"] + spot["y2"]) / 2} for spot in spots]
    look = {"shape": style.CROSS, "size": 150, "fill": style.ALARM, "stroke": "white"}
    at = {"where": IN_VIEW, "x": x, "y": column("y")}
    canvas.draw("symbol", middles, name="conflicts", strokeWidth=0.8, **at, **look)
    numbers = _numbers(middles[:_MOST_NUMBERED], 44 * shown_s / canvas.width_px)
    canvas.label(numbers, dx=8, dy=-8, fill=style.ALARM, fontWeight="bold", **at)
    return [Sample("conflict, numbered as listed", look)] if spots else []


def _numbers(spots: Sequence[Spec], near_s: float) -> list[Spec]:
    """Conflicts that lie too close to be numbered apart share one label."""
    groups: list[list[Spec]] = []
    for spot in spots:
        for group in groups:
            if abs(group[0]["t"] - spot["t"]) < near_s and abs(group[0]["y"] - spot["y"]) < 12:
                group.append(spot)
                break
        else:
            groups.append([spot])
    return [
        max(group, key=lambda spot: spot["t"])
        | {"text": ", ".join(str(each["number"]) for each in group[:2]) + "…" * (len(group) > 2)}
        for group in groups
    ]
