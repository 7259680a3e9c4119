"""Whole questions as one MIP each, for other solvers to read."""

from collections.abc import Sequence
from itertools import pairwise

import pulp

from capopt.railway.durations import DAY_S
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.solvers.bounds.elementary import elementary_bound_s
from capopt.solvers.bounds.room import Room
from capopt.solvers.budget import Budget
from capopt.solvers.choice import Solver
from capopt.solvers.graph.build import build_graph, full_graph
from capopt.solvers.graph.sizing import ample_cycle_s, exact_model_fits, roster
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.mip.periodic import PeriodicMip
from capopt.solvers.mip.tours import TourMip
from capopt.solvers.ordering.table import stated_table
from capopt.solvers.shortest import shortest_cycle

_MOST_CLASSES = 500


def shortest_cycle_model(
    instance: Instance, order: Sequence[str], cycle_s: int | None, budget: Budget
) -> pulp.LpProblem:
    """A gap table minimizes the cycle in seconds; a line maximizes cycles a day."""
    if instance.line is None:
        if order:
            raise InputError("with --order, a gap table leaves a model nothing to decide.")
        tours = _tour_model(instance, [(each.count, each.count) for each in instance.running])
        tours.problem.setObjective(tours.length_s)
        if cycle_s is not None:
            tours.problem.addConstraint(tours.length_s <= cycle_s)
        return tours.problem
    traffic = Traffic(instance)
    cycle_s = cycle_s or traffic.cycle_s
    least_s, most_s = cycle_s or elementary_bound_s(traffic), cycle_s
    if most_s is None:
        quick = shortest_cycle(instance, Solver("greedy"), budget.slice(0.5), order=order).timetable
        most_s = quick.cycle_s if quick else ample_cycle_s(traffic)
    if most_s is None or not exact_model_fits(traffic, least_s, most_s):
        raise _too_large(instance)
    graph = full_graph(traffic, order, least_s, most_s, budget)
    mip = PeriodicMip(graph, least_s, most_s)
    mip.problem.sense = pulp.LpMaximize
    mip.problem.setObjective(DAY_S / most_s * mip.pace)
    return mip.problem


def most_trains_model(instance: Instance, budget: Budget) -> pulp.LpProblem:
    """Maximizes the total value. On a line, each train past a class's count has a switch."""
    room, period_s = Room(instance), instance.period_s
    widest = instance.with_counts({key: most for key, (_, most) in room.ranges.items()})
    if not widest.train_count:
        raise InputError("not one train fits the period, so there is no model.", instance.source)
    values = {each.id: float(each.value) for each in widest.running}
    if instance.line is None:
        tours = _tour_model(widest, [room.ranges[key] for key in values])
        tours.problem.addConstraint(tours.length_s <= period_s)
        problem = tours.problem
        runs = dict(zip(values, tours.counts, strict=True))
    else:
        traffic = Traffic(widest)
        if not exact_model_fits(traffic, period_s, period_s):
            raise _too_large(instance)
        # Train 0 is pinned at time 0, which is harmless whether it runs or not.
        paths = roster(traffic)
        class_ids = [path.train_class.id for path in paths]
        # A class's trains to spare are the last ones of its last path.
        spare = []
        for key, own in traffic.class_paths.items():
            trains = [n for path in own for n, each in enumerate(paths) if each is path]
            spare += trains[room.ranges[key][0] :]
        graph = build_graph(traffic, paths, period_s, period_s, budget, optional=spare)
        mip = PeriodicMip(graph, period_s, period_s)
        problem = mip.problem
        runs = {key: pulp.LpAffineExpression() for key in values}
        for n, key in enumerate(class_ids):
            runs[key] += mip.choices[graph.optional[n]] if n in graph.optional else mip.pace
    for group in room.groups:
        for one, other in pairwise(key for key in group.class_ids if key in runs):
            problem.addConstraint(runs[one] == runs[other])
    problem.sense = pulp.LpMaximize
    problem.setObjective(pulp.lpSum(value * runs[key] for key, value in values.items()))
    return problem


def _tour_model(instance: Instance, ranges: Sequence[tuple[int, int]]) -> TourMip:
    if len(ranges) > _MOST_CLASSES:
        raise _too_large(instance)
    return TourMip(stated_table(instance).gaps_s, ranges)


def _too_large(instance: Instance) -> InputError:
    return InputError("the MIP is too large to export. Use fewer trains or loops.", instance.source)
