"""Choosing how many trains of each class, with a tour through each of some gap tables."""

import math
import operator
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from capopt.solvers.budget import Budget
from capopt.solvers.cpsat.running import COUNTING, run
from capopt.solvers.ordering.flows import components
from capopt.solvers.ordering.table import NEVER, GapTable, Ints
from capopt.solvers.rounding import upper_bound


class Mix(NamedTuple):
    """`counts` is None if none was found. No mix has an objective above `bound`, a whole
    number or infinite."""

    counts: dict[str, int] | None
    flows: list[Ints]
    bound: float


class MixModel:
    """A tour is a connected set of transition counts. Connection is enforced as it is missed.

    Of each class, the number in `aside` is left out of the tours.
    """

    def __init__(
        self, ranges: Mapping[str, tuple[int, int]], aside: Mapping[str, int] | None = None
    ) -> None:
        self.model = cp_model.CpModel()
        self.counts = {
            key: self.model.new_int_var(low, high, "") for key, (low, high) in ranges.items()
        }
        self._ranges = ranges
        self._touring = {key: self.counts[key] - (aside or {}).get(key, 0) for key in ranges}
        self._runs = {key: self.model.new_bool_var("") for key in ranges}
        self._tours: list[tuple[GapTable, dict[tuple[int, int], IntVar]]] = []
        for key, runs in self._runs.items():
            self.model.add(self._touring[key] >= runs)
            self.model.add(self._touring[key] <= ranges[key][1] * runs)

    def add_tour(self, table: GapTable) -> LinearExpr:
        """Returns the tour's length in seconds."""
        most = [self._ranges[class_id][1] for class_id in table.class_ids]
        pairs = [(int(i), int(j)) for i, j in np.argwhere(table.gaps_s < NEVER)]
        follows = {(i, j): self.model.new_int_var(0, min(most[i], most[j]), "") for i, j in pairs}
        for one, class_id in enumerate(table.class_ids):
            others = range(len(most))
            for keys in ([(one, other) for other in others], [(other, one) for other in others]):
                chosen = [follows[key] for key in keys if key in follows]
                self.model.add(LinearExpr.sum(chosen) == self._touring[class_id])
        self._tours.append((table, follows))
        for one in range(len(most)) if len(most) > 1 else ():
            self._connect(table, follows, {one})
        return LinearExpr.weighted_sum(
            list(follows.values()), [int(table.gaps_s[p]) for p in pairs]
        )

    def total(self, weights: Mapping[str, int]) -> LinearExpr:
        return LinearExpr.weighted_sum(
            [self.counts[key] for key in weights], list(weights.values())
        )

    def size(self, weights: Mapping[str, int]) -> IntVar:
        """A variable that is at least the total, and at least its negative."""
        most = sum(abs(weight) * self._ranges[key][1] for key, weight in weights.items())
        size = self.model.new_int_var(0, most, "")
        self.model.add(size >= self.total(weights))
        self.model.add(size >= -self.total(weights))
        return size

    def exclude(self, at_least: Mapping[str, int], exactly: Mapping[str, int]) -> None:
        """No mix may have at least the first counts together with exactly the second."""
        escapes = []
        for counts, escape in ((at_least, operator.lt), (exactly, operator.ne)):
            for key, count in counts.items():
                escapes.append(self.model.new_bool_var(""))
                self.model.add(escape(self.counts[key], count)).only_enforce_if(escapes[-1])
        self.model.add_bool_or(escapes)

    def maximize(
        self,
        objective: LinearExpr,
        budget: Budget,
        provided: Sequence[cp_model.BoundedLinearExpression | bool] = (),
    ) -> Mix:
        """`provided` holds for this call alone."""
        bound = math.inf
        while not budget.spent:
            trial = self.model.clone()
            trial.maximize(objective)
            for condition in provided:
                trial.add(condition)
            solver, found, finished = run(trial, budget, COUNTING)
            if not found:
                return Mix(None, [], -math.inf if finished else bound)
            top = solver.value(objective) if finished else upper_bound(solver.best_objective_bound)
            bound = min(bound, top)
            flows = [self._flow(solver, table, follows) for table, follows in self._tours]
            loose = [self._join(*tour, flow) for tour, flow in zip(self._tours, flows, strict=True)]
            if not any(loose):
                return Mix(
                    {key: solver.value(count) for key, count in self.counts.items()}, flows, bound
                )
        return Mix(None, [], bound)

    @staticmethod
    def _flow(
        solver: cp_model.CpSolver, table: GapTable, follows: Mapping[tuple[int, int], IntVar]
    ) -> Ints:
        flow = np.zeros_like(table.gaps_s)
        for pair, variable in follows.items():
            flow[pair] = solver.value(variable)
        return flow

    def _join(self, table: GapTable, follows: Mapping[tuple[int, int], IntVar], flow: Ints) -> bool:
        label = components(len(flow), *np.nonzero(flow))
        names = np.unique(label[flow.any(axis=1)])
        for name in names if len(names) > 1 else ():
            self._connect(table, follows, set(np.nonzero(label == name)[0].tolist()))
        return len(names) > 1

    def _connect(
        self, table: GapTable, follows: Mapping[tuple[int, int], IntVar], inside: set[int]
    ) -> None:
        """If classes run both inside and outside the set, some train leads out of it."""
        outside = set(range(len(table.class_ids))) - inside
        sides = []
        for side in (inside, outside):
            sides.append(self.model.new_bool_var(""))
            self.model.add_max_equality(sides[-1], [self._runs[table.class_ids[n]] for n in side])
        leaving = [follows[i, j] for i in inside for j in outside if (i, j) in follows]
        self.model.add(LinearExpr.sum(leaving) >= sides[0] + sides[1] - 1)
