"""Sets of projects and their costs, in a model of their own or within a larger one.

Costs may have any size and any number of decimals, but CP-SAT is sound only on small
coefficients. So the total is written as in long addition, a few digits to a column with a carry
into the next, and the columns are minimized from the highest down. Nothing is rounded.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, gcd, lcm
from typing import cast

from ortools.sat.python import cp_model

from capopt.railway.instance import Project
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.cpsat.running import COUNTING, Run, run

_COLUMN = 2**14
"""Times the square of the most projects, this stays below 2**31."""


class ProjectSets:
    """The sets that keep `excludes` and `requires`, and cost at most `most_cost`.

    Within a larger `model`, `built` has each project's literal. Costs count in their greatest
    common divisor, so that their unit changes nothing.
    """

    def __init__(
        self,
        projects: Sequence[Project],
        most_cost: Decimal | None,
        model: cp_model.CpModel | None = None,
        built: Mapping[str, cp_model.LiteralT] | None = None,
    ) -> None:
        costs = [Fraction(project.cost) for project in projects]
        self._unit = Fraction(
            gcd(*(c.numerator for c in costs)) or 1, lcm(*(c.denominator for c in costs))
        )
        self._units = [int(cost / self._unit) for cost in costs]
        self._model = model or cp_model.CpModel()
        self._built = {
            p.id: cast(cp_model.IntVar, built[p.id]) if built else self._model.new_bool_var("")
            for p in projects
        }
        for project in projects:
            for other in project.excludes:
                self._model.add_implication(self._built[project.id], ~self._built[other])
            for other in project.requires:
                self._model.add_implication(self._built[project.id], self._built[other])
        self._columns = self._long_addition()
        if most_cost is not None:
            self._limit(floor(Fraction(most_cost) / self._unit), 1)

    def keep_below(self, cost: Decimal) -> None:
        if cost.is_finite():
            self._limit(ceil(Fraction(cost) / self._unit) - 1, 1)

    def keep_from(self, cost: Decimal) -> None:
        self._limit(ceil(Fraction(cost) / self._unit), -1)

    def rule_out(self, built: Collection[str], unbuilt: Collection[str]) -> None:
        """Rule out the sets that have all of `built` and none of `unbuilt`."""
        self._model.add_bool_or(
            ~each if key in built else each
            for key, each in self._built.items()
            if key in built or key in unbuilt
        )

    def least_cost(self, budget: Budget, tuning: str, *, fewest: bool = False) -> Run:
        """With `fewest`, equal costs are told apart by the number of projects."""
        model, best, goals = self._model.clone(), None, list(self._columns)
        if fewest:
            goals[-1] = goals[-1] * (len(self._built) + 1) + sum(self._built.values())
        for goal in goals:
            model.minimize(goal)
            latest = run(model, budget, tuning)
            if not (latest.found and latest.finished):
                return best._replace(finished=False) if best and not latest.found else latest
            model.add(goal == latest.solver.value(goal))
            best = latest
        return latest

    def chosen(self, solver: cp_model.CpSolver) -> frozenset[str]:
        return frozenset(key for key, built in self._built.items() if solver.value(built))

    def cheapest(self, budget: Budget) -> frozenset[str] | None:
        """Of equal sets, one with fewest projects. None if none is left. Raises OutOfTimeError."""
        solver, found, finished = self.least_cost(budget, COUNTING, fewest=True)
        if not finished:
            raise OutOfTimeError
        return self.chosen(solver) if found else None

    def in_turn(self, budget: Budget) -> Iterator[frozenset[str]]:
        """Every set that is left, by rising cost. Raises OutOfTimeError."""
        while (ids := self.cheapest(budget)) is not None:
            yield ids
            self.rule_out(ids, self._built.keys() - ids)

    def _limit(self, units: int, sign: int) -> None:
        """The total is at most this, or at least if `sign` is -1: the first unequal digit tells."""
        digits = _digits(min(units, sum(self._units) + 1), len(self._columns))[::-1]
        equal_so_far: list[cp_model.IntVar] = []
        for place, (column, digit) in enumerate(zip(self._columns, digits, strict=True), 1):
            equal = self._model.new_int_var(0, 1, "")
            slack = 1 if place == len(digits) else equal
            self._model.add(sign * column < sign * digit + slack).only_enforce_if(equal_so_far)
            equal_so_far = [equal]

    def _long_addition(self) -> list[cp_model.LinearExpr]:
        """The columns of the total cost, the highest first."""
        count = 1
        while _digits(max(self._units, default=0), count)[-1] >= _COLUMN:
            count += 1
        digits = [_digits(units, count) for units in self._units]
        columns: list[cp_model.LinearExpr] = []
        for place in range(count):
            column = cp_model.LinearExpr.weighted_sum(
                list(self._built.values()), [each[place] for each in digits]
            )
            if columns:
                digit = self._model.new_int_var(0, _COLUMN - 1, "")
                carry = self._model.new_int_var(0, len(self._built), "")
                self._model.add(columns[-1] == digit + _COLUMN * carry)
                columns[-1], column = digit, column + carry
            columns.append(column)
        return columns[::-1]


def _digits(number: int, count: int) -> list[int]:
    """The lowest first. The highest takes all that is left."""
    digits = []
    for _ in range(count - 1):
        number, digit = divmod(number, _COLUMN)
        digits.append(digit)
    return [*digits, number]
