"""The tracks of each point. Where it has loops, trains are counted and not merely kept in order."""

from collections import defaultdict
from collections.abc import Sequence

from capopt.solvers.budget import Budget
from capopt.solvers.graph.assumptions import EVERYTHING, Premise
from capopt.solvers.graph.gaps import Gap
from capopt.solvers.graph.model import EventGraph, Lap, Limit
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.rule import Pool, Rule
from capopt.solvers.graph.sequencing import sequence
from capopt.solvers.graph.traffic import Traffic


class StationTracks(Rule):
    def allows(self, traffic: Traffic) -> Premise:
        return EVERYTHING

    def pools(self, traffic: Traffic, place: int) -> dict[Path, tuple[Pool, ...]]:
        """Where some train is too long for the loops, they and the main track are two pools."""
        point, clearing_s = traffic.line.points[place], traffic.instance.clearing_s
        found: dict[Path, tuple[Pool, ...]] = {}
        for way, trains in _groups(traffic, traffic.paths, place).items():
            paths, loops = [traffic.paths[train] for train in trains], point.loops(way)
            fit = [not loops or point.takes(path.train_class.length_m) for path in paths]
            sizes = {"all": 1 + loops} if all(fit) else {"loops": loops, "main": 1}
            pools = tuple(Pool((place, way, name), n, clearing_s) for name, n in sizes.items())
            found |= {p: pools if fits else pools[-1:] for p, fits in zip(paths, fit, strict=True)}
        return found

    def add(self, graph: EventGraph, budget: Budget) -> None:
        for place, point in enumerate(graph.traffic.line.points):
            groups = _groups(graph.traffic, graph.paths, place) if point.has_loops else {}
            for way, trains in groups.items():
                budget.check()
                if point.loops(way) and not _all_fixed(graph, *trains):
                    _add_station(graph, place, trains, point.loops(way))


def _groups(traffic: Traffic, paths: Sequence[Path], place: int) -> dict[bool, list[int]]:
    """The numbers of the paths that share the point's tracks, by the direction of those tracks."""
    groups = defaultdict(list)
    for number, path in enumerate(paths):
        if path.passes(place):
            groups[traffic.shared[place] or path.train_class.forward].append(number)
    return groups


def _all_fixed(graph: EventGraph, *trains: int) -> bool:
    return all(graph.paths[train].leeway.fixed for train in trains)


def _add_station(graph: EventGraph, place: int, trains: list[int], loops: int) -> None:
    """A point is at its fullest when a train arrives, so count who is there at each arrival."""
    here, point = set(trains), graph.traffic.line.points[place]
    fixed = {train for train in trains if graph.paths[train].leeway.fixed}
    meeting = [pair for pair in graph.pairs if here.issuperset(pair)]
    others: dict[int, dict[int, int]] = {train: {} for train in trains}
    for one, other in [*meeting, *(pair[::-1] for pair in meeting), *((t, t) for t in trains)]:
        if not (one in fixed and other in fixed) and (
            most := _most_copies(graph, place, one, other)
        ):
            others[one][other] = most
    too_long = [t for t in trains if not point.takes(graph.paths[t].train_class.length_m)]
    present: dict[int, dict[int, int]] = {}
    today = {train: _fixed_copies(graph, place, train, fixed) for train in fixed}
    for train in trains:
        room = max(loops - sum(today.get(train, {}).values()), 0)
        if too_long or not graph.all_pairs or sum(others[train].values()) > room:
            present[train] = {
                other: _count_copies(graph, place, train, other, min(most, loops))
                for other, most in others[train].items()
            }
            graph.limits.append(Limit(tuple((c, 1) for c in present[train].values()), room))
    if too_long and graph.all_pairs:
        _add_main_track(graph, loops, present, today, too_long)


def _fixed_copies(graph: EventGraph, place: int, arriving: int, fixed: set[int]) -> dict[int, int]:
    """How many copies of each fixed train are at the point when a fixed one arrives."""
    found, cycle_s = {}, graph.most_s
    arrive_s = graph.paths[arriving].fixed_arrival_s(place)
    for other in sorted(fixed):
        path = graph.paths[other]
        since_s = (
            cycle_s if other == arriving else (arrive_s - path.fixed_arrival_s(place)) % cycle_s
        )
        left_s = path.least_stand_s(place) + graph.traffic.instance.clearing_s - since_s
        if left_s > 0:
            found[other] = -(-left_s // cycle_s)
    return found


def _most_copies(graph: EventGraph, place: int, arriving: int, other: int) -> int:
    """How many copies of `other` could still be at the point when a train arrives."""
    path, other_path = graph.paths[arriving], graph.paths[other]
    if arriving == other:
        since_s = graph.least_s
    elif path.train_class.forward == other_path.train_class.forward:
        since_s = graph.traffic.arrival_gap_s(place, other_path, path)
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
    graph: EventGraph,
    loops: int,
    present: dict[int, dict[int, int]],
    today: dict[int, dict[int, int]],
    too_long: list[int],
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
        spare = 0
        if fixed := today.get(train):
            # Fixed trains may overfill the loops, so long as no other is in them.
            shared, spare = graph.choose(0, 1, train), 1
            most = sum(graph.choices[count].high for count in copies.values())
            graph.limits.append(Limit((*in_loops[2:], (shared, -most or -1)), 0))
            in_loops += [(on_main[other], -count) for other, count in fixed.items()]
            in_loops.append((shared, 1 + sum(fixed.values())))
        graph.limits.append(Limit(tuple(in_loops), loops + spare))


RULE = StationTracks()
