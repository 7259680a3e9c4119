"""The search for the best mix.

A small model proposes mixes that fit every stretch by itself. Each is then timetabled, or proven
not to fit, which rules out every mix that holds it.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from capopt.solvers.bounds.windows import with_spare_trains
from capopt.solvers.budget import Budget
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.sizing import constraint_estimate, exact_model_fits
from capopt.solvers.graph.traffic import Traffic, allows
from capopt.solvers.most_trains.best import BestMix, Counts
from capopt.solvers.most_trains.growing import GREEDY, grow, with_more
from capopt.solvers.most_trains.large import Adding, Tightening
from capopt.solvers.portfolio import Method, run_all

if TYPE_CHECKING:
    from capopt.solvers.cpsat.mixes import MixModel

_MOST_TRIES_TO_BALANCE = 30
_GREEDY_S = 6.0
_LARGE_MODEL = 50_000


class MixSearch(BestMix):
    @cached_property
    def _model(self) -> "MixModel":
        """It also comes to exclude mixes that were only not timetabled in time."""
        return self.room.model()

    @property
    def grows_both_ways(self) -> bool:
        """Only then can two mixes of one value differ in their balance."""
        growing = [group for group, low, high in self.room.groups if low != high]
        ways = {self.ways[key] for group in growing for key in group}
        return len(growing) > 1 and len(ways) > 1

    def run(self) -> None:
        """Goes on from the `timetable` and `bound` that are already set. Call it only once."""
        self.bound = min(self.bound, self.room.value_bound(self.values))
        alone = self.solver.kind == "greedy"
        if self.bound < 0:
            return
        if self.timetable or self.fit(self.least, GREEDY, self.budget.slice(0.2)).timetable:
            grow(self, self.budget if alone else self.budget.slice(0.2, most_s=_GREEDY_S))
            if not self.settled and self.solver.kind in ("auto", "cpsat"):
                self._search_if_large()
        if not self.settled and self.room.tables is not None:
            self._search_mixes(alone)
        if self.timetable is None and not self.settled and not alone:
            outcome = self.fit(self.least, self.solver, self.budget)
            if outcome.settled and not outcome.timetable and self._nogood(self.least)[1] == {}:
                self.bound = -1

    def balance(self, budget: Budget) -> None:
        """Of the mixes worth as much as the best, take the most even between the directions."""
        if self.timetable is None or not self.grows_both_ways or self.room.tables is None:
            return
        model = self._model
        value, imbalance = model.total(self.values), model.size(self.ways)
        for _ in range(_MOST_TRIES_TO_BALANCE):
            now = self.counts
            better = [value == self.value_of(now), imbalance < self.imbalance(now)]
            counts = model.maximize(-imbalance, budget, better).counts
            if counts is None or self.fit(counts, self.solver, budget.slice(0.4)).timetable:
                return
            model.exclude(*self._nogood(counts))

    def _search_if_large(self) -> None:
        """The exact search keeps some of the time, if its model of the best mix would fit."""
        period_s, mix = self.instance.period_s, self.instance.with_counts(self.counts)
        if mix.line is None or not mix.running:
            return
        traffic = Traffic(mix)
        if constraint_estimate(traffic, period_s, period_s) > _LARGE_MODEL:
            self._bound_by_model()
            budget = self.budget.slice(0.5 if exact_model_fits(traffic, period_s, period_s) else 1)
            methods: list[Method] = [Adding(self, budget)]
            if self._fewer_still_fit:
                methods.append(Tightening(self, budget.quiet(), self._bound_by_model))
            run_all(methods, lambda: self.settled, budget)

    def _bound_by_model(self) -> None:
        self.bound = min(self.bound, self.room.value_bound(self.values))
        if self.room.tables is not None:
            model = self.room.model()
            value = model.total(self.values)
            top = model.maximize(value, self.budget.slice(0.1), [value >= self.wanted])
            self.bound = min(self.bound, max(top.bound, self.wanted - 1))
        self.report()

    def _search_mixes(self, greedy_alone: bool) -> None:
        model = self._model
        value = model.total(self.values)
        proven = True
        top = model.maximize(value, self.budget.slice(0.5), [value >= self.wanted])
        self.bound, counts = min(self.bound, max(top.bound, self.wanted - 1)), top.counts
        while counts is not None and not self.settled:
            self.report()
            self.room.check_size(counts)
            outcome = self.fit(counts, self.solver, self.budget.slice(0.3 if proven else 0.15))
            if greedy_alone:
                return
            if outcome.timetable:
                grow(self, self.budget.slice(0.1))
            else:
                if outcome.settled:
                    counts = self._smaller_and_still_too_much(counts)
                elif proven:
                    # From here on mixes are set aside unproven, so this is the last true bound.
                    last = model.maximize(value, self.budget.slice(0.2), [value >= self.wanted])
                    self.bound, proven = min(self.bound, max(last.bound, self.wanted - 1)), False
                model.exclude(*self._nogood(counts))
            # The fewest trains that would be better: if they do not fit, that rules out most.
            fewest = model.total(dict.fromkeys(self.least, -1))
            following = model.maximize(fewest, self.budget, [value >= self.wanted])
            counts = following.counts
            if proven and following.bound == -math.inf:
                self.bound = self.wanted - 1

    @cached_property
    def _fewer_still_fit(self) -> bool:
        """But for evenly spaced classes. In a gap table, a train can bring two others closer."""
        classes = tuple(replace(each, even_within_s=None) for each in self.instance.classes)
        uneven = with_spare_trains(replace(self.instance, classes=classes))
        return allows(uneven, Premise.FEWER_TRAINS | Premise.FEWER_CLASSES)

    def _nogood(self, counts: Counts) -> tuple[Counts, Counts]:
        """If this mix does not fit, none does that has at least the first counts, and exactly
        the second."""
        special = {
            each.id
            for each in self.instance.classes
            if not self._fewer_still_fit or (each.even_within_s is not None and counts[each.id] > 1)
        }
        return (
            {key: count for key, count in counts.items() if count and key not in special},
            {key: counts[key] for key in special},
        )

    def _smaller_and_still_too_much(self, counts: Counts) -> Counts:
        budget = self.budget.slice(0.2)
        may_shrink = self._nogood(counts)[0].keys()
        for group, least, _ in self.room.groups:
            step = counts[group[0]] - least if may_shrink >= set(group) else 0
            while step and not budget.spent:
                trial = with_more(counts, group, -step)
                outcome = self.fit(trial, self.solver, budget.slice(0.25, most_s=1))
                if outcome.settled and not outcome.timetable:
                    counts, step = trial, min(step, trial[group[0]] - least)
                else:
                    step //= 2
        return counts
