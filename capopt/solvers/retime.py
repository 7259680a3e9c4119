"""Exact re-timing: with every choice kept as a timetable made it, only the times are free."""

from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import lcm

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.graph.build import build_graph
from capopt.solvers.graph.model import Arc, EventGraph
from capopt.solvers.graph.neighbours import neighbours
from capopt.solvers.graph.placing import (
    READABLE,
    choice_values,
    in_window_order,
    paths_of,
    placed,
    timetable_at,
)
from capopt.solvers.graph.traffic import Traffic

_MOST_CALLS = 150_000
_ARC_WORK_S = 3e-7


def weight_s(arc: Arc, cycle_s: int) -> int:
    """The least that the arc's head lies after its tail, once its laps are fixed."""
    return arc.seconds - arc.laps * cycle_s + (-cycle_s // arc.part if arc.part else 0)


class Fixed:
    """An event graph with its choices made: `arcs` have no terms and no conditions.

    `times` are only where the search for exact ones begins.
    """

    def __init__(self, graph: EventGraph, values: Mapping[int, int], times: list[int]) -> None:
        self.graph, self.times = graph, times
        self.arcs = [
            Arc(*arc[:6], arc.laps + sum(sign * values[c] for c, sign in arc.terms), part=arc.part)
            for arc in graph.arcs
            if all(values[choice] == value for choice, value in arc.when)
        ]
        self._leaving: list[list[int]] = [[] for _ in times]
        for number, arc in enumerate(self.arcs):
            self._leaving[arc.tail].append(number)

    @classmethod
    def of(
        cls, traffic: Traffic, timetable: Timetable, in_order: bool, budget: Budget
    ) -> "Fixed | None":
        """The choices that a timetable makes, for use at any cycle. None if that takes too long."""
        if budget.spent or not 0 < sum(len(t.times) for t in timetable.trains) <= _MOST_CALLS:
            return None
        if not traffic.allows(READABLE):
            return None
        paths = paths_of(traffic, timetable)
        if traffic.cycle_s:
            timetable, paths = in_window_order(timetable, paths)
        try:
            graph = build_graph(
                traffic,
                paths,
                traffic.cycle_s or 1,
                timetable.cycle_s,
                budget.slice(0.7),
                in_order=in_order,
                pairs=neighbours(traffic, timetable, paths),
            )
        except OutOfTimeError:
            return None
        _, times = placed(graph, timetable, 0, paths)
        return cls(graph, choice_values(graph, times, timetable.cycle_s), times)

    def shortest(self, least_s: int, most_s: int, budget: Budget) -> Timetable | None:
        """The timetable at the shortest cycle in this range, if one is found in time."""
        budget.charge(60 * _ARC_WORK_S * len(self.arcs))
        cycle_s = least_s
        with suppress(OutOfTimeError):
            while cycle_s <= most_s:
                times, blocking = self.settle(cycle_s, budget)
                if not blocking:
                    return timetable_at(self.graph, times, cycle_s)
                cycle_s = _next_cycle_s(blocking, cycle_s, most_s + 1)
        return None

    def settle(self, cycle_s: int, budget: Budget) -> tuple[list[int], list[Arc]]:
        """Times that suit this cycle, or else a closed chain of arcs that is too long for it."""
        arcs, leaving, size = self.arcs, self._leaving, len(self.times)
        weights = [weight_s(arc, cycle_s) for arc in arcs]
        heads = [arc.head for arc in arcs]
        times, reached_by = list(self.times), [-1] * size
        queue, queued = deque(sorted(range(size), key=times.__getitem__)), [True] * size
        while queue:
            for _ in range(size):
                if not queue:
                    break
                node = queue.popleft()
                queued[node] = False
                for number in leaving[node]:
                    head, time_s = heads[number], times[node] + weights[number]
                    if time_s > times[head]:
                        times[head], reached_by[head] = time_s, number
                        if not queued[head]:
                            queued[head] = True
                            queue.append(head)
            budget.charge(_ARC_WORK_S * len(arcs))
            if chain := _closed_chain(arcs, reached_by):
                return times, chain
            if queue:
                budget.check()
        return times, []


def _closed_chain(arcs: Sequence[Arc], reached_by: list[int]) -> list[Arc]:
    """In a longest-path search, any circle of the arcs last used has positive length."""
    walk_of = [-1] * len(reached_by)
    for start in range(len(reached_by)):
        node = start
        while walk_of[node] < 0 and reached_by[node] >= 0:
            walk_of[node] = start
            node = arcs[reached_by[node]].tail
        if walk_of[node] == start:
            chain = [arcs[reached_by[node]]]
            while chain[-1].tail != node:
                chain.append(arcs[reached_by[chain[-1].tail]])
            return chain[::-1]
    return []


def _next_cycle_s(chain: list[Arc], cycle_s: int, past_s: int) -> int:
    """A longer cycle, such that the chain is too long for every one that is skipped."""
    scale = lcm(*(abs(arc.part) for arc in chain if arc.part))
    # Rounding up a part of the cycle shortens an arc by less than a second.
    seconds = sum(arc.seconds * scale - (scale - scale // abs(arc.part or 1)) for arc in chain)
    cycles = sum(arc.laps * scale + (scale // arc.part if arc.part else 0) for arc in chain)
    if cycles > 0:
        return max(-(-seconds // cycles), cycle_s + 1)
    return cycle_s + 1 if seconds <= cycles * cycle_s else past_s


def retimed(
    traffic: Traffic, timetable: Timetable, least_s: int, budget: Budget, in_order: bool = False
) -> Timetable:
    """The same choices at their shortest cycle of `least_s` or more, or else as they were."""
    least_s = max(least_s, traffic.cycle_s or 1)
    if timetable.cycle_s > least_s and (fixed := Fixed.of(traffic, timetable, in_order, budget)):
        return fixed.shortest(least_s, timetable.cycle_s - 1, budget) or timetable
    return timetable


def stretched(
    traffic: Traffic, timetable: Timetable, cycle_s: int, budget: Budget, in_order: bool = False
) -> Timetable | None:
    """The same choices at exactly this cycle, if they allow it."""
    if timetable.cycle_s == cycle_s:
        return timetable
    fixed = None if traffic.cycle_s else Fixed.of(traffic, timetable, in_order, budget)
    return fixed.shortest(cycle_s, cycle_s, budget) if fixed else None
