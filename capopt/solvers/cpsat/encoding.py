"""The event graph as a CP-SAT model.

Each choice is a ladder of literals, one for each "at least v". Under such a literal an arc's
laps are a constant, so the cycle can be a variable and the model stays linear.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, product

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr, LiteralT

from capopt.solvers.budget import Budget
from capopt.solvers.graph.model import Arc, EventGraph, Limit, Terms

_CONSTRAINT_WORK_S = 2e-5


class Encoding:
    """`fixed` choices are constants. The cycle lies from `least_s` to `most_s`."""

    def __init__(
        self,
        graph: EventGraph,
        least_s: int,
        most_s: int,
        budget: Budget,
        fixed: Mapping[int, int] | None = None,
    ) -> None:
        self.graph, self.least_s, self.most_s = graph, least_s, most_s
        self.model = cp_model.CpModel()
        self.cycle = self.model.new_int_var(least_s, most_s, "cycle")
        self._spans_s = graph.spans_s()
        self.times = [self.model.new_int_var(*span_s, "") for span_s in self._spans_s]
        self.ranges = [(choice.low, choice.high) for choice in graph.choices]
        for choice, value in (fixed or {}).items():
            self.ranges[choice] = (value, value)
        self._budget = budget
        self._ladders: dict[int, list[IntVar]] = {}
        for train, path in enumerate(graph.paths):
            if path.leeway.window_s is None:
                self.model.add(self.times[graph.first_node[train]] <= self.cycle)

    def at_least(self, choice: int, value: int) -> LiteralT:
        low, high = self.ranges[choice]
        if not low < value <= high:
            return value <= low
        return self._ladder(choice)[value - low - 1]

    def at_most(self, choice: int, value: int) -> LiteralT:
        return negated(self.at_least(choice, value + 1))

    def total(self, terms: Iterable[tuple[int, int]]) -> LinearExpr:
        rungs: list[IntVar] = []
        weights: list[int] = []
        constant = 0
        for choice, weight in terms:
            low, high = self.ranges[choice]
            constant += weight * low
            if low < high:
                rungs += self._ladder(choice)
                weights += [weight] * (high - low)
        return LinearExpr.weighted_sum(rungs, weights) + constant

    def cases(self, terms: Terms) -> Iterator[tuple[int, list[LiteralT]]]:
        """Each sum that the terms can reach, with literals that hold them to at most that."""
        spans = (range(self.ranges[c][0], self.ranges[c][1] + 1) for c, _ in terms)
        for values in product(*spans):
            total, literals = 0, []
            for (choice, sign), value in zip(terms, values, strict=True):
                total += sign * value
                literal = self.at_most(choice, value) if sign > 0 else self.at_least(choice, value)
                if literal is not True:
                    literals.append(literal)
            yield total, literals

    def add_arcs(self, arcs: Iterable[Arc]) -> None:
        for arc in arcs:
            if self.graph.origin and self._never_binds(arc):
                continue
            switches = [self.at_least(c, 1) if v else self.at_most(c, 0) for c, v in arc.when]
            if any(literal is False for literal in switches):
                continue
            switches = [literal for literal in switches if literal is not True]
            # Multiplied by its count, an arc with a part of the cycle has whole coefficients.
            scale, part_sign = abs(arc.part) or 1, (arc.part > 0) - (arc.part < 0)
            variables = [self.times[arc.head], self.times[arc.tail], self.cycle]
            for laps, literals in self.cases(arc.terms):
                weights = [scale, -scale, scale * (arc.laps + laps) + part_sign]
                self.require(variables, weights, scale * (arc.seconds - 1) + 1, literals + switches)

    def _never_binds(self, arc: Arc) -> bool:
        """Windows keep most trains of a day far apart, whatever is chosen."""
        laps = arc.laps + sum(sign * self.ranges[c][sign < 0] for c, sign in arc.terms)
        apart_s = self._spans_s[arc.head][0] - self._spans_s[arc.tail][1]
        apart_s += min(laps * self.least_s, laps * self.most_s)
        return apart_s >= arc.seconds and not arc.part

    def require(
        self, variables: Sequence[IntVar], weights: Sequence[int], least: int, when: list[LiteralT]
    ) -> None:
        constraint = self.model.add(LinearExpr.weighted_sum(variables, weights) >= least)
        if when:
            constraint.only_enforce_if(when)
        self._count_work()

    def add_limits(self, limits: Iterable[Limit]) -> None:
        for terms, most in limits:
            reach = sum(w * self.ranges[choice][w > 0] for choice, w in terms)
            if reach <= most:
                continue
            if len(terms) > 3 or any(abs(weight) != 1 for _, weight in terms):
                self.model.add(self.total(terms) <= most)
                continue
            # Clauses between the ladders' rungs propagate where a sum of them would not.
            last, sign = terms[-1]
            for others, literals in self.cases(tuple((c, -w) for c, w in terms[:-1])):
                room = most + others
                allowed = self.at_most(last, room) if sign > 0 else self.at_least(last, -room)
                self.add_clause([*map(negated, literals), allowed])

    def add_clause(self, literals: Sequence[LiteralT]) -> None:
        if not any(literal is True for literal in literals):
            self.model.add_bool_or([literal for literal in literals if literal is not False])
            self._count_work()

    def hint(self, times: Sequence[int], cycle_s: int, values: Mapping[int, int]) -> None:
        self.model.add_hint(self.cycle, cycle_s)
        for variable, time_s in zip(self.times, times, strict=True):
            self.model.add_hint(variable, time_s)
        for choice, ladder in self._ladders.items():
            for value, rung in enumerate(ladder, self.ranges[choice][0] + 1):
                if choice in values:
                    self.model.add_hint(rung, values[choice] >= value)

    def waiting(self) -> LinearExpr:
        graph = self.graph
        trains = range(len(graph.paths))
        ends = [self.times[graph.last_node(t)] - self.times[graph.first_node[t]] for t in trains]
        return LinearExpr.sum(ends)

    def _ladder(self, choice: int) -> list[IntVar]:
        if choice not in self._ladders:
            low, high = self.ranges[choice]
            self._ladders[choice] = [self.model.new_bool_var("") for _ in range(high - low)]
            for lower, higher in pairwise(self._ladders[choice]):
                self.model.add_implication(higher, lower)
        return self._ladders[choice]

    def _count_work(self) -> None:
        self._budget.charge(_CONSTRAINT_WORK_S)
        self._budget.check()


def negated(literal: LiteralT) -> LiteralT:
    return not literal if isinstance(literal, int) else ~literal
