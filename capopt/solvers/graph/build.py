"""Building the event graph, one function a rule."""

from collections.abc import Collection, Sequence
from itertools import combinations, pairwise

from capopt.results.explanation import LinkKind
from capopt.solvers.budget import Budget
from capopt.solvers.graph.model import Arc, EventGraph, Lap, Limit, Sequencing, Terms
from capopt.solvers.graph.path import Path, Wait
from capopt.solvers.graph.sequencing import sequence
from capopt.solvers.graph.sizing import roster
from capopt.solvers.graph.stations import add_overtakes, add_stations
from capopt.solvers.graph.traffic import Traffic


def full_graph(
    traffic: Traffic, order: Sequence[str], least_s: int, most_s: int, budget: Budget
) -> EventGraph:
    """The graph of all the instance's trains, which start in `order` if there is one."""
    return build_graph(
        traffic, roster(traffic, order), least_s, most_s, budget, in_order=bool(order)
    )


def build_graph(
    traffic: Traffic,
    class_ids: Sequence[str],
    least_s: int,
    most_s: int,
    budget: Budget,
    *,
    in_order: bool = False,
    pairs: Collection[tuple[int, int]] | None = None,
    optional: Collection[int] = (),
) -> EventGraph:
    """The graph for one train of each entry of `class_ids`, which start so if `in_order`.

    With `pairs`, only those trains are kept apart: enough to re-time a timetable in which they
    are the neighbours. Of each class, only the last trains may be `optional`.
    Raises OutOfTimeError.
    """
    graph = EventGraph(traffic, [traffic.path(each) for each in class_ids], least_s, most_s)
    graph.in_order = in_order
    graph.optional = {train: graph.choose(0, 1, train) for train in optional}
    for train in range(len(class_ids)):
        _add_journey(graph, train)
    for path, trains in graph.members().items():
        _add_class_order(graph, path, trains)
        _add_even_spacing(graph, path, trains)
    if in_order:
        _add_start_order(graph)
    chosen = sorted(pairs) if pairs is not None else list(combinations(range(len(class_ids)), 2))
    for first, second in chosen:
        budget.check()
        _add_pair(graph, first, second)
    add_stations(graph, chosen, pairs is None, budget)
    if pairs is None:
        add_overtakes(graph)
    return graph


def _add_journey(graph: EventGraph, train: int) -> None:
    path = graph.paths[train]
    first = len(graph.train_of)
    graph.first_node.append(first)
    graph.train_of += [train] * len(path.nodes)
    for wait in path.waits.values():
        _add_wait(graph, train, wait)
    if path.waits:
        ends = (path.arrive[-1], path.depart[0])
        graph.arcs.append(Arc(graph.last_node(train), first, -path.max_wait_s, "max wait", *ends))


def _add_wait(graph: EventGraph, train: int, wait: Wait) -> None:
    first, nodes = graph.first_node[train], graph.paths[train].nodes

    def apart(tail: int, head: int, seconds: int, kind: LinkKind, when: Terms = ()) -> None:
        start, end = nodes[tail], nodes[head]
        graph.arcs.append(Arc(first + tail, first + head, seconds, kind, start, end, when=when))

    apart(wait.arrival, wait.departure, 0, "dwell")
    if not wait.brake_s + wait.start_s:
        return
    halt = graph.choose(0, 1, train)
    graph.halts[halt] = (first + wait.arrival, first + wait.departure)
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


def _counts(graph: EventGraph, trains: list[int]) -> list[tuple[int, Terms]]:
    """Each number of trains that a class may run, with the choices that make it so."""
    counts = []
    for count in range(1, len(trains) + 1):
        if count == len(trains) or trains[count] in graph.optional:
            edge = zip(trains[count - 1 : count + 1], (1, 0), strict=False)
            when = tuple((graph.optional[t], runs) for t, runs in edge if t in graph.optional)
            counts.append((count, when))
    return counts


def _add_class_order(graph: EventGraph, path: Path, trains: list[int]) -> None:
    """A class keeps its order (rule 7), so each train need only clear the one before it."""
    (stretch,) = graph.traffic.stretches(path, path)
    steps = [(leader, follower, Lap(0)) for leader, follower in pairwise(trains)]
    steps += [(trains[count - 1], trains[0], Lap(1)) for count, _ in _counts(graph, trains)]
    for leader, follower, lap in steps:
        for gap in stretch.ahead:
            graph.separate(leader, gap.leader, follower, gap.follower, gap.seconds, gap.kind, lap)
    runs = [graph.optional[train] for train in trains if train in graph.optional]
    graph.limits += [Limit(((later, 1), (earlier, -1)), 0) for earlier, later in pairwise(runs)]


def _add_even_spacing(graph: EventGraph, path: Path, trains: list[int]) -> None:
    """Rule 8. In whole seconds a gap lies from ⌊cycle/n⌋ - within to ⌈cycle/n⌉ + within."""
    within_s = path.train_class.even_within_s
    if within_s is None:
        return
    dwells = enumerate(path.train_class.dwell_s)
    departures = [path.depart[step] for step, dwell in dwells if step == 0 or dwell is not None]
    moments = {moment.node: moment for moment in reversed(departures)}.values()
    for count, when in _counts(graph, trains):
        for rank in range(count if count > 1 else 0):
            lap, next_rank = divmod(rank + 1, count)
            one, other = trains[rank], trains[next_rank]
            for at in moments:
                graph.separate(
                    one, at, other, at, -within_s, "even spacing", Lap(lap), when, -count
                )
                graph.separate(
                    other, at, one, at, -within_s, "even spacing", Lap(-lap), when, count
                )


def _add_start_order(graph: EventGraph) -> None:
    for train, path in enumerate(graph.paths):
        lap, follower = divmod(train + 1, len(graph.paths))
        start, end = path.depart[0], graph.paths[follower].depart[0]
        graph.separate(train, start, follower, end, 0, "start order", Lap(lap))


def _add_pair(graph: EventGraph, first: int, second: int) -> None:
    one, other = graph.paths[first], graph.paths[second]
    if one is not other:
        graph.sequencings[first, second] = [
            Sequencing(first, second, each, sequence(graph, first, second, each.ahead, each.behind))
            for each in graph.traffic.stretches(one, other)
        ]
