"""The stretches of today's line that are by themselves as bad as the whole."""

import math
from fractions import Fraction
from typing import NamedTuple

from capopt.railway.new_loops import chainage
from capopt.solvers.budget import Budget
from capopt.studies.relaxations import stretch_alone, stretches_by_length
from capopt.studies.trials import Trial


class Bottleneck(NamedTuple):
    """No placement has a loss below `bound` unless a loop lies strictly between the two ends."""

    ends: tuple[Fraction, Fraction]
    bound: float

    def holds(self, position: Fraction) -> bool:
        return min(self.ends) < position < max(self.ends)


def bottlenecks(today: Trial, budget: Budget) -> list[Bottleneck]:
    """The shortest that can be proven in time."""
    problem, goal, found = today.problem, today.goal, list[Bottleneck]()
    # A stretch has only a part of the waiting, and bounds no value at all.
    if goal.objective == "trains" or (goal.options.cycle_s and today.loss < math.inf):
        return []
    points, each_s = chainage(problem).points, budget.left_s / 10
    for stretches in stretches_by_length(len(points) - 1, shortest=1):
        for low, high in stretches:
            part = None if budget.spent else stretch_alone(problem, low, high)
            if part and (trial := Trial(part, goal)).refute(
                today.loss, budget.slice(most_s=each_s)
            ):
                found.append(Bottleneck((points[low], points[high]), trial.bound))
        if found:
            break
    return found
