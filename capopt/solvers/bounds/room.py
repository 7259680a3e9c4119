"""How many trains of each class the period could hold, judged one stretch at a time."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.limits import MAX_GAP_TABLE_TRAINS, MAX_LINE_TRAINS
from capopt.solvers.bounds.stretches import reach_table, reaches
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.ordering.table import Table, stated_table

if TYPE_CHECKING:
    from capopt.solvers.cpsat.mixes import MixModel

_MOST_TRANSITIONS = 40_000


class Room:
    """`ranges` gives each class's least and greatest count; `widest` runs all that may."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._most_trains = MAX_LINE_TRAINS if instance.line else MAX_GAP_TABLE_TRAINS
        self.widest = instance.with_counts({e.id: 2 * (e.max_count != 0) for e in instance.classes})
        self._needs_s = self._least_needs_s()
        self.ranges = {}
        for each in instance.classes:
            need_s = max((needs.get(each.id, 0) for needs in self._needs_s), default=0)
            most = instance.period_s // need_s if need_s else 2 * self._most_trains
            most = most if each.max_count is None else min(most, each.max_count)
            self.ranges[each.id] = (each.count, max(each.count, most))

    def _least_needs_s(self) -> list[dict[str, int]]:
        """For each track, the least time that one train of each class on it takes up."""
        line, running = self._instance.line, self.widest.running
        if line is None:
            table = stated_table(self.widest)
            least_s = table.gaps_s.min(axis=1, initial=self._instance.period_s + 1).tolist()
            return [dict(zip(table.class_ids, least_s, strict=True))]
        headways_s: dict[frozenset[str], int] = {}
        for place, section in enumerate(line.sections):
            for way in (True, False):
                users = frozenset(
                    e.id
                    for e in running
                    if e.forward == way
                    and min(e.route[0], e.route[-1]) <= place < max(e.route[0], e.route[-1])
                )
                headways_s[users] = max(headways_s.get(users, 0), section.headway_s)
        return [dict.fromkeys(users, need_s) for users, need_s in headways_s.items() if users]

    @cached_property
    def tables(self) -> list[Table] | None:
        """None if there are too many classes for a model of their transitions."""
        if len(self.widest.running) ** 2 > _MOST_TRANSITIONS:
            return None
        if self._instance.line is None:
            return [stated_table(self.widest)]
        traffic, tables, size = Traffic(self.widest), [], 0
        for reach in sorted(reaches(traffic), key=lambda reach: reach.low - reach.high):
            if (size := size + len(reach.paths) ** 2) <= _MOST_TRANSITIONS:
                tables.append(reach_table(traffic, reach))
        return tables

    def model(self) -> "MixModel":
        from capopt.solvers.cpsat.mixes import MixModel

        model = MixModel(self.ranges)
        for needs_s in self._needs_s:
            model.model.add(model.total(needs_s) <= self._instance.period_s)
        for table in self.tables or ():
            model.model.add(model.add_tour(table) <= self._instance.period_s)
        return model

    def holds(self, counts: Mapping[str, int]) -> bool:
        within = all(counts[key] <= most for key, (_, most) in self.ranges.items())
        return within and sum(counts.values()) <= self._most_trains

    def check_size(self, counts: Mapping[str, int]) -> None:
        if sum(counts.values()) > self._most_trains:
            message = (
                f"the period may hold more than {self._most_trains:,} trains, which is the limit. "
                "Shorten period, or give each class a max_count."
            )
            raise InputError(message, self._instance.source)

    def by_worth(self, values: Mapping[str, int]) -> list[str]:
        """The classes that can grow, by falling value for the time that one train takes up."""
        need_s = {key: max(needs.get(key, 1) for needs in self._needs_s) for key in self.ranges}
        growing = [key for key, (low, high) in self.ranges.items() if high > low and values[key]]
        return sorted(growing, key=lambda key: -Fraction(values[key], max(need_s[key], 1)))

    def value_bound(self, values: Mapping[str, int]) -> int:
        """Each track as a knapsack that may be filled with parts of trains. -1 if one overflows."""
        everything = sum(values[key] * most for key, (_, most) in self.ranges.items())
        bound = everything
        for needs_s in self._needs_s:
            excess_s = sum(need * self.ranges[key][1] for key, need in needs_s.items())
            excess_s -= self._instance.period_s
            value = Fraction(everything)
            takers = [key for key, need_s in needs_s.items() if need_s]
            for key in sorted(takers, key=lambda key: Fraction(values[key], needs_s[key])):
                low, high = self.ranges[key]
                freed_s = max(min(excess_s, (high - low) * needs_s[key]), 0)
                excess_s -= freed_s
                value -= Fraction(freed_s * values[key], needs_s[key])
            bound = min(bound, -1 if excess_s > 0 else math.floor(value))
        return bound
