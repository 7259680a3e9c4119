"""A timetable as the list of one cycle's events."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.timetable import Call, Timetable, Train
from capopt.railway.train_class import TrainClass
from capopt.simulation.main_track import Stay, on_main_track
from capopt.simulation.records import EVENT, NONE, PLACE, Ints, Records, Separations
from capopt.simulation.separations import groups, separations

_LINKS = ("opposite", "pool", "other_pool", "previous", "next")


@dataclass(frozen=True)
class EventLayout:
    """`indices` has, for each train, the places in `plan` of its events in running order."""

    instance: Instance
    timetable: Timetable
    plan: Records
    places: Records
    rules: Separations
    indices: list[Ints]

    def run_of(self, train: int, times_s: Ints) -> Train:
        """A train as it ran, from the times of its cycle's events."""
        planned, own_s = self.timetable.trains[train], times_s[self.indices[train]].tolist()
        ends_s = [own_s[0], *own_s, own_s[-1]]
        calls = (Call(c.point, *ends_s[2 * n : 2 * n + 2]) for n, c in enumerate(planned.times))
        return Train(planned.id, planned.class_id, own_s[0], tuple(calls))


def layout_of(
    instance: Instance, timetable: Timetable, excused: Collection[tuple[str, str]] = ()
) -> EventLayout:
    """`excused` names the trains and points at which today's timetable breaks a separation."""
    line, cycle_s, rows = instance.line, timetable.cycle_s, groups(instance)
    closures = sorted(
        (section, each.begin_s, each.end_s - each.begin_s)
        for each in instance.closures
        for section in range(*each.span)
    )
    rules = separations(instance, [closure[1:] for closure in closures])
    closed = np.array([closure[0] for closure in closures], np.int64)
    kinds = {each.id: kind for kind, each in enumerate(instance.classes)}
    journeys = {each.id: _journey(line, each, closed) for each in instance.running}
    sizes = [len(journeys[train.class_id]) for train in timetable.trains]
    plan, starts = np.zeros(sum(sizes), EVENT), np.cumsum([0, *sizes])
    for number, train in enumerate(timetable.trains):
        own = plan[starts[number] : starts[number + 1]]
        own[:] = journeys[train.class_id]
        own["train"], own["group"] = number, rows[train.class_id]
        own["kind"] = own["cause"] = kinds[train.class_id]
        own["planned_s"] = [s for call in train.times for s in call[1:]][1:-1] or train.start_s
        if excused:
            marks = [(train.id, call.point) in excused for call in train.times for _ in range(2)]
            own["excused"] = marks[1:-1] or (train.id, "") in excused
    _keep_planned_halts(plan, rules)
    _exempt_from_closures(plan, rules)
    laps, phases_s = np.divmod(plan["planned_s"], cycle_s)
    ranked = np.lexsort((_turns(plan), phases_s))
    plan["index"][ranked] = np.arange(len(plan))
    numbers = laps * len(plan) + plan["index"]
    plan["previous"] = np.where(plan["first"], NONE, numbers - np.roll(numbers, 1))
    places = _places(instance, timetable, plan, numbers)
    plan["cycle"], plan["planned_s"] = -laps, phases_s
    indices = np.split(plan["index"].astype(np.int64), starts[1:-1])
    return EventLayout(instance, timetable, plan[ranked], places, rules, indices)


def mean_delay_s(each: TrainClass) -> int:
    """Of the trains that start late; 0 if none does."""
    return each.delay.mean_s if each.delay and each.delay.chance else 0


def least_run_s(each: TrainClass) -> list[int]:
    """A late train's time on each section. What it wins back is rounded down to whole seconds."""
    return [run_s - int(run_s * each.recovery / 100) for run_s in each.run_s]


def _journey(line: Line | None, each: TrainClass, closed: Ints) -> Records:
    """A departure and an arrival for each section. In a gap table there is only the start."""
    events = np.zeros(max(2 * len(each.run_s), 1), EVENT)
    for name in _LINKS:
        events[name] = NONE
    events["departs"][::2] = events["first"][0] = events["last"][-1] = True
    events["expected_s"] = mean_delay_s(each)
    if line is None:
        return events
    route = np.array(each.route)
    steps, sections = (np.arange(len(events)) + 1) // 2, np.minimum(route[1:], route[:-1]).repeat(2)
    single = np.array([line.sections[section].tracks == 1 for section in sections])
    events["point"] = route[steps]
    events["way"] = 2 * sections + (not each.forward)
    events["opposite"] = np.where(single, events["way"] ^ 1, NONE)
    events["section"] = np.where(single, 2 * sections, events["way"])
    events["headway_s"] = [line.sections[section].headway_s for section in sections]
    events["block"] = [line.sections[section].absolute_block for section in sections]
    events["closures_from"] = np.searchsorted(closed, sections, "left")
    events["closures_to"] = np.searchsorted(closed, sections, "right")
    events["least_s"][1::2] = least_run_s(each)
    events["least_s"][2::2] = [dwell_s or 0 for dwell_s in each.dwell_s[1:-1]]
    at_end = events["first"] | events["last"]
    events["stops"] = at_end | np.array([dwell_s is not None for dwell_s in each.dwell_s])[steps]
    roomy = [line.points[p].loops(each.forward) > 0 or line.is_junction(p) for p in each.route]
    events["room"] = at_end | np.array(roomy)[steps]
    return events


