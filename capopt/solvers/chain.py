"""The binding chain: what stops a timetable from repeating one second sooner."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import groupby

from capopt.railway.gap_table import gap_s
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.results.explanation import Chain, Event, Link, LinkKind
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.build import OWN_KINDS
from capopt.solvers.graph.model import Arc, EventGraph
from capopt.solvers.graph.path import Moment
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.retime import Fixed


def binding_chain(
    instance: Instance, timetable: Timetable, in_order: bool, budget: Budget
) -> Chain | None:
    """None if the timetable is not at the shortest cycle for its choices, or is too large."""
    if instance.line is None:
        chain = Chain(tuple(_gap_links(instance, timetable)), None)
        return chain if chain.seconds == timetable.cycle_s else None
    traffic = Traffic(instance)
    if not traffic.allows(Premise.TIME_SHIFT):
        return None
    if (fixed := Fixed.of(traffic, timetable, in_order, budget)) is None:
        return None
    with suppress(OutOfTimeError):
        # Even spacing can rule a cycle out by its rounding alone; a chain that uses no cycles
        # explains nothing, so look further down.
        for cycle_s in range(timetable.cycle_s - 1, 0, -1):
            _, arcs = fixed.settle(cycle_s, budget)
            if not arcs:
                break
            if sum(_cycles(arc) for arc in arcs) > 0:
                return _explained(fixed.graph, timetable, arcs)
    return None


def _cycles(arc: Arc) -> Fraction:
    return arc.laps + (Fraction(1, arc.part) if arc.part else Fraction())


def _explained(graph: EventGraph, timetable: Timetable, arcs: list[Arc]) -> Chain:
    between = [number for number, arc in enumerate(arcs) if arc.kind not in OWN_KINDS]
    first = min(between, key=lambda number: (graph.train_of[arcs[number].tail], number))
    links = list(_links(graph, timetable, arcs[first:] + arcs[:first]))
    chain = Chain(tuple(links), None)
    if math.ceil(chain.seconds / chain.cycles) != timetable.cycle_s:
        rest_s = chain.cycles * timetable.cycle_s - chain.seconds
        links.append(Link("rounding", links[-1].end, links[-1].end, rest_s, Fraction()))
    return Chain(tuple(links), _stretch(graph, [arcs[number] for number in between]))


def _links(graph: EventGraph, timetable: Timetable, arcs: list[Arc]) -> Iterator[Link]:
    """Arcs between trains one for one; each train's own arcs between those as one link."""
    lap = 0

    def event(node: int, moment: Moment) -> Event:
        train = timetable.trains[graph.train_of[node]]
        call = train.times[moment.step]
        time_s = call.depart_s if moment.departs else call.arrive_s
        return Event(train.id, call.point, moment.departs, time_s + lap * timetable.cycle_s)

    reached: Arc | None = None
    own: list[Arc] = []
    for place, arc in enumerate([*arcs, arcs[0]]):
        if arc.kind in OWN_KINDS:
            own.append(arc)
            continue
        start = event(arc.tail, arc.start)
        if reached is not None:
            came = event(reached.head, reached.end)
            seconds = sum(each.seconds for each in own) + arc.start.offset_s - reached.end.offset_s
            if seconds or came.point != start.point:
                yield Link(_own_kind(own, came, start), came, start, Fraction(seconds), Fraction())
        if place < len(arcs):
            lap += arc.laps
            seconds = arc.seconds - arc.start.offset_s + arc.end.offset_s
            yield Link(arc.kind, start, event(arc.head, arc.end), Fraction(seconds), _cycles(arc))
        reached, own = arc, []


def _own_kind(own: Sequence[Arc], start: Event, end: Event) -> LinkKind:
    kinds = {arc.kind for arc in own}
    if limit := next((kind for kind in OWN_KINDS[2:] if kind in kinds), None):
        return limit
    return "dwell" if start.point == end.point else "run"


def _stretch(graph: EventGraph, arcs: Sequence[Arc]) -> tuple[str, str]:
    places: set[int] = set()
    beside: set[int] = set()
    on_track = [arc for arc in arcs if arc.kind not in ("even spacing", "start order")]
    for arc in on_track or arcs:
        route = graph.paths[graph.train_of[arc.tail]].train_class.route
        places.add(route[arc.start.step])
        if arc.kind not in ("station", "arrival order", "even spacing", "start order"):
            beside.add(route[arc.start.step + (1 if arc.start.departs else -1)])
    if len(places) == 1 and beside:
        places.add(min(beside))
    points = graph.traffic.line.points
    return points[min(places)].id, points[max(places)].id


def _gap_links(instance: Instance, timetable: Timetable) -> Iterator[Link]:
    """The order itself. A run of trains of one class is one link."""
    trains, cycle_s = timetable.trains, timetable.cycle_s
    classes = [train.class_id for train in trains]
    rank, none, one = 0, Fraction(), Fraction(1)
    start = Event(trains[0].id, None, True, trains[0].start_s)
    for pair, run in groupby(zip(classes, classes[1:] + classes[:1], strict=True)):
        length = len(list(run))
        rank += length
        lap, place = divmod(rank, len(trains))
        end = Event(trains[place].id, None, True, trains[place].start_s + lap * cycle_s)
        yield Link(
            "gap",
            start,
            end,
            Fraction(length * (gap_s(instance, *pair) or 0)),
            one if lap else none,
        )
        start = end
