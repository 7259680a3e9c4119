"""The shortest cycle by MIP. Its times are real numbers, so it gives choices and a bound only."""

import math
from collections.abc import Sequence

from capopt.solvers.budget import Budget
from capopt.solvers.graph.build import full_graph
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.mip.adapter import minimize
from capopt.solvers.mip.periodic import PeriodicMip
from capopt.solvers.outcome import Outcome
from capopt.solvers.retime import Fixed
from capopt.solvers.rounding import MIP_ERROR, lower_bound, mip_can_prove

_RETIMING_S = 2.0


def search(
    traffic: Traffic, order: Sequence[str], outcome: Outcome, most_s: int, name: str, budget: Budget
) -> None:
    """Raises OutOfTimeError."""
    while outcome.bound_s <= (most_s := min(most_s, outcome.wanted_s)):
        before = (outcome.bound_s, outcome.wanted_s)
        # Widening the range by steps keeps the choices few where no timetable caps it.
        _solve(traffic, order, outcome, min(most_s, 4 * outcome.bound_s), name, budget)
        if before == (outcome.bound_s, outcome.wanted_s):
            # The choices fit only between two whole seconds. At a fixed cycle the model is exact.
            _solve(traffic, order, outcome, outcome.bound_s, name, budget)
            if before == (outcome.bound_s, outcome.wanted_s):
                return


def _solve(
    traffic: Traffic, order: Sequence[str], outcome: Outcome, most_s: int, name: str, budget: Budget
) -> None:
    least_s = outcome.bound_s
    outcome.report(budget, "MIP")
    graph = full_graph(traffic, order, least_s, most_s, budget)
    mip = PeriodicMip(graph, least_s, most_s)
    found, _, bound = minimize(mip.problem, name, budget)
    if found and _keeps_limits(mip, values := mip.values()):
        fixed = Fixed(graph, values, [0] * len(graph.train_of))
        outcome.offer(fixed.shortest(least_s, most_s, budget.grace(_RETIMING_S)), "mip")
    if not mip_can_prove(max(most_s, *(abs(arc.seconds) for arc in graph.arcs))):
        return
    if bound == math.inf:
        outcome.prove(most_s + 1)
    elif -math.inf < bound < 0:
        outcome.prove(min(lower_bound(mip.cycle_s(bound), MIP_ERROR), most_s + 1))


def _keeps_limits(mip: PeriodicMip, values: dict[int, int]) -> bool:
    """A stopped solver can hand back values that satisfy nothing."""
    graph = mip.graph
    in_range = all(each.low <= values[n] <= each.high for n, each in enumerate(graph.choices))
    return in_range and all(
        sum(w * values[c] for c, w in terms) <= most for terms, most in graph.limits
    )
