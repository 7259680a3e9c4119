"""Which set of projects to try next: the cheapest that nothing known rules out."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from math import floor, lcm

from ortools.sat.python import cp_model

from capopt.railway.errors import InputError
from capopt.railway.instance import Project
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.cpsat.running import COUNTING, run

_LARGEST_TOTAL = 2**52


class ProjectSets:
    """The sets that keep `excludes` and `requires`, and cost at most `most_cost`."""

    def __init__(self, projects: Sequence[Project], most_cost: Decimal | None) -> None:
        self._projects = projects
        self._scale = lcm(*(Fraction(project.cost).denominator for project in projects))
        costs = [int(Fraction(project.cost) * self._scale) for project in projects]
        if sum(costs) * (len(projects) + 1) > _LARGEST_TOTAL:
            raise InputError(
                "the projects' costs have too many digits to add up exactly. Round them."
            )
        self._model = cp_model.CpModel()
        self._built = {project.id: self._model.new_bool_var("") for project in projects}
        self._cost = cp_model.LinearExpr.weighted_sum(list(self._built.values()), costs)
        for project in projects:
            for other in project.excludes:
                self._model.add_implication(self._built[project.id], ~self._built[other])
            for other in project.requires:
                self._model.add_implication(self._built[project.id], self._built[other])
        if most_cost is not None:
            self._model.add(self._cost <= min(floor(Fraction(most_cost) * self._scale), sum(costs)))
        self._model.minimize(self._cost * (len(projects) + 1) + sum(self._built.values()))

    def rule_out_within(self, ids: Collection[str]) -> None:
        """Rule out this set, and those that lack some of it but double the same track."""
        escapes = [built for key, built in self._built.items() if key not in ids]
        doublings = [~self._built[p.id] for p in self._projects if p.doubles and p.id in ids]
        self._model.add_bool_or([*escapes, *doublings])

    def cheapest(self, budget: Budget) -> frozenset[str] | None:
        """None if every set is ruled out. Raises OutOfTimeError."""
        solver, found, finished = run(self._model, budget, COUNTING)
        if not finished:
            raise OutOfTimeError
        return (
            frozenset(key for key, built in self._built.items() if solver.value(built))
            if found
            else None
        )

    def costing(self, cost: Decimal, budget: Budget) -> Iterator[frozenset[str]]:
        """Every set of exactly this cost. Raises OutOfTimeError."""
        self._model.add(self._cost == int(Fraction(cost) * self._scale))
        while (ids := self.cheapest(budget)) is not None:
            yield ids
            self._model.add_bool_or([~b if key in ids else b for key, b in self._built.items()])