def _keep_planned_halts(plan: Records, rules: Separations) -> None:
    """Where headways depend on who stops, a planned halt stays one, however late the train."""
    stands = plan["planned_s"] > np.roll(plan["planned_s"], 1)
    halts = plan["departs"] & ~plan["stops"] & stands & rules.stops_matter
    plan["least_s"][halts] = 1
    plan["stops"] |= halts | np.roll(halts, -1)


def _exempt_from_closures(plan: Records, rules: Separations) -> None:
    """A train of today's timetable that runs during a closure is taken to be allowed to."""
    for rank in np.flatnonzero(plan["excused"] & plan["departs"] & ~plan["last"]):
        event, leaves_s = plan[rank], plan["planned_s"][rank + 1]
        for begin_s, length_s in rules.closures[event["closures_from"] : event["closures_to"]]:
            opened_s = (event["planned_s"] - begin_s - length_s) % rules.period_s
            if opened_s + leaves_s - event["planned_s"] > rules.period_s - length_s:
                event["closures_to"] = event["closures_from"]


def _turns(plan: Records) -> Ints:
    """Within one second arrivals come first, but no event before its own train's earlier ones."""
    ranks = np.arange(len(plan))
    begins = plan["first"] | (plan["planned_s"] > np.roll(plan["planned_s"], 1))
    begun = np.maximum.accumulate(ranks * begins)
    return np.asarray(ranks - begun + plan["departs"][begun], np.int64)


def _places(instance: Instance, timetable: Timetable, plan: Records, numbers: Ints) -> Records:
    """The rows for the sections, then those for the station tracks. Fills in each event's pool."""
    line = instance.line
    tracks = [0] * (2 * len(line.sections) if line else 1)
    visits: dict[tuple[int, bool], list[int]] = defaultdict(list)
    arrivals = np.flatnonzero(~plan["departs"] & ~plan["last"])
    for rank in arrivals[np.argsort(plan["index"][arrivals])].tolist():
        assert line is not None
        point = int(plan["point"][rank])
        visits[point, line.is_shared(point) or plan["way"][rank] % 2 == 0].append(rank)

    def add_pool(ranks: list[int], least: int) -> int:
        """Today's timetable may show that a point has more tracks than the file says."""
        begun, ended = numbers[ranks], numbers[np.array(ranks, np.int64) + 1]
        present = np.zeros(len(ranks), np.int64)
        for begin, end in zip(begun, ended, strict=True) if plan["excused"][ranks].any() else ():
            present += -(((begun - begin) % len(plan) - (end - begin)) // len(plan))
        size = max(least, int(present.max(initial=0)))
        tracks.extend([size, *[0] * size])
        return len(tracks) - size - 1

    for (point, forward), ranks in visits.items():
        assert line is not None
        loops, fits_m = line.points[point].loops(forward), line.points[point].loop_length_m
        lengths_m = np.array([instance.classes[kind].length_m for kind in plan["kind"][ranks]])
        too_long, main = lengths_m > (np.inf if fits_m is None else fits_m), None
        if loops and too_long.any():
            times_s = plan["planned_s"]
            stays = [
                Stay(
                    times_s[r] % timetable.cycle_s,
                    times_s[r + 1] - times_s[r] + instance.clearing_s,
                    long,
                )
                for r, long in zip(ranks, too_long, strict=True)
            ]
            main = on_main_track(stays, loops, timetable.cycle_s)
        if main is None:
            plan["pool"][ranks] = add_pool(ranks, 1 + loops)
        else:
            pools = add_pool([], 1), add_pool([], loops)
            on_main = np.isin(np.arange(len(ranks)), list(main))
            plan["pool"][ranks] = np.where(on_main, *pools)
            plan["other_pool"][ranks] = np.where(too_long, NONE, np.where(on_main, *pools[::-1]))
    places = np.zeros(len(tracks), PLACE)
    places["tracks"] = tracks
    places["last_entry"] = places["last_exit"] = places["claim"] = NONE
    return places
