"""Building the event graph: each journey and each two trains' order, then what each rule adds."""

from collections.abc import Collection, Sequence
from itertools import combinations, pairwise

from capopt.solvers.budget import Budget
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.model import (
    MIDNIGHT,
    ZERO,
    Arc,
    EventGraph,
    Lap,
    Limit,
    Sequencing,
    Terms,
)
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.sequencing import sequence
from capopt.solvers.graph.sizing import roster
from capopt.solvers.graph.traffic import Traffic

OWN_KINDS = ("run", "dwell", "max wait", "max run", "max dwell")
"""The kinds of the arcs within one journey."""


def full_graph(
    traffic: Traffic, order: Sequence[str], least_s: int, most_s: int, budget: Budget
) -> EventGraph:
    """The graph of all the instance's trains, which start in `order` if there is one."""
    return build_graph(
        traffic, roster(traffic, order), least_s, most_s, budget, in_order=bool(order)
    )


def build_graph(
    traffic: Traffic,
    paths: Sequence[Path],
    least_s: int,
    most_s: int,
    budget: Budget,
    *,
    in_order: bool = False,
    pairs: Collection[tuple[int, int]] | None = None,
    optional: Collection[int] = (),
) -> EventGraph:
    """The graph for one train of each entry of `paths`, which start so if `in_order`.

    With `pairs`, only those trains are kept apart: enough to re-time a timetable in which they
    are the neighbours. Of each path, only the last trains may be `optional`.
    Raises OutOfTimeError.
    """
    assert traffic.cycle_s is None or least_s == most_s == traffic.cycle_s
    chosen = sorted(pairs) if pairs is not None else list(combinations(range(len(paths)), 2))
    graph = EventGraph(traffic, list(paths), least_s, most_s, in_order, chosen, pairs is None)
    graph.optional = {train: graph.choose(0, 1, train) for train in optional}
    for train in range(len(paths)):
        _add_journey(graph, train)
    if not traffic.allows(Premise.TIME_SHIFT):
        _add_windows(graph)
    for path, trains in graph.members().items():
        _add_path_order(graph, path, trains)
    if in_order:
        _add_start_order(graph)
    for first, second in chosen:
        budget.check()
        _add_pair(graph, first, second)
    for rule in traffic.rules:
        rule.add(graph, budget)
    return graph


def _add_journey(graph: EventGraph, train: int) -> None:
    path, first = graph.paths[train], len(graph.train_of)
    graph.first_node.append(first)
    graph.train_of += [train] * len(path.nodes)

    def apart(tail: int, head: int, seconds: int, kind: str, when: Terms = ()) -> None:
        start, end = path.nodes[tail], path.nodes[head]
        graph.arcs.append(Arc(first + tail, first + head, seconds, kind, start, end, when=when))

    for node, slow_s in path.slows.items():
        apart(node - 1, node, 0, "run")
        if slow_s < path.leeway.wait_s:
            apart(node, node - 1, -slow_s, "max run")
    for wait in path.waits.values():
        apart(wait.arrival, wait.departure, 0, "dwell")
        if wait.brake_s + wait.most_s + wait.start_s < path.leeway.wait_s:
            apart(wait.departure, wait.arrival, -wait.most_s, "max dwell")
        if not wait.halt_matters:
            continue
        halt = graph.halts[train, wait.step] = graph.choose(0, 1, train)
        halts, passes = ((halt, 1),), ((halt, 0),)
        apart(wait.arrival, wait.departure, 1, "dwell", halts)
        apart(wait.departure, wait.arrival, 0, "dwell", passes)
        for tail, head, loss_s in (
            (wait.before, wait.arrival, wait.brake_s),
            (wait.departure, wait.after, wait.start_s),
        ):
            if loss_s:
                apart(tail, head, 0, "run")
                apart(head, tail, -loss_s, "run")
                apart(tail, head, loss_s, "run", halts)
                apart(head, tail, 0, "run", passes)
    if path.max_wait_s and path.max_wait_s == path.leeway.wait_s:
        ends = (path.arrive[-1], path.depart[0])
        graph.arcs.append(Arc(graph.last_node(train), first, -path.max_wait_s, "max wait", *ends))


def _add_windows(graph: EventGraph) -> None:
    graph.origin = len(graph.train_of)
    graph.train_of.append(MIDNIGHT)
    for train, path in enumerate(graph.paths):
        earliest_s, latest_s = path.leeway.window_s or (0, -1)
        lap = Lap(int(path.leeway.window_s is None))
        graph.separate(MIDNIGHT, ZERO, train, ZERO, earliest_s, "window", Lap(0))
        graph.separate(train, ZERO, MIDNIGHT, ZERO, -latest_s, "window", lap)


def _add_path_order(graph: EventGraph, path: Path, trains: list[int]) -> None:
    """A class keeps its order, so each train need only clear the one before it. But a gap that
    depends on halts can reach past trains that it does not bind."""
    traffic = graph.traffic
    for stretch in traffic.stretches(path, path):
        steps = [(leader, follower, Lap(0)) for leader, follower in pairwise(trains)]
        steps += [(trains[count - 1], trains[0], Lap(1)) for count, _ in graph.counts(trains)]
        for leader, follower, lap in steps:
            graph.keep_apart(leader, follower, stretch.ahead, lap)
        if gaps := [gap for gap in stretch.ahead if not gap.certain]:
            least_s = min(each.headway_s for each in traffic.line.sections)
            reach = len(trains) if graph.optional else -(-traffic.longest_spacing_s // least_s)
            for rank, leader in enumerate(trains):
                for later in range(rank + 2, rank + min(reach, len(trains)) + 1):
                    laps, place = divmod(later, len(trains))
                    graph.keep_apart(leader, trains[place], gaps, Lap(laps))
    runs = [graph.optional[train] for train in trains if train in graph.optional]
    graph.limits += [Limit(((later, 1), (earlier, -1)), 0) for earlier, later in pairwise(runs)]


def _add_start_order(graph: EventGraph) -> None:
    for train in range(len(graph.paths)):
        lap, follower = divmod(train + 1, len(graph.paths))
        graph.separate(train, ZERO, follower, ZERO, 0, "start order", Lap(lap))


def _add_pair(graph: EventGraph, first: int, second: int) -> None:
    one, other = graph.paths[first], graph.paths[second]
    if one is not other:
        graph.sequencings[first, second] = [
            Sequencing(first, second, each, sequence(graph, first, second, each.ahead, each.behind))
            for each in graph.traffic.stretches(one, other)
        ]
