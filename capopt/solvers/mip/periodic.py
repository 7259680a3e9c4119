"""The event graph as a mixed-integer program.

Times are divided by the cycle, so that a choice of laps enters as a plain integer and needs no
big-M. To keep numbers near seconds they are then multiplied by the longest cycle allowed, and
`pace`, that cycle over the actual one, is maximized.
"""

from typing import Any

import pulp

from capopt.solvers.graph.model import MIDNIGHT, Arc, EventGraph
from capopt.solvers.retime import weight_s


class PeriodicMip:
    def __init__(self, graph: EventGraph, least_s: int, most_s: int) -> None:
        self.graph, self.least_s, self.most_s = graph, least_s, most_s
        self.problem = pulp.LpProblem("capopt", pulp.LpMinimize)
        new = self.problem.add_variable
        self.pace = new("pace", 1, most_s / least_s)
        self.choices = [
            new(f"choice_{number}", choice.low, choice.high, pulp.LpInteger)
            for number, choice in enumerate(graph.choices)
        ]
        self.times: list[Any] = []
        for train, path in enumerate(graph.paths):
            first_s, last_s = graph.starts_s(train)
            for node in range(len(path.nodes)):
                latest = last_s + path.late_s(node) * most_s / least_s
                self.times.append(new(f"time_{train}_{node}", first_s, latest))
        if graph.origin:
            self.times.append(new("midnight", 0, 0))
        self.problem.setObjective(-most_s * self.pace)
        for arc in graph.arcs:
            self._add_arc(arc)
        for terms, most in graph.limits:
            self.problem.addConstraint(pulp.lpSum(w * self.choices[c] for c, w in terms) <= most)

    def cycle_s(self, objective: float) -> float:
        return self.most_s * self.most_s / -objective

    def values(self) -> dict[int, int]:
        """A choice that no constraint mentions has no value, and any will do."""
        return {
            number: self.graph.choices[number].low
            if choice.varValue is None
            else round(choice.varValue)
            for number, choice in enumerate(self.choices)
        }

    def _add_arc(self, arc: Arc) -> None:
        scale = self.most_s
        terms = [(self.choices[choice], sign * scale) for choice, sign in arc.terms]
        if arc.head != arc.tail:
            terms += [(self.times[arc.head], 1), (self.times[arc.tail], -1)]
        if self.least_s == self.most_s:
            seconds, constant = float(weight_s(arc, scale)), 0.0
        else:
            # In whole seconds, rounding a part of the cycle up gains at most (n - 1) / n.
            seconds = arc.seconds - 1 + 1 / abs(arc.part or 1)
            constant = scale * (arc.laps + (1 / arc.part if arc.part else 0))
        row = pulp.LpAffineExpression([*terms, (self.pace, -seconds)], constant)
        for choice, value in arc.when:
            off = 1 - self.choices[choice] if value else self.choices[choice]
            row += self._slack(arc, seconds, constant) * off
        self.problem.addConstraint(row >= 0)

    def _slack(self, arc: Arc, seconds: float, constant: float) -> float:
        """The most by which an arc that is switched off can fall short."""
        graph, most_pace = self.graph, self.most_s / self.least_s
        tail, head = graph.train_of[arc.tail], graph.train_of[arc.head]
        lead = 0.0 if tail == MIDNIGHT else graph.paths[tail].max_wait_s * most_pace
        if tail != head:
            lead += graph.starts_s(tail)[1] - graph.starts_s(head)[0]
        fewest_laps = sum(
            min(sign * graph.choices[c].low, sign * graph.choices[c].high) for c, sign in arc.terms
        )
        return max(
            max(seconds, seconds * most_pace) + lead - constant - fewest_laps * self.most_s, 0
        )
