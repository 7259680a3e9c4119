"""Rules 6 and 7 at points with loops, where trains are counted and not merely kept in order."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from capopt.solvers.budget import Budget
from capopt.solvers.graph.model import EventGraph, Lap, Limit, Overtake
from capopt.solvers.graph.sequencing import sequence
from capopt.solvers.graph.traffic import Gap


def add_stations(
    graph: EventGraph, pairs: Sequence[tuple[int, int]], all_pairs: bool, budget: Budget
) -> None:
    traffic = graph.traffic
    for place, point in enumerate(traffic.line.points):
        if not point.has_loops:
            continue
        groups: dict[bool, list[int]] = defaultdict(list)
        for train, path in enumerate(graph.paths):
            if path.passes(place):
                groups[traffic.shared[place] or path.train_class.forward].append(train)
        for trains in groups.values():
            budget.check()
            if traffic.loops(place, graph.paths[trains[0]]):
                _add_station(graph, place, trains, pairs, all_pairs)


def _add_station(
    graph: EventGraph,
    place: int,
    trains: list[int],
    pairs: Sequence[tuple[int, int]],
    all_pairs: bool,
) -> None:
    """A point is at its fullest when a train arrives, so count who is there at each arrival."""
    loops = graph.traffic.loops(place, graph.paths[trains[0]])
    here = set(trains)
    meeting = [pair for pair in pairs if here.issuperset(pair)]
    others: dict[int, dict[int, int]] = {train: {} for train in trains}
    for one, other in [*meeting, *(pair[::-1] for pair in meeting), *((t, t) for t in trains)]:
        if most := _most_copies(graph, place, one, other):
            others[one][other] = most
    too_long = [train for train in trains if graph.traffic.too_long(place, graph.paths[train])]
    present: dict[int, dict[int, int]] = {}
    for train in trains:
        if too_long or not all_pairs or sum(others[train].values()) > loops:
            present[train] = {
                other: _count_copies(graph, place, train, other, min(most, loops))
                for other, most in others[train].items()
            }
            graph.limits.append(Limit(tuple((c, 1) for c in present[train].values()), loops))
    if too_long and all_pairs:
        _add_main_track(graph, loops, present, too_long)


def _most_copies(graph: EventGraph, place: int, arriving: int, other: int) -> int:
    """How many copies of `other` could still be at the point when a train arrives."""
    path, other_path = graph.paths[arriving], graph.paths[other]
    if arriving == other:
        since_s = graph.least_s
    elif path.train_class.forward == other_path.train_class.forward:
        inbound, _ = graph.traffic.sections_beside(place, path)
        since_s = graph.traffic.headway_s(inbound, other_path, path)
    else:
        since_s = 0
    stays_s = other_path.most_stand_s(place) + graph.traffic.instance.clearing_s
    return max(-(-(stays_s - since_s) // graph.least_s), 0)


def _count_copies(graph: EventGraph, place: int, arriving: int, other: int, most: int) -> int:
    """The choice m: all but the last m copies of `other` to arrive have cleared the point."""
    path, other_path = graph.paths[arriving], graph.paths[other]
    if path.train_class.forward == other_path.train_class.forward:
        inbound, _ = graph.traffic.sections_beside(place, path)
        lap = graph.first_behind(other, arriving, inbound)
    else:
        lap = _next_to_arrive(graph, place, other, arriving)
    choice = graph.choose(0, most, arriving, other, by_next_arc=True)
    leaves, arrives = other_path.depart[other_path.step(place)], path.arrive[path.step(place)]
    seconds = leaves.offset_s + graph.traffic.instance.clearing_s - arrives.offset_s
    later = Lap(lap.laps, (*lap.terms, (choice, 1)))
    graph.separate(other, leaves, arriving, arrives, seconds, "station", later)
    graph.presence[place, arriving, other] = choice
    return choice


def _next_to_arrive(graph: EventGraph, place: int, first: int, second: int) -> Lap:
    """Opposing trains may arrive in the same second; the lower number then counts as first."""
    if first > second:
        return _next_to_arrive(graph, place, second, first).reversed()
    if (key := (place, first, second)) not in graph.arrival_orders:
        one, other = (graph.paths[t].arrive[graph.paths[t].step(place)] for t in (first, second))
        ahead = Gap(one.offset_s - other.offset_s, one, other, "arrival order")
        behind = Gap(other.offset_s + 1 - one.offset_s, other, one, "arrival order")
        graph.arrival_orders[key] = sequence(graph, first, second, [ahead], [behind])
    return Lap(0, ((graph.arrival_orders[key], 1),))


def _add_main_track(
    graph: EventGraph, loops: int, present: dict[int, dict[int, int]], too_long: list[int]
) -> None:
    """Each train takes the main track or the loops. All this lapses if no long train runs."""
    on_main = {train: graph.choose(0, 1, train) for train in present}
    applies = graph.choose(int(any(train not in graph.optional for train in too_long)), 1)
    for train in too_long:
        graph.limits.append(Limit(((on_main[train], -1),), -1))
        if train in graph.optional:
            graph.limits.append(Limit(((graph.optional[train], 1), (applies, -1)), 0))
    for train, copies in present.items():
        in_loops = [(on_main[train], -1), (applies, 1)]
        for other, count in copies.items():
            most = graph.choices[count].high
            both = tuple((on_main[each], most) for each in {train, other})
            graph.limits.append(Limit(((count, 1), *both), most * len(both)))
            holds_main = graph.choose(0, 1, train, other)
            graph.limits.append(Limit(((holds_main, 1), (count, -1)), 0))
            graph.limits.append(Limit(((holds_main, 1), (on_main[other], -1)), 0))
            in_loops += [(count, 1), (holds_main, -1)]
        graph.limits.append(Limit(tuple(in_loops), loops))


def add_overtakes(graph: EventGraph) -> None:
    """Where two trains' order changes from one stretch to the next, one overtakes the other."""
    passers: dict[tuple[int, int], list[int]] = defaultdict(list)
    for (first, second), sequencings in graph.sequencings.items():
        forward = graph.paths[first].train_class.forward
        if forward != graph.paths[second].train_class.forward:
            continue
        for lower, upper in pairwise(sequencings):
            place = upper.stretch.low
            laps = [Lap(0, ((each.choice, 1),)) for each in (lower, upper)]
            inbound, outbound = laps if forward else laps[::-1]
            for overtake in (
                _overtake(graph, place, first, second, inbound, outbound),
                _overtake(graph, place, second, first, inbound.reversed(), outbound.reversed()),
            ):
                graph.overtakes.append(overtake)
                passers[place, overtake.standing].append(overtake.choice)
    if (most := graph.traffic.instance.max_overtakes) is not None:
        graph.limits += [Limit(tuple((c, 1) for c in each), most) for each in passers.values()]


def _overtake(
    graph: EventGraph, place: int, standing: int, passing: int, inbound: Lap, outbound: Lap
) -> Overtake:
    traffic, one, other = graph.traffic, graph.paths[standing], graph.paths[passing]
    most = 0
    if traffic.may_overtake(place, one, other):
        spare_s = one.most_stand_s(place) - traffic.overtaking_stand_s(place, one, other)
        most = 1 + spare_s // graph.least_s
    choice = graph.choose(0, most, standing, passing)
    ((out_choice, sign),), ((in_choice, _),) = outbound.terms, inbound.terms
    graph.limits.append(Limit(((out_choice, sign), (in_choice, -sign), (choice, -1)), 0))
    return Overtake(place, standing, passing, choice, inbound, outbound)
