"""The linear relaxation of the ordering problem, on the transitions that may matter."""

import math
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.ordering.subtours import loose_sets
from capopt.solvers.ordering.table import Ints

Floats = NDArray[np.float64]
_INFINITY = highspy.kHighsInf


class Solution(NamedTuple):
    """`bound` is worked out afresh from the duals, so it holds even if they are a little off."""

    amounts: Floats
    reduced: Floats
    bound: float
    duals: Floats


class Relaxation:
    """Rows: each class is left and entered `counts` times, and each set in `cuts` is left."""

    def __init__(self, costs: Ints, counts: Ints, most: Ints) -> None:
        self.costs, self.counts, self.most = costs, counts, most
        self.size = len(counts)
        self.leaders = self.followers = np.zeros(0, dtype=np.int64)
        self.lower = self.upper = np.zeros(0)
        self.cuts = np.zeros((0, self.size), dtype=bool)
        self._crossing = np.zeros((0, 0), dtype=bool)
        self._lp = highspy.Highs()
        for option, value in (("output_flag", False), ("presolve", "off"), ("parallel", "off")):
            self._lp.setOptionValue(option, value)
        degrees = np.r_[counts, counts].astype(float)
        empty = np.zeros(0, dtype=np.int32)
        self._lp.addRows(len(degrees), degrees, degrees, 0, empty, empty, np.zeros(0))

    def add_columns(self, wanted: NDArray[np.bool_]) -> int:
        wanted = wanted & (self.most > 0)
        wanted[self.leaders, self.followers] = False
        leaders, followers = np.nonzero(wanted)
        crossing = self.cuts[:, leaders] & ~self.cuts[:, followers]
        count = len(leaders)
        cut_rows, cut_columns = np.nonzero(crossing)
        columns = np.r_[np.arange(count), np.arange(count), cut_columns]
        rows = np.r_[leaders, followers + self.size, cut_rows + 2 * self.size]
        order = columns.argsort(kind="stable")
        starts = np.searchsorted(columns[order], np.arange(count))
        upper = self.most[leaders, followers].astype(float)
        self._lp.addCols(
            count, self.costs[leaders, followers].astype(float), np.zeros(count), upper,
            len(rows), starts.astype(np.int32), rows[order].astype(np.int32), np.ones(len(rows)),
        )  # fmt: skip
        self.leaders, self.followers = (
            np.r_[self.leaders, leaders],
            np.r_[self.followers, followers],
        )
        self.lower, self.upper = np.r_[self.lower, np.zeros(count)], np.r_[self.upper, upper]
        self._crossing = np.hstack([self._crossing, crossing])
        return count

    def add_cuts(self, cuts: NDArray[np.bool_]) -> None:
        crossing = cuts[:, self.leaders] & ~cuts[:, self.followers]
        rows, columns = np.nonzero(crossing)
        count = len(cuts)
        starts = np.searchsorted(rows, np.arange(count)).astype(np.int32)
        self._lp.addRows(
            count, np.ones(count), np.full(count, _INFINITY),
            len(rows), starts, columns.astype(np.int32), np.ones(len(rows)),
        )  # fmt: skip
        self.cuts = np.vstack([self.cuts, cuts])
        self._crossing = np.vstack([self._crossing, crossing])

    def drop_slack_cuts(self, solution: Solution) -> None:
        slack = self._crossing @ solution.amounts > 1.01
        rows = (np.nonzero(slack)[0] + 2 * self.size).astype(np.int32)
        self._lp.deleteRows(len(rows), rows)
        self.cuts, self._crossing = self.cuts[~slack], self._crossing[~slack]

    def restrict(self, lower: Floats, upper: Floats) -> None:
        changed = np.nonzero((lower != self.lower) | (upper != self.upper))[0].astype(np.int32)
        self._lp.changeColsBounds(len(changed), changed, lower[changed], upper[changed])
        self.lower, self.upper = lower, upper

    def solve(self, budget: Budget) -> Solution | None:
        """None if there is no solution within the bounds."""
        budget.check()
        if not budget.deterministic:
            self._lp.setOptionValue("time_limit", self._lp.getRunTime() + budget.left_s)
        self._lp.run()
        budget.charge(1e-3 + 1e-6 * len(self.leaders))
        status = self._lp.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            raise OutOfTimeError
        found = self._lp.getSolution()
        duals = np.array(found.row_dual)
        duals[2 * self.size :] = np.maximum(duals[2 * self.size :], 0)
        leaving, entering, cut_duals = np.split(duals, [self.size, 2 * self.size])
        reduced = self.costs[self.leaders, self.followers] - leaving[self.leaders]
        active = cut_duals > 0
        reduced -= entering[self.followers] + cut_duals[active] @ self._crossing[active]
        amounts = np.where(reduced < 0, self.upper, self.lower)
        bound = self._bound(duals, reduced * amounts)
        return Solution(np.array(found.col_value), reduced, bound, duals)

    def solve_with_cuts(self, budget: Budget, enough: float = math.inf) -> Solution | None:
        """Cut until the transitions are connected, or the bound is `enough`."""
        while (solution := self.solve(budget)) is not None and solution.bound <= enough:
            loose = loose_sets(self.size, self.leaders, self.followers, solution.amounts)
            if not loose:
                break
            cuts = np.zeros((len(loose), self.size), dtype=bool)
            for row, members in enumerate(loose):
                cuts[row, members] = True
            self.add_cuts(cuts)
        return solution

    def price(self, solution: Solution) -> tuple[Floats, float]:
        """The reduced cost of every transition, in the relaxation or not, and the bound on all."""
        leaving, entering, cut_duals = np.split(solution.duals, [self.size, 2 * self.size])
        inside = self.cuts[cut_duals > 0].astype(float)
        reduced = self.costs - leaving[:, None] - entering
        reduced -= (inside.T * cut_duals[cut_duals > 0]) @ (1 - inside)
        return reduced, self._bound(solution.duals, np.minimum(reduced, 0) * self.most)

    def _bound(self, duals: Floats, column_terms: Floats) -> float:
        row_terms = duals * np.r_[self.counts, self.counts, np.ones(len(self.cuts))]
        magnitude = np.abs(row_terms).sum() + np.abs(column_terms).sum()
        return float(row_terms.sum() + column_terms.sum() - 1e-12 * magnitude - 1e-7)
