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
from capopt.solvers.parts import independent_parts, joined, part_of
from capopt.solvers.retime import Fixed, weight_s

_POLISH_S = 2.0


def least_waiting(
    instance: Instance, timetable: Timetable, order: Sequence[str], budget: Budget, *, search: bool
) -> tuple[Timetable, bool]:
    """A timetable of the same cycle that waits no more, and whether none waits less.

    Without `search`, the trains keep their order everywhere.
    """
    if _hindrance(instance, timetable) == (0, 0):
        return timetable, True
    traffic = Traffic(instance)
    parts = [instance] if order else independent_parts(traffic)
    results = [
        _of_part(part, part_of(timetable, part), order, budget.slice(1 / (len(parts) - n)), search)
        for n, part in enumerate(parts)
    ]
    return joined(traffic, [best for best, _ in results]), all(proven for _, proven in results)


def _hindrance(instance: Instance, timetable: Timetable) -> tuple[int, int]:
    overtakes = sum(meeting.kind == "overtakes" for meeting in meetings(instance, timetable))
    return sum(waiting_s(instance, timetable).values()), overtakes


def _of_part(
    instance: Instance, timetable: Timetable, order: Sequence[str], budget: Budget, search: bool
) -> tuple[Timetable, bool]:
    traffic = Traffic(instance)
    timetable = polished(traffic, timetable, bool(order), budget.grace(_POLISH_S))
    if _hindrance(instance, timetable) == (0, 0):
        return timetable, True
    if (
        search
        and not budget.spent
        and exact_model_fits(traffic, timetable.cycle_s, timetable.cycle_s)
    ):
        from capopt.solvers.cpsat.waiting import search_waiting

        with suppress(OutOfTimeError):
            found, proven = search_waiting(traffic, timetable, order, budget)
            if found and not proven:
                found = polished(traffic, found, bool(order), budget.grace(_POLISH_S))
            if found and _hindrance(instance, found) <= _hindrance(instance, timetable):
                timetable = found
            return timetable, proven
    return timetable, False


def polished(traffic: Traffic, timetable: Timetable, in_order: bool, budget: Budget) -> Timetable:
    """The least waiting for the same choices. A network LP: its corners are whole seconds."""
    if (fixed := Fixed.of(traffic, timetable, in_order, budget)) is None:
        return timetable
    cycle_s = timetable.cycle_s
    graph, size = fixed.graph, len(fixed.times)
    arcs = np.array([(arc.head, arc.tail, weight_s(arc, cycle_s)) for arc in fixed.arcs])
    arcs = arcs[arcs[:, 0] != arcs[:, 1]]
    costs = np.zeros(size)
    for train, first in enumerate(graph.first_node):
        costs[first] -= 1
        costs[graph.last_node(train)] += 1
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
