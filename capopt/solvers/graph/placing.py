"""Between timetables and the graph: node times and choices from one, and back."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from capopt.railway import today
from capopt.railway.timetable import Call, Timetable, Train, train_ids
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.model import EventGraph, Lap
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.traffic import Traffic

READABLE = Premise.NEIGHBOURS | Premise.CLASS_SYMMETRY
"""What it takes to place a timetable in a graph."""


def assemble(
    traffic: Traffic, cycle_s: int, runs: Iterable[tuple[str, tuple[Call, ...]]]
) -> Timetable:
    """A timetable from each train's class and times. If it may, the first starts at 0."""
    listed = list(runs)
    origin_s = listed[0][1][0].depart_s if listed and traffic.allows(Premise.TIME_SHIFT) else 0
    # Of two trains that start in the same second, one from the end of the cycle goes first.
    listed.sort(key=lambda run: _phase_and_lap(run[1][0].depart_s - origin_s, cycle_s))
    trains = []
    for class_id, calls in listed:
        start_s = (calls[0].depart_s - origin_s) % cycle_s
        if shift_s := start_s - calls[0].depart_s:
            calls = tuple(Call(point, a + shift_s, d + shift_s) for point, a, d in calls)
        trains.append((class_id, start_s, calls))
    # A peak is stored from midnight, but its trains are numbered from its own beginning.
    begin_s = (today.origin_s(traffic.instance, Timetable(cycle_s, ())) or 0) % cycle_s
    early = sum(start_s < begin_s for _, start_s, _ in trains)
    ids = train_ids([each[0] for each in trains[early:] + trains[:early]], traffic.instance.counts)
    ids = ids[len(ids) - early :] + ids[: len(ids) - early]
    return Timetable(cycle_s, tuple(Train(i, *each) for i, each in zip(ids, trains, strict=True)))


