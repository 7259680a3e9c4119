"""The search for the Pareto frontier: the sets of projects that no cheaper set matches.

The sweep takes sets by rising cost. Each is solved, or proven not to beat the cheaper ones, and
gives cuts that rule out others unseen. When no set is left, the frontier is proven. Where the
sweep stalls, a local search finds good sets without a proof. Each round gives a hard set four
times as long, and today's line always comes first, so that no set gains by a longer search.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.cpsat.project_sets import ProjectSets
from capopt.studies.invest import local_search
from capopt.studies.invest.candidates import Candidates
from capopt.studies.invest.versions import NONE, Ids
from capopt.studies.trials import first_turn_s

_MOST_ROUNDS = 12
_MOST_UNSETTLED = 3
_SETS_FOR_EQUAL_TIME = 100


class FrontierSearch:
    """Every set that costs less than `proven_below` is proven not to improve the frontier."""

    def __init__(self, sets: Candidates) -> None:
        self.sets = sets
        self.proven = False
        self.proven_below = Decimal(0)
        self._open: ProjectSets | None = None
        self._credit_s = 0.0

    def run(self, rows: Sequence[Ids], budget: Budget) -> None:
        """Settle the frontier, and then these sets."""
        sets, rounds = self.sets, budget.slice(0.94)
        today = sets.trial(NONE)
        each_s = first_turn_s(today, len(rows), budget)
        for _ in range(_MOST_ROUNDS):
            each_s = min(each_s, rounds.left_s / (1 if today.settled else 4))
            sets.examine(NONE, rounds.slice(most_s=1.5 * each_s))
            self._round(rows, rounds, each_s)
            if rounds.spent or (self.proven and all(sets.trial(ids).settled for ids in rows)):
                break
            for trial in sets.versions.trials.values():
                trial.try_again()
            each_s *= 4
        self._challenge(budget.slice(0.8), math.inf)
        sets.share_timetables([*sets.frontier(), *rows], budget.grace(budget.left_s + 1))

    def _round(self, rows: Sequence[Ids], budget: Budget, each_s: float) -> None:
        sets = self.sets
        # No frontier can be proven while its first step is not.
        if (today := sets.trial(NONE)).settled or not today.timetable:
            self._sweep(budget.slice(0.7), each_s)
        if not self.proven:
            budget.report("local search")
            if sets.goal.objective != "fit":
                local_search.examine_equally(sets, rows, budget.slice(0.4), each_s)
            local_search.build_up(sets, budget.slice(0.4), each_s)
            self._challenge(budget.slice(0.3), each_s)
            local_search.trim(sets, budget.slice(0.3), each_s)
            local_search.exchange(sets, budget.slice(0.15), each_s)
            # These comparisons decide the recommendation.
            local_search.examine_equally(sets, sets.frontier()[:-4:-1], budget.slice(0.3), each_s)
        local_search.examine_equally(sets, rows, budget.slice(1 if self.proven else 0.1), each_s)

    def _challenge(self, budget: Budget, each_s: float) -> None:
        """Seek on today's line what the sets were found to give, the least gain first."""
        today = self.sets.trial(NONE)
        for ids in self.sets.frontier():
            if not today.reach(self.sets.trial(ids).loss, budget.slice(most_s=each_s)):
                return

    def _sweep(self, budget: Budget, each_s: float) -> None:
        """Goes on where it stopped, unless it has had to pass over a set without a proof."""
        sets, unsettled = self.sets, 0
        if self.proven:
            return
        left = self._open = self._open or ProjectSets(sets.instance.projects, sets.most_cost)
        with suppress(OutOfTimeError):
            while unsettled < _MOST_UNSETTLED:
                if (ids := left.cheapest(budget)) is None:
                    self.proven = not unsettled
                    return
                if not unsettled:
                    self.proven_below = max(self.proven_below, sets.cost(ids))
                if not self._rule_out(ids, left, budget, each_s):
                    budget.check()
                    unsettled, self._open = unsettled + 1, None
                    left.rule_out(ids, sets.versions.ids - ids)

    def _rule_out(self, ids: Ids, left: ProjectSets, budget: Budget, each_s: float) -> bool:
        """Settle this set, and rule out with it those that can do no better. False if unproven."""
        sets, began_s = self.sets, budget.left_s
        loss = sets.to_beat(ids)
        loss = min(loss, sets.examine(ids, budget.slice(most_s=each_s), loss).loss)
        shown = loss if sets.goal.objective == "cycle" and loss < math.inf else None
        budget.report(f"cost {sets.cost(ids)}", shown)
        if loss == 0 and sets.goal.objective in ("fit", "waiting"):
            left.rule_out(NONE, NONE)
            return True
        # Cuts take time too, and earn the more of it the more sets there are to save.
        every_set = 2 ** min(len(sets.alone), 30)
        self._credit_s += (began_s - budget.left_s) * every_set / _SETS_FOR_EQUAL_TIME
        began_s = budget.left_s
        cuts = sets.cuts.around(ids, loss, budget, each_s if self._credit_s >= 0 else 0)
        self._credit_s -= began_s - budget.left_s
        for cut in cuts:
            left.rule_out(cut.built, cut.unbuilt)
        return bool(cuts)
