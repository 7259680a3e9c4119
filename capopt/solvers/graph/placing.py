"""Between timetables and the graph: node times and choices from one, and back."""

from collections import Counter
from collections.abc import Iterable, Sequence

from capopt.railway.timetable import Call, Timetable, Train
from capopt.solvers.graph.model import EventGraph, Lap


def assemble(cycle_s: int, runs: Iterable[tuple[str, tuple[Call, ...]]]) -> Timetable:
    """A timetable from each train's class and times, shifted so that the first starts at 0."""
    listed = list(runs)
    origin_s = listed[0][1][0].depart_s if listed else 0
    # Of two trains that start in the same second, one from the end of the cycle goes first.
    listed.sort(key=lambda run: _phase_and_lap(run[1][0].depart_s - origin_s, cycle_s))
    numbers: Counter[str] = Counter()
    trains = []
    for class_id, calls in listed:
        start_s = (calls[0].depart_s - origin_s) % cycle_s
        if shift_s := start_s - calls[0].depart_s:
            calls = tuple(Call(point, a + shift_s, d + shift_s) for point, a, d in calls)
        numbers[class_id] += 1
        trains.append(Train(f"{class_id}-{numbers[class_id]}", class_id, start_s, calls))
    return Timetable(cycle_s, tuple(trains))


def _phase_and_lap(time_s: int, cycle_s: int) -> tuple[int, int]:
    return time_s % cycle_s, -(time_s // cycle_s)


def timetable_at(
    graph: EventGraph, times: Sequence[int], cycle_s: int, absent: Iterable[int] = ()
) -> Timetable:
    left_out = set(absent)
    runs = (
        (path.train_class.id, path.calls(times[first : first + len(path.nodes)]))
        for train, (path, first) in enumerate(zip(graph.paths, graph.first_node, strict=True))
        if train not in left_out
    )
    return assemble(cycle_s, runs)


def slots(graph: EventGraph, timetable: Timetable, origin: int) -> list[int]:
    """The graph's train for each of the timetable's, with its train `origin` as train 0."""
    trains = timetable.trains
    waiting = {path.train_class.id: iter(members) for path, members in graph.members().items()}
    turned = [next(waiting[train.class_id]) for train in trains[origin:] + trains[:origin]]
    return turned[len(trains) - origin :] + turned[: len(trains) - origin]


def node_times(graph: EventGraph, timetable: Timetable, origin: int = 0) -> list[int]:
    times = [0] * len(graph.train_of)
    for rank, slot in enumerate(slots(graph, timetable, origin)):
        shift_s = (rank < origin) * timetable.cycle_s - timetable.trains[origin].start_s
        for node, time_s in enumerate(graph.paths[slot].node_times(timetable.trains[rank].times)):
            times[graph.first_node[slot] + node] = time_s + shift_s
    return times


def choice_values(graph: EventGraph, times: Sequence[int], cycle_s: int) -> dict[int, int]:
    """The choices that these times make: all but who takes the main track."""
    values = {halt: int(times[out] > times[into]) for halt, (into, out) in graph.halts.items()}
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
    """The timetable's trains that can be the graph's train 0."""
    class_ids = [train.class_id for train in timetable.trains]
    wanted = [path.train_class.id for path in graph.paths][: None if graph.in_order else 1]
    twice = class_ids * 2
    return [rank for rank in range(len(class_ids)) if twice[rank : rank + len(wanted)] == wanted]