def _phase_and_lap(time_s: int, cycle_s: int) -> tuple[int, int]:
    return time_s % cycle_s, -(time_s // cycle_s)


def timetable_at(
    graph: EventGraph, times: Sequence[int], cycle_s: int, absent: Iterable[int] = ()
) -> Timetable:
    left_out, times = set(absent), [time_s - times[graph.origin] for time_s in times]
    runs = (
        (path.train_class.id, path.calls(times[first : first + len(path.nodes)]))
        for train, (path, first) in enumerate(zip(graph.paths, graph.first_node, strict=True))
        if train not in left_out
    )
    return assemble(graph.traffic, cycle_s, runs)


def paths_of(traffic: Traffic, timetable: Timetable) -> list[Path]:
    """A path for each train of a valid timetable, which may lack some that keep no time."""
    found: dict[int, Path] = {}
    ranks: dict[str, list[int]] = defaultdict(list)
    for rank, train in enumerate(timetable.trains):
        ranks[train.class_id].append(rank)
    for class_id, own in ranks.items():
        found |= dict(_matched(traffic.class_paths[class_id], timetable, own))
    return [found[rank] for rank in range(len(timetable.trains))]


def _matched(paths: list[Path], timetable: Timetable, ranks: list[int]) -> list[tuple[int, Path]]:
    def suits(rank: int, path: Path) -> bool:
        train, (first_s, last_s) = timetable.trains[rank], path.leeway.window_s or (0, 0)
        waits_s = train.times[-1].arrive_s - train.start_s - path.train_class.journey_s
        in_window = (train.start_s - first_s) % timetable.cycle_s <= last_s - first_s
        return (in_window or path.leeway.window_s is None) and waits_s <= path.max_wait_s

    matched = []
    for path in [path for path in paths if path.leeway.fixed]:
        ranks.remove(rank := next(rank for rank in ranks if suits(rank, path)))
        matched.append((rank, path))
    paths = [path for path in paths if not path.leeway.fixed]
    if len(paths) <= 1:
        return matched + [(rank, paths[0]) for rank in ranks]
    import networkx as nx

    # The last path is the one with trains to spare, so any that are lacking are its own.
    slots = [path for path in paths for _ in range(path.train_class.count)][: len(ranks)]
    edges = [(rank, ~n) for rank in ranks for n, path in enumerate(slots) if suits(rank, path)]
    matching = nx.bipartite.hopcroft_karp_matching(nx.Graph(edges), ranks)
    return matched + [(rank, slots[~matching[rank]]) for rank in ranks]


def in_window_order(timetable: Timetable, paths: Sequence[Path]) -> tuple[Timetable, list[Path]]:
    """The same trains and paths, with those last whose window opened in the cycle before."""
    listed = sorted(
        zip(timetable.trains, paths, strict=True), key=lambda each: _carried_over(*each)
    )
    return Timetable(timetable.cycle_s, tuple(t for t, _ in listed)), [p for _, p in listed]


def _carried_over(train: Train, path: Path) -> bool:
    return train.start_s < (path.leeway.window_s or (0, 0))[0]


def placed(
    graph: EventGraph, timetable: Timetable, origin: int = 0, paths: Sequence[Path] = ()
) -> tuple[list[int], list[int]]:
    """The graph's train for each of the timetable's, and the time of each node.

    If time may be shifted, the timetable's train `origin` is train 0.
    """
    trains, cycle_s = timetable.trains, timetable.cycle_s
    paths = paths or paths_of(graph.traffic, timetable)
    zero_s = trains[origin].start_s * graph.traffic.allows(Premise.TIME_SHIFT)
    starts_s = []
    for rank, (train, path) in enumerate(zip(trains, paths, strict=True)):
        early = rank < origin or _carried_over(train, path)
        starts_s.append(train.start_s + early * cycle_s - zero_s)
    waiting = {path: iter(members) for path, members in graph.members().items()}
    slots, times = [0] * len(trains), [0] * len(graph.train_of)
    for rank in sorted(range(len(trains)), key=starts_s.__getitem__):
        slots[rank] = slot = next(waiting[paths[rank]])
        for node, time_s in enumerate(paths[rank].node_times(trains[rank].times)):
            times[graph.first_node[slot] + node] = time_s + starts_s[rank] - trains[rank].start_s
    return slots, times


def choice_values(graph: EventGraph, times: Sequence[int], cycle_s: int) -> dict[int, int]:
    """The choices that these times make: all but who takes the main track."""
    values = {}
    for (train, step), halt in graph.halts.items():
        first, wait = graph.first_node[train], graph.paths[train].waits[step]
        values[halt] = int(times[first + wait.departure] > times[first + wait.arrival])
    for number, choice in enumerate(graph.choices):
        if choice.arc is not None:
            arc = graph.arcs[choice.arc]
            needed = -((times[arc.head] - times[arc.tail] - arc.seconds) // cycle_s) - arc.laps
            for other, sign in arc.terms:
                if other != number:
                    needed -= sign * values[other]
            values[number] = max(needed, choice.low)
    for overtake in graph.overtakes:
        gained = lap_value(overtake.outbound, values) - lap_value(overtake.inbound, values)
        values[overtake.choice] = max(gained, 0)
    return values


def lap_value(lap: Lap, values: dict[int, int]) -> int:
    return lap.laps + sum(sign * values[choice] for choice, sign in lap.terms)


def origins(graph: EventGraph, timetable: Timetable) -> list[int]:
    """The timetable's trains that can be the `origin` when it is `placed`."""
    if not graph.traffic.allows(Premise.TIME_SHIFT):
        return [0]
    class_ids = [train.class_id for train in timetable.trains]
    wanted = [path.train_class.id for path in graph.paths][: None if graph.in_order else 1]
    twice = class_ids * 2
    return [rank for rank in range(len(class_ids)) if twice[rank : rank + len(wanted)] == wanted]
