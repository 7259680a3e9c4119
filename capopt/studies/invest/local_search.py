"""Good sets of projects without a proof, for where the search by rising cost does not get to."""

import math
from collections.abc import Sequence
from fractions import Fraction

from capopt.solvers.budget import Budget
from capopt.studies.invest.candidates import Candidates
from capopt.studies.invest.versions import NONE, Ids


def examine_equally(sets: Candidates, rows: Sequence[Ids], budget: Budget, each_s: float) -> None:
    """Sets that are ranked against each other get the same time."""
    unsettled = [ids for ids in dict.fromkeys(rows) if not sets.trial(ids).settled]
    for rank, ids in enumerate(unsettled):
        sets.examine(ids, budget.slice(1 / (len(unsettled) - rank), each_s))


def build_up(sets: Candidates, budget: Budget, each_s: float) -> None:
    """Add projects by what they gain alone for their cost, until the money is spent.

    This goes on through sets that gain nothing, since loops often pay only together.
    """
    today = sets.trial(NONE).loss

    def gain_for_cost(ids: Ids) -> Fraction | float:
        loss, cost = sets.trial(ids).loss, Fraction(sets.cost(ids))
        if loss >= today:
            return 0
        return int(today - loss) / cost if cost and today < math.inf else math.inf

    chain = [NONE]
    for ids in sorted(sets.alone.values(), key=lambda ids: (-gain_for_cost(ids), sets.cost(ids))):
        if sets.affordable(chain[-1] | ids):
            chain.append(chain[-1] | ids)
    if sets.goal.objective in ("fit", "waiting"):
        sets.examine(chain[-1], budget.slice(most_s=each_s))
    if sets.goal.objective != "fit":
        examine_equally(sets, chain[1:], budget, each_s)


def trim(sets: Candidates, budget: Budget, each_s: float) -> None:
    """Seek a timetable as good as each best set's with one project fewer, again and again."""
    for ids in reversed(sets.frontier()):
        loss = sets.trial(ids).loss
        for project_id in sets.dearest_first(ids):
            fewer = sets.without(ids, project_id)
            if budget.spent:
                return
            if fewer != ids and sets.trial(fewer).reach(loss, budget.slice(most_s=each_s)):
                sets.pass_down(ids := fewer)


def exchange(sets: Candidates, budget: Budget, each_s: float) -> None:
    """Add one project to a best set, or put one in place of another, while that gains."""
    visited: set[Ids] = set()
    while fresh := [ids for ids in sets.frontier() if ids not in visited]:
        visited.add(step := fresh[-1])
        bases = [step, *(sets.without(step, each) for each in sets.dearest_first(step))]
        for ids in (base | added for base in bases for added in sets.alone.values()):
            if budget.spent:
                return
            if sets.affordable(ids) and sets.bound(ids) < (loss := sets.to_beat(sets.cost(ids))):
                sets.examine(ids, budget.slice(most_s=each_s), loss)
