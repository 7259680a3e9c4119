"""In whole seconds, a gap between departures lies from ⌊cycle/n⌋ - within to ⌈cycle/n⌉ + within."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import permutations

from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.solvers.budget import Budget
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.model import EventGraph, Lap, Limit, Terms
from capopt.solvers.graph.path import Moment
from capopt.solvers.graph.rule import Leeway, Rule
from capopt.solvers.graph.traffic import Traffic


class EvenSpacing(Rule):
    def in_use(self, instance: Instance) -> bool:
        return any(each.even_within_s is not None for each in instance.classes)

    def allows(self, traffic: Traffic) -> Premise:
        broken = Premise.FEWER_TRAINS
        classes: dict[str, list[Leeway]] = defaultdict(list)
        for each in traffic.leeways:
            if each.even_within_s is not None:
                classes[each.train_class.id].append(each)
        for own in classes.values():
            broken |= Premise.GAP_TABLE
            if len(own) > 1 and not all(each.fixed for each in own):
                broken |= Premise.PATHING
                if not _in_known_order(own, traffic.instance.period_s):
                    broken |= Premise.NEIGHBOURS | Premise.MENDING
        return ~broken

    def leeways(self, instance: Instance, leeway: Leeway) -> Iterator[Leeway]:
        each = leeway.train_class
        yield leeway._replace(even_within_s=each.even_within_s if each.count > 1 else None)

    def add(self, graph: EventGraph, budget: Budget) -> None:
        classes: dict[str, list[int]] = defaultdict(list)
        for train, path in enumerate(graph.paths):
            if path.leeway.even_within_s is not None:
                classes[path.train_class.id].append(train)
        for trains in classes.values():
            paths = dict.fromkeys(graph.paths[train] for train in trains)
            if len(paths) == 1:
                _in_turn(graph, trains)
            elif _in_known_order([path.leeway for path in paths], graph.most_s):
                _in_turn(graph, sorted(trains, key=graph.starts_s))
            elif graph.optional.keys().isdisjoint(trains):
                _in_any_order(graph, trains, budget)
            else:
                name = graph.paths[trains[0]].train_class.id
                raise InputError(
                    f'one model cannot grow "{name}", which is both kept and evenly spaced. '
                    "Give the added trains a class of their own."
                )

    def clipped(self, whole: Instance, part: Instance) -> Instance:
        """Trains that may have waited pass the cut unevenly, unless it is a planned stop."""
        classes = []
        for before, each in zip(whole.classes, part.classes, strict=True):
            first = before.route.index(each.route[0])
            uneven = first and before.max_wait_s and before.dwell_s[first] is None
            classes.append(replace(each, even_within_s=None) if uneven else each)
        return replace(part, classes=tuple(classes))


def _in_known_order(leeways: list[Leeway], cycle_s: int) -> bool:
    """Each train has a window of its own, and none is fixed and so excused."""
    single = (each for each in leeways if each.train_class.count == 1 and not each.fixed)
    windows_s = sorted(each.window_s for each in single if each.window_s)
    opens_s = [first_s for first_s, _ in windows_s]
    return len(windows_s) == len(leeways) and all(
        last_s <= next_s
        for (_, last_s), next_s in zip(windows_s, [*opens_s[1:], opens_s[0] + cycle_s], strict=True)
    )


def _departures(graph: EventGraph, one: int, other: int) -> Iterable[tuple[Moment, Moment]]:
    """Where the two must be evenly spaced: one place for each two nodes."""
    first, second = graph.paths[one], graph.paths[other]
    steps = [s for s, dwell in enumerate(first.train_class.dwell_s) if not s or dwell is not None]
    pairs = ((first.depart[step], second.depart[step]) for step in reversed(steps))
    return {(a.node, b.node): (a, b) for a, b in pairs}.values()


def _at_least(
    graph: EventGraph, one: int, other: int, lap: Lap, count: int, when: Terms = ()
) -> None:
    within_s = graph.paths[one].leeway.even_within_s or 0
    for start, end in _departures(graph, one, other):
        graph.separate(one, start, other, end, -within_s, "even spacing", lap, when, -count)


def _at_most(graph: EventGraph, one: int, other: int, lap: Lap, count: int, when: Terms) -> None:
    within_s, back = graph.paths[one].leeway.even_within_s or 0, lap.reversed()
    back = back._replace(laps=back.laps - 1)
    for start, end in _departures(graph, other, one):
        graph.separate(other, start, one, end, -within_s, "even spacing", back, when, count)


def _in_turn(graph: EventGraph, trains: list[int]) -> None:
    for count, when in graph.counts(trains):
        for rank in range(count if count > 1 else 0):
            laps, next_rank = divmod(rank + 1, count)
            _at_least(graph, trains[rank], trains[next_rank], Lap(laps), count, when)
            _at_most(graph, trains[rank], trains[next_rank], Lap(laps), count, when)


def _in_any_order(graph: EventGraph, trains: list[int], budget: Budget) -> None:
    """No two are too close, and each train that is not fixed has one near enough on each side."""
    near: dict[tuple[int, bool], list[tuple[int, int]]] = defaultdict(list)
    for one, other in permutations(trains, 2):
        budget.check()
        if not (graph.paths[one].leeway.fixed and graph.paths[other].leeway.fixed):
            lap = graph.first_behind(one, other, graph.paths[one].low)
            follows = graph.choose(0, 1, one, other)
            _at_least(graph, one, other, lap, len(trains))
            _at_most(graph, one, other, lap, len(trains), ((follows, 1),))
            near[one, True].append((follows, -1))
            near[other, False].append((follows, -1))
    for (train, _), terms in near.items():
        if not graph.paths[train].leeway.fixed:
            graph.limits.append(Limit(tuple(terms), -1))


RULE = EvenSpacing()
