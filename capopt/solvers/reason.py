"""Why trains do not fit: few classes, and a short stretch, that are already too much."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import TypeVar

import numpy as np

from capopt.railway.instance import Instance
from capopt.results.explanation import Reason
from capopt.solvers.budget import Budget
from capopt.solvers.choice import Solver
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.traffic import Traffic, allows
from capopt.solvers.ordering.table import NEVER, stated_table
from capopt.solvers.outcome import NO_LIMIT_S
from capopt.solvers.shortest import shortest_cycle
from capopt.solvers.sublines import clipped, cut_points, without

_MOST_CLASSES_TO_COMPARE = 300
_Part = TypeVar("_Part")


def reason_for(
    instance: Instance, order: Sequence[str], cycle_s: int | None, budget: Budget
) -> Reason:
    """For trains that are proven not to fit `cycle_s`, or any cycle if that is None.

    Each step keeps a smaller problem only if it too is proven infeasible.
    """
    budget = budget.quiet()

    def too_much(part: Instance) -> bool:
        if not part.train_count or budget.spent:
            return False
        counts = part.counts
        outcome = shortest_cycle(
            part,
            Solver(),
            budget.slice(0.2),
            order=[class_id for class_id in order if counts[class_id]],
            least_s=cycle_s or 1,
            most_s=cycle_s or NO_LIMIT_S,
        )
        return outcome.settled and outcome.timetable is None

    free_cycle = instance.line is None or Traffic(instance).cycle_s is None
    needed = (
        cycle_s
        and free_cycle
        and shortest_cycle(instance, Solver(), budget.slice(0.5), order=order)
    )
    core = instance
    if allows(instance, Premise.FEWER_TRAINS):
        # By the clock, since trains that are hours apart seldom matter to each other.
        times = sorted(((e.id, s) for e in core.running for s in e.kept_s), key=lambda t: t[1])
        core = _reduced(core, times, _without_time, too_much)
    if _fewer_classes_never_need_more(instance):
        ids = [each.id for each in reversed(core.running)]
        core = _reduced(
            core,
            ids,
            without,
            lambda less: bool(less.line or less.train_count > 1) and too_much(less),
        )
    kept_s = {e.id: e.kept_s for e in core.running if e != instance.train_class(e.id)}
    stretch = None
    if instance.line is not None:
        cuts = cut_points(Traffic(core))
        low, high = (cuts[0], cuts[-1]) if order else _narrowed(core, cuts, too_much)
        stretch = (instance.line.points[low].id, instance.line.points[high].id)
        core = clipped(core, low, high)
    classes = tuple(each.id for each in core.running)
    if needed and needed.timetable:
        return Reason(classes, stretch, needed.timetable.cycle_s, needed.settled)
    return Reason(classes, stretch, kept_s=kept_s)


def _reduced(
    core: Instance,
    parts: Sequence[_Part],
    drop: Callable[[Instance, _Part], Instance],
    too_much: Callable[[Instance], bool],
) -> Instance:
    """Without all these parts if the rest is still too much; else each half is tried in turn."""
    if parts and too_much(smaller := reduce(drop, parts, core)):
        return smaller
    half = len(parts) // 2
    for each in (parts[:half], parts[half:]) if half else ():
        core = _reduced(core, each, drop, too_much)
    return core


def _without_time(instance: Instance, kept: tuple[str, int]) -> Instance:
    its = instance.train_class(kept[0])
    departs_s = list(its.departs_s)
    departs_s.remove(kept[1])
    fewer = replace(its, count=its.count - 1, departs_s=tuple(departs_s))
    return replace(instance, classes=tuple(fewer if e is its else e for e in instance.classes))


def _narrowed(
    core: Instance, cuts: list[int], too_much: Callable[[Instance], bool]
) -> tuple[int, int]:
    for _ in ("from the far end", "from the near end"):
        stride = len(cuts) // 2
        while stride:
            shorter = cuts[:-stride]
            if len(shorter) > 1 and too_much(clipped(core, min(shorter), max(shorter))):
                cuts = shorter
            else:
                stride //= 2
        cuts = cuts[::-1]
    return cuts[0], cuts[-1]


def _fewer_classes_never_need_more(instance: Instance) -> bool:
    """In a gap table a train between two others can bring them closer together."""
    if instance.line is not None:
        return allows(instance, Premise.FEWER_CLASSES)
    if len(instance.running) > _MOST_CLASSES_TO_COMPARE:
        return False
    gaps_s = stated_table(instance).gaps_s
    direct_s = np.where(gaps_s < NEVER, gaps_s, 0)
    return all((direct_s <= gaps_s[:, [via]] + gaps_s[via]).all() for via in range(len(gaps_s)))
