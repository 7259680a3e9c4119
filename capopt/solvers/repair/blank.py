"""A plan in which only fixed trains have a place, with room for all that a search can need."""

from collections.abc import Mapping

import numpy as np

from capopt.solvers.budget import Budget
from capopt.solvers.graph.build import build_graph
from capopt.solvers.graph.model import EventGraph
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.repair.loops import tables as t
from capopt.solvers.repair.reading import NO_LIMIT, Rows, TableRows

_MOST_LIFTS = 12
_MANY_TRAINS = 20
"""Among more, or at clock times, an ousted train seldom finds a place again."""
_MANY_PASSAGES = 500
"""Beyond this, failing to place a train costs so much that it is better to give up sooner."""


def blank_plan(traffic: Traffic, cycle_s: int, budget: Budget) -> tuple[EventGraph, t.Plan]:
    """The graph of the journeys, and the plan. Raises OutOfTimeError."""
    paths = [path for path in traffic.paths for _ in range(path.train_class.count)]
    graph = build_graph(traffic, paths, cycle_s, cycle_s, budget, pairs=())
    return graph, _plan(TableRows(graph, budget))


def _plan(rows: TableRows) -> t.Plan:
    graph, own = rows.graph, rows.own_arcs()
    nodes = t.table(t.NODE, len(graph.train_of))
    nodes.start = [graph.first_node[n] if n >= 0 else graph.origin for n in graph.train_of]
    nodes.passage = -1
    for number, passage in enumerate(rows.passages[: len(rows.passage_at)]):
        nodes.passage[passage["first"] : passage["last"] + 1] = number
    widest = int(np.diff(rows.gaps_at).max())
    links = [
        widest * (min(queue["reach"], queue["length"]) + 1 + _passed_over(rows, queue))
        for queue in rows.queues
        if "reach" in queue
    ]
    most = len(own) + len(rows.entries)
    most += sum(n * queue["length"] for n, queue in zip(links, rows.queues, strict=False))
    state = t.table(t.STATE, 1)
    state.cycle, state.origin = graph.most_s, graph.origin
    state.spare = 4 * max(links) + max(queue["length"] for queue in rows.queues) + 8
    state.conditional = any(g["leader_halts"] + g["follower_halts"] > -2 for g in rows.gaps)
    state.counted = any(train["passers"] < NO_LIMIT for train in rows.trains)
    headway_s = np.median([each.headway_s for each in rows.traffic.line.sections]).item()
    tuning = t.Tuning(headway_s)
    if len(rows.trains) > _MANY_TRAINS or graph.traffic.cycle_s:
        tuning = tuning._replace(ousting=0.3)
    if graph.traffic.cycle_s:
        tuning = tuning._replace(starts=2)
    elif len(rows.passages) > _MANY_PASSAGES:
        tuning = tuning._replace(starts=1, attempts=1.4)
    depth = max(train["passages"] for train in rows.trains) + 1
    return t.Plan(
        state=state,
        nodes=nodes,
        arcs=t.table(t.ARC, most + 4 * depth * int(state.spare[0])),
        own_arcs=_filled(t.OWN_ARC, own),
        gaps=_filled(t.GAP, rows.gaps),
        gaps_at=np.array(rows.gaps_at, np.int32),
        trains=_filled(t.TRAIN, [*rows.trains, {"fixed": 1, "placed": 1, "class_id": -1}]),
        passages=_filled(t.PASSAGE, rows.passages),
        queues=_filled(t.QUEUE, rows.queues),
        entries=_filled(t.ENTRY, rows.entries),
        order=np.array(rows.order, np.int32),
        levels=t.table(t.LEVEL, depth),
        options=t.table(t.OPTION, depth * t.OPTIONS),
        trail=t.table(t.CHANGE, 100 * len(nodes) + 10_000),
        lifts=t.table(t.LIFT, _MOST_LIFTS),
        pending=np.zeros(2 << len(nodes).bit_length(), np.int32),
        heap=np.zeros(most + 2, np.int64),
        critical=np.zeros(len(nodes), np.int32),
        tuning=np.array([tuning], t.TUNING).view(np.recarray),
    )


def _passed_over(rows: TableRows, queue: Mapping[str, int]) -> int:
    """How many of a block's entries do not use up its reach."""
    entries = rows.order[queue["first"] : queue["first"] + queue["length"]]
    return sum(not rows.entries[entry].get("counts") for entry in entries)


def _filled(record: np.dtype[np.void], rows: Rows) -> t.Table:
    names = record.names or ()
    return np.array([tuple(row.get(name, 0) for name in names) for row in rows], record).view(
        np.recarray
    )
