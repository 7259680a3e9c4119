"""Least waiting at a given cycle."""

from collections.abc import Sequence
from contextlib import suppress

import highspy
import numpy as np

from capopt.railway.instance import Instance
from capopt.railway.meetings import meetings, waiting_s
from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.graph.placing import timetable_at
from capopt.solvers.graph.sizing import exact_model_fits
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.heuristics.repathing import repathed
from capopt.solvers.parts import independent_parts, joined, part_of
from capopt.solvers.retime import Fixed, weight_s

_POLISH_S = 2.0


def least_waiting(
    instance: Instance, timetable: Timetable, order: Sequence[str], budget: Budget, *, search: bool
) -> tuple[Timetable, bool]:
    """A timetable of the same cycle that waits no more, and whether none waits less."""
    best, bound_s = waiting_search(instance, timetable, budget, order=order, search=search)
    return best, bound_s >= _hindrance(instance, best)[0]


def waiting_search(
    instance: Instance,
    timetable: Timetable,
    budget: Budget,
    below_s: int | None = None,
    *,
    order: Sequence[str] = (),
    search: bool = True,
) -> tuple[Timetable, int]:
    """A timetable of the same cycle that waits no more, and a proven lower bound on the waiting.

    It may stop once that bound reaches `below_s`. Without `search`, the trains keep their order.
    """
    # Kept trains that do not wait may still be moved back toward their times.
    if _hindrance(instance, timetable) == (0, 0) and not any(e.kept_s for e in instance.running):
        return timetable, 0
    traffic = Traffic(instance)
    parts = [instance] if order else independent_parts(traffic)
    timetables, bound_s = [], 0
    for number, part in enumerate(parts):
        share, own = budget.slice(1 / (len(parts) - number)), Traffic(part)
        best = polished(own, part_of(timetable, part), bool(order), share.grace(_POLISH_S))
        if search and not order and part.uses_clock and _hindrance(part, best)[0]:
            # Among a day's trains the exact search is slow to find what a new path finds at once.
            best = polished(
                own, repathed(own, best, share.slice(0.4)), False, share.grace(_POLISH_S)
            )
        left_s = None if below_s is None else below_s - bound_s
        if search and _hindrance(part, best) != (0, 0) and (left_s is None or left_s > 0):
            best, least_s = _searched(own, best, order, share, left_s)
            bound_s += least_s
        timetables.append(best)
    return joined(traffic, timetables), bound_s


def _hindrance(instance: Instance, timetable: Timetable) -> tuple[int, int]:
    overtakes = sum(meeting.kind == "overtakes" for meeting in meetings(instance, timetable))
    return sum(waiting_s(instance, timetable).values()), overtakes


def _searched(
    traffic: Traffic,
    timetable: Timetable,
    order: Sequence[str],
    budget: Budget,
    below_s: int | None,
) -> tuple[Timetable, int]:
    instance, cycle_s = traffic.instance, timetable.cycle_s
    if not budget.spent and exact_model_fits(traffic, cycle_s, cycle_s):
        from capopt.solvers.cpsat.waiting import search_waiting

        known = _hindrance(instance, timetable)
        with suppress(OutOfTimeError):
            wanted_s = below_s if below_s is not None and below_s <= known[0] else None
            found, bound_s = search_waiting(traffic, timetable, order, budget, wanted_s)
            if found and (instance.uses_clock or bound_s < _hindrance(instance, found)[0]):
                found = polished(traffic, found, bool(order), budget.grace(_POLISH_S))
            better = found is not None and _hindrance(instance, found) <= known
            return found if found and better else timetable, max(bound_s, 0)
    return timetable, 0


def polished(traffic: Traffic, timetable: Timetable, in_order: bool, budget: Budget) -> Timetable:
    """The least waiting for the same choices, and then the starts nearest to those wished for.

    A network LP: its corners are whole seconds.
    """
    if (fixed := Fixed.of(traffic, timetable, in_order, budget)) is None:
        return timetable
    cycle_s = timetable.cycle_s
    graph, size = fixed.graph, len(fixed.times)
    arcs = np.array([(arc.head, arc.tail, weight_s(arc, cycle_s)) for arc in fixed.arcs])
    arcs = arcs[arcs[:, 0] != arcs[:, 1]]
    wishes = [
        (first, path.leeway.wished_s)
        for first, path in zip(graph.first_node, graph.paths, strict=True)
        if path.leeway.wished_s is not None
    ]
    costs = np.zeros(size + 2 * len(wishes))
    for train, first in enumerate(graph.first_node):
        costs[first] -= 1 + len(wishes)
        costs[graph.last_node(train)] += 1 + len(wishes)
    for first, wished_s in wishes:
        # The later of the start and the wish, less the earlier.
        later, earlier, size = size, size + 1, size + 2
        costs[later], costs[earlier] = 1, -1
        rows = [(later, first, 0), (later, graph.origin, wished_s)]
        rows += [(first, earlier, 0), (graph.origin, earlier, -wished_s)]
        arcs = np.vstack([arcs, rows])
    free = np.r_[0, np.full(size - 1, highspy.kHighsInf)]
    lp = highspy.Highs()
    lp.setOptionValue("output_flag", False)
    if not budget.deterministic:
        lp.setOptionValue("time_limit", budget.left_s)
    lp.addVars(size, -free, free)
    lp.changeColsCost(size, np.arange(size, dtype=np.int32), costs)
    lp.addRows(
        len(arcs), arcs[:, 2].astype(float), np.full(len(arcs), highspy.kHighsInf), 2 * len(arcs),
        np.arange(0, 2 * len(arcs), 2, dtype=np.int32), arcs[:, :2].ravel().astype(np.int32),
        np.tile([1.0, -1.0], len(arcs)),
    )  # fmt: skip
    lp.run()
    if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return timetable
    times = np.round(lp.getSolution().col_value).astype(np.int64)
    if (times[arcs[:, 0]] - times[arcs[:, 1]] < arcs[:, 2]).any():
        return timetable
    return timetable_at(graph, times.tolist(), cycle_s)
