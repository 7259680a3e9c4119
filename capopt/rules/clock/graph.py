"""Each kept train gets a path of its own, with a window; closures are sequenced like trains."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product

from capopt.railway.instance import Instance
from capopt.railway.line import Closure
from capopt.railway.train_class import TrainClass
from capopt.solvers.budget import Budget
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.gaps import Gap
from capopt.solvers.graph.model import MIDNIGHT, ZERO, EventGraph
from capopt.solvers.graph.path import Moment, Path
from capopt.solvers.graph.rule import Leeway, Rule
from capopt.solvers.graph.sequencing import sequence
from capopt.solvers.graph.traffic import Traffic


class ClockTimes(Rule):
    def in_use(self, instance: Instance) -> bool:
        return instance.uses_clock

    def allows(self, traffic: Traffic) -> Premise:
        broken = Premise.TIME_SHIFT | Premise.GAP_TABLE
        if any(each.keep_within_s == 0 for each in traffic.instance.classes):
            broken |= Premise.ALWAYS_APART
        return ~broken

    def cycle_s(self, instance: Instance) -> int:
        return instance.period_s

    def leeways(self, instance: Instance, leeway: Leeway) -> Iterator[Leeway]:
        each, period_s = leeway.train_class, instance.period_s
        assert each.count >= len(each.kept_s)
        within_s, one = each.keep_within_s or 0, replace(each, count=1)
        for time_s in each.kept_s:
            window_s = _window(time_s - within_s, time_s + within_s, period_s)
            kept = leeway._replace(train_class=one, window_s=window_s)
            wished_s = window_s[0] + within_s % period_s
            yield (
                kept._replace(wished_s=wished_s)
                if within_s
                else kept._replace(wait_s=0, fixed=True)
            )
        if free := each.count - len(each.kept_s):
            between_s = _window(*each.between_s, period_s) if each.between_s else None
            yield leeway._replace(train_class=replace(each, count=free), window_s=between_s)

    def closed(self, instance: Instance, section: int) -> Iterator[tuple[int, int]]:
        for each in instance.closures:
            if section in range(*each.span):
                yield each.begin_s, each.end_s

    def add(self, graph: EventGraph, budget: Budget) -> None:
        for closure, (train, path) in product(
            graph.traffic.instance.closures, enumerate(graph.paths)
        ):
            budget.check()
            for enters, leaves in () if path.leeway.fixed else _runs(path, closure):
                before = Gap(leaves.offset_s - closure.begin_s, leaves, ZERO, "closure")
                after = Gap(closure.end_s - enters.offset_s, ZERO, enters, "closure")
                sequence(graph, train, MIDNIGHT, [before], [after])

    def clipped(self, whole: Instance, part: Instance) -> Instance:
        return replace(part, classes=tuple(map(_from_the_cut, whole.classes, part.classes)))


def _window(first_s: int, last_s: int, period_s: int) -> tuple[int, int]:
    return first_s % period_s, first_s % period_s + min(last_s - first_s, period_s - 1)


def _runs(path: Path, closure: Closure) -> Iterator[tuple[Moment, Moment]]:
    """The closed track on a route, cut wherever the train could stand until it opens."""
    low, high = max(closure.span[0], path.low), min(closure.span[1], path.high)
    lasts_s = closure.end_s - closure.begin_s
    refuges = (place for place in range(low + 1, high) if path.most_stand_s(place) >= lasts_s)
    for ends in pairwise([low, *refuges, high]) if low < high else ():
        first, last = sorted(map(path.step, ends))
        yield path.depart[first], path.arrive[last]


def _from_the_cut(before: TrainClass, each: TrainClass) -> TrainClass:
    """A train leaves the cut as much later as it takes to get there, and may have waited."""
    first = before.route.index(each.route[0])
    later_s = sum(before.run_s[:first]) + sum(s or 0 for s in before.dwell_s[: first + 1])
    wait_s = before.max_wait_s if first else 0
    half_s = -(-wait_s // 2) if each.keep_within_s else 0
    return replace(
        each,
        departs_s=tuple(s + later_s + half_s for s in each.departs_s) if each.count else (),
        keep_within_s=each.keep_within_s and each.keep_within_s + half_s,
        between_s=each.between_s
        and (each.between_s[0] + later_s, each.between_s[1] + later_s + wait_s),
    )


RULE = ClockTimes()
