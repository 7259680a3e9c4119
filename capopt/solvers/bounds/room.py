"""How many trains of each class the period could hold, judged one stretch at a time."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.limits import MAX_GAP_TABLE_TRAINS, MAX_LINE_TRAINS
from capopt.railway.pairs import paired_groups
from capopt.solvers.bounds.stretches import reach_table, reaches
from capopt.solvers.bounds.windows import Ceiling, ceilings, with_spare_trains
from capopt.solvers.budget import Budget
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.traffic import Traffic, allows
from capopt.solvers.ordering.table import GapTable, stated_table

if TYPE_CHECKING:
    from capopt.solvers.cpsat.mixes import MixModel

_MOST_TRANSITIONS = 40_000


class _Knapsack(NamedTuple):
    """The counts, each times its class's weight, add up to at most `capacity`."""

    weights: dict[str, int]
    capacity: int


class Room:
    """`ranges` gives each class's least and greatest count. The classes of one of `groups` have
    equal counts. The windows that clock times leave are counted only with a `budget`.

    Fixed trains may run closer than the rules allow, so they take no part in any sum of gaps.
    """

    def __init__(self, instance: Instance, budget: Budget | None = None) -> None:
        self._instance = instance
        self._most_trains = MAX_LINE_TRAINS if instance.line else MAX_GAP_TABLE_TRAINS
        self._fixed = {e.id: len(e.kept_s) * (e.keep_within_s == 0) for e in instance.classes}
        present = {e.id: 2 * (e.max_count != self._fixed[e.id]) for e in instance.classes}
        self._widest = _without_clock(instance).with_counts(present)
        self._bounded = instance.line is None or _apart_unless_fixed(instance)
        self._needs_s = list(self._least_needs_s()) if self._bounded else []
        self._knapsacks = [
            _Knapsack(needs_s, instance.period_s + _total(needs_s, self._fixed))
            for needs_s in self._needs_s
        ]
        self.ceilings: list[Ceiling] = []
        if budget and instance.uses_clock and self._bounded:
            for ceiling in ceilings(instance, self._sets_to_count(), budget):
                self.add(ceiling)
        self.groups = paired_groups(instance)
        self.ranges: dict[str, tuple[int, int]] = dict.fromkeys(instance.counts, (0, 0))
        for group in self.groups:
            tops = [
                capacity // need
                for weights, capacity in self._knapsacks
                if (need := _total(dict.fromkeys(group.class_ids, 1), weights))
            ]
            most = min(tops, default=2 * self._most_trains)
            most = most if group.most is None else min(most, group.most)
            self.ranges |= dict.fromkeys(group.class_ids, (group.least, max(group.least, most)))

    def add(self, ceiling: Ceiling) -> None:
        """Models that were made before do not learn of it."""
        self.ceilings.append(ceiling)
        self._knapsacks.append(_Knapsack(dict.fromkeys(ceiling.class_ids, 1), ceiling.most))

    def _least_needs_s(self) -> Iterator[dict[str, int]]:
        """For each track, the least time that one train of each class on it takes up."""
        line, running = self._instance.line, self._widest.running
        if line is None:
            table = stated_table(self._widest)
            least_s = table.gaps_s.min(axis=1, initial=self._instance.period_s + 1).tolist()
            yield dict(zip(table.class_ids, least_s, strict=True))
            return
        headways_s: dict[tuple[str, ...], int] = {}
        for place, section in enumerate(line.sections):
            here = [
                e
                for e in running
                if min(e.route[0], e.route[-1]) <= place < max(e.route[0], e.route[-1])
            ]
            for way in (True, False):
                users = tuple(each.id for each in here if each.forward == way)
                headways_s[users] = max(headways_s.get(users, 0), section.headway_s)
        yield from (dict.fromkeys(users, need_s) for users, need_s in headways_s.items() if users)

    def _sets_to_count(self) -> list[tuple[str, ...]]:
        """Of the classes that have more trains than are kept: all, those that can grow, those
        of them that run one way, and each by itself."""
        free = [each for each in self._instance.classes if each.max_count != len(each.kept_s)]
        growing = [each for each in free if each.max_count != each.count]
        one_way = ([each for each in growing if each.forward == way] for way in (True, False))
        sets = [growing, *([each] for each in growing), *one_way, free]
        return list(dict.fromkeys(tuple(each.id for each in classes) for classes in sets))

    @cached_property
    def tables(self) -> list[GapTable] | None:
        """None if there are too many classes for a model of their transitions."""
        if not self._bounded:
            return []
        if len(self._widest.running) ** 2 > _MOST_TRANSITIONS:
            return None
        if self._instance.line is None:
            return [stated_table(self._widest)]
        traffic, tables, size = Traffic(self._widest), list[GapTable](), 0
        if len(traffic.paths) > len(self._widest.running):
            return tables
        for reach in sorted(reaches(traffic), key=lambda reach: reach.low - reach.high):
            if (size := size + len(reach.paths) ** 2) <= _MOST_TRANSITIONS:
                tables.append(reach_table(traffic, reach))
        return tables

    def model(self) -> "MixModel":
        from capopt.solvers.cpsat.mixes import MixModel

        model = MixModel(self.ranges, self._fixed)
        for group in self.groups:
            for other in group.class_ids[1:]:
                model.model.add(model.total({group.class_ids[0]: 1, other: -1}) == 0)
        for weights, capacity in self._knapsacks:
            model.model.add(model.total(weights) <= capacity)
        for table in self.tables or ():
            model.model.add(model.add_tour(table) <= self._instance.period_s)
        return model

    def holds(self, counts: Mapping[str, int]) -> bool:
        """False only if the mix is out of range, or is proven not to fit."""
        return (
            all(low <= counts[key] <= high for key, (low, high) in self.ranges.items())
            and all(_total(weights, counts) <= capacity for weights, capacity in self._knapsacks)
            and sum(counts.values()) <= self._most_trains
        )

    def check_size(self, counts: Mapping[str, int]) -> None:
        if sum(counts.values()) > self._most_trains:
            message = (
                f"the period may hold more than {self._most_trains:,} trains, which is the limit. "
                "Shorten period, or give each class a max_count."
            )
            raise InputError(message, self._instance.source)

    def worth(self, values: Mapping[str, int]) -> dict[tuple[str, ...], Fraction]:
        """For each group that can grow, its value for the time that its trains take up."""
        need_s = {key: max([1, *(needs.get(key, 1) for needs in self._needs_s)]) for key in values}
        return {
            ids: Fraction(sum(values[key] for key in ids), sum(need_s[key] for key in ids))
            for ids, least, _ in self.groups
            if self.ranges[ids[0]][1] > least and any(values[key] for key in ids)
        }

    def value_bound(self, values: Mapping[str, int]) -> int:
        """Each knapsack may be filled with parts of trains. -1 if one overflows."""
        everything = sum(values[key] * most for key, (_, most) in self.ranges.items())
        bound = everything
        for weights, capacity in self._knapsacks:
            excess = sum(weight * self.ranges[key][1] for key, weight in weights.items()) - capacity
            value = Fraction(everything)
            takers = [key for key, weight in weights.items() if weight]
            for key in sorted(takers, key=lambda key: Fraction(values[key], weights[key])):
                low, high = self.ranges[key]
                freed = max(min(excess, (high - low) * weights[key]), 0)
                excess -= freed
                value -= Fraction(freed * values[key], weights[key])
            bound = min(bound, -1 if excess > 0 else math.floor(value))
        return bound


def _apart_unless_fixed(instance: Instance) -> bool:
    classes = (replace(e, keep_within_s=1) if e.kept_s else e for e in instance.classes)
    loosened = with_spare_trains(replace(instance, classes=tuple(classes)))
    return allows(loosened, Premise.ALWAYS_APART)


def _without_clock(instance: Instance) -> Instance:
    classes = (replace(each, keep_within_s=None, between_s=None) for each in instance.classes)
    return replace(instance, classes=tuple(classes), closures=())


def _total(weights: Mapping[str, int], counts: Mapping[str, int]) -> int:
    return sum(weight * counts.get(key, 0) for key, weight in weights.items())
