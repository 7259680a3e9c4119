"""Which set of projects to try next: the cheapest that nothing known rules out.

Costs may have any size and any number of decimals, but CP-SAT is sound only on small
coefficients. So the total is written as in long addition, a few digits to a column with a carry
into the next, and the columns are minimized from the highest down. Nothing is rounded.
"""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm

from ortools.sat.python import cp_model

from capopt.railway.instance import Project
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.cpsat.running import COUNTING, run

_COLUMN = 2**14
"""Times the square of the most projects, this stays below 2**31."""


class ProjectSets:
    """The sets that keep `excludes` and `requires`, and cost at most `most_cost`."""

    def __init__(self, projects: Sequence[Project], most_cost: Decimal | None) -> None:
        self._most_cost = most_cost
        self._costs = {project.id: Fraction(project.cost) for project in projects}
        self._model = cp_model.CpModel()
        self._built = {project.id: self._model.new_bool_var("") for project in projects}
        for project in projects:
            for other in project.excludes:
                self._model.add_implication(self._built[project.id], ~self._built[other])
            for other in project.requires:
                self._model.add_implication(self._built[project.id], self._built[other])
        self._columns = self._long_addition()

    def rule_out(self, built: Collection[str], unbuilt: Collection[str]) -> None:
        """Rule out the sets that have all of `built` and none of `unbuilt`."""
        self._model.add_bool_or(
            ~each if key in built else each
            for key, each in self._built.items()
            if key in built or key in unbuilt
        )

    def cheapest(self, budget: Budget) -> frozenset[str] | None:
        """Of equal sets, one with fewest projects. None if none is left. Raises OutOfTimeError."""
        model = self._model.clone()
        *higher, lowest = self._columns
        for column in (*higher, lowest * (len(self._built) + 1) + sum(self._built.values())):
            model.minimize(column)
            solver, found, finished = run(model, budget, COUNTING)
            if not finished:
                raise OutOfTimeError
            if not found:
                return None
            model.add(column == solver.value(column))
        ids = frozenset(key for key, built in self._built.items() if solver.value(built))
        cost = sum(self._costs[key] for key in ids)
        return ids if self._most_cost is None or cost <= Fraction(self._most_cost) else None

    def costing(self, cost: Decimal, budget: Budget) -> Iterator[frozenset[str]]:
        """Every set of exactly this cost. Raises OutOfTimeError."""
        digits = self._digits(Fraction(cost), len(self._columns))
        for column, digit in zip(self._columns, reversed(digits), strict=True):
            self._model.add(column == digit)
        while (ids := self.cheapest(budget)) is not None:
            yield ids
            self.rule_out(ids, self._built.keys() - ids)

    def _long_addition(self) -> list[cp_model.LinearExpr]:
        """The columns of the total cost, the highest first."""
        count = 1
        while self._digits(max(self._costs.values(), default=Fraction()), count)[-1] >= _COLUMN:
            count += 1
        digits = [self._digits(cost, count) for cost in self._costs.values()]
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

    def _digits(self, cost: Fraction, count: int) -> list[int]:
        """The lowest first. They count the costs' greatest common divisor, so no unit shows."""
        costs = self._costs.values()
        unit = Fraction(
            gcd(*(c.numerator for c in costs)) or 1, lcm(*(c.denominator for c in costs))
        )
        rest, digits = int(cost / unit), []
        for _ in range(count - 1):
            rest, digit = divmod(rest, _COLUMN)
            digits.append(digit)
        return [*digits, rest]
