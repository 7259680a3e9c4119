"""Between timetables and plans."""

from collections import defaultdict

import numpy as np

from capopt.railway.timetable import Timetable
from capopt.solvers.graph.model import EventGraph
from capopt.solvers.graph.placing import placed, timetable_at
from capopt.solvers.graph.rule import Pool
from capopt.solvers.repair.fixed_trains import Span, take_pool, tracks_taken
from capopt.solvers.repair.loops.tables import Plan


def plan_of(graph: EventGraph, blank: Plan, timetable: Timetable) -> Plan | None:
    """A plan with the cycle and the trains of a valid timetable, which may lack some or all.
    None if an evenly spaced class that it lacks cannot be spread over its window."""
    plan, cycle_s = Plan._make(table.copy() for table in blank), timetable.cycle_s
    trains, passages, on = plan.trains, plan.passages, plan.entries.on
    slots, times = placed(graph, timetable) if timetable.trains else ([], [0] * len(graph.train_of))
    for train in set(range(len(graph.paths))).difference(slots):
        first, row = graph.first_node[train], trains[train]
        start_s = row.earliest + (train - row.mate) * cycle_s // row.mates
        times[first : first + row.nodes] = [int(start_s)] * row.nodes
    plan.nodes.time = times
    own = plan.own_arcs[plan.own_arcs.passage < 0]
    parts_s = np.where(own.part, -cycle_s // np.where(own.part, own.part, 1), 0)
    weights_s = own.seconds - own.laps.astype(np.int64) * cycle_s + parts_s
    if (plan.nodes.time[own.head] - plan.nodes.time[own.tail] < weights_s).any():
        return None
    trains.placed[slots] = 1
    pools = _pools_taken(graph, plan, times, slots, cycle_s)
    trains.placed[passages.train[[number for number, pool in pools.items() if pool is None]]] = 0
    here = (trains.placed > trains.fixed)[passages.train]
    on[passages.entry[here]] = 1
    passages.pool[list(pools)] = [pool or 0 for pool in pools.values()]
    passages.pool[~here & (passages.pools > 0)] = -1
    arrivals = (passages.pool_entry + 2 * passages.pool)[here & (passages.pools > 0)]
    on[arrivals] = on[arrivals + 1] = 1
    (halts,) = np.nonzero(here & (passages.halt_arcs > 0))
    stands_s = plan.nodes.time[passages.first[halts + 1]] - plan.nodes.time[passages.last[halts]]
    passages.halts[halts] = stands_s > 0
    plan.state.cycle = plan.state.shortest = cycle_s
    plan.state.missing = (trains.placed == 0).sum()
    return plan


def _pools_taken(
    graph: EventGraph, plan: Plan, times: list[int], trains: list[int], cycle_s: int
) -> dict[int, int | None]:
    """By passage. A timetable does not say who takes the main track; None where a guess fails."""
    traffic, stays, arrives_s = graph.traffic, [], plan.passages.arrives.tolist()
    for train in trains:
        path, first, row = graph.paths[train], graph.first_node[train], plan.trains[train]
        calls = path.calls(times[first : first + len(path.nodes)])
        steps = {moment.offset_s: moment.step for moment in path.arrive}
        for passage in range(row.passage, row.passage + (row.passages - 1) * (not row.fixed)):
            step = steps[arrives_s[passage]]
            pools = traffic.pools(path.train_class.route[step], path)
            stays.append((pools, (calls[step].arrive_s, calls[step].depart_s), passage))
    spans: dict[Pool, list[Span]] = defaultdict(list, tracks_taken(traffic))
    stays.sort(key=lambda stay: (len(stay[0]), stay[1][0] % cycle_s))
    return {passage: take_pool(spans, pools, stay, cycle_s) for pools, stay, passage in stays}


def best_of(graph: EventGraph, plan: Plan) -> Timetable:
    """The shortest timetable that annealing has reached."""
    return timetable_at(graph, plan.nodes.best.tolist(), int(plan.state.best[0]))
