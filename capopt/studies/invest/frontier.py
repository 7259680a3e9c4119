"""The search for the Pareto frontier: the sets of projects that no cheaper set matches.

Three searches take turns. The sweep takes sets by rising cost. Each is solved, or proven not to
beat the cheaper ones, and gives cuts that rule out others unseen. The joint search weighs all
sets in one model. Where both stall, a local search finds good sets without a proof. Each round
gives a hard set four times as long, and today's line comes first, so that no set gains by a
longer search.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.cpsat.project_sets import ProjectSets
from capopt.studies.invest import local_search
from capopt.studies.invest.candidates import ANY_COST, Candidates
from capopt.studies.invest.joint import JointSearch
from capopt.studies.invest.versions import NONE, Ids
from capopt.studies.trials import first_turn_s

_MOST_ROUNDS = 12
_MOST_UNSETTLED = 3
_SETS_FOR_EQUAL_TIME = 4_000
_FIRST_SWEEP_S = 2.0


class FrontierSearch:
    def __init__(self, sets: Candidates) -> None:
        self.sets, self.joint = sets, JointSearch(sets)
        self._open: ProjectSets | None = None
        self._credit_s = 0.0

    @property
    def proven(self) -> bool:
        return self.sets.proven

    def run(self, rows: Sequence[Ids], budget: Budget) -> None:
        """Settle the frontier, and then these sets."""
        sets, today = self.sets, self.sets.trial(NONE)
        each_s = first_turn_s(today, len(rows), budget)
        # While today's line is not settled, time is kept to try on it what the sets have reached.
        rounds = budget.slice(0.98 if today.settled else 0.85)
        # At a given cycle the joint search is mostly the faster, and needs only the first cuts.
        sweep_s = _FIRST_SWEEP_S if self.joint.usable and sets.goal.options.cycle_s else math.inf
        for _ in range(_MOST_ROUNDS):
            each_s = min(each_s, rounds.left_s / (1 if today.settled else 4))
            sets.examine(NONE, rounds.slice(most_s=1.5 * each_s))
            # No frontier can be proven while its first step is not.
            if today.settled or not today.timetable:
                self._sweep(rounds.slice(0.4, sweep_s), each_s)
            for search in (self._decide, self._spread, self._fill, self._improve):
                if not sets.proven:
                    search(rows, rounds, each_s)
            local_search.examine_equally(
                sets, rows, rounds.slice(1 if sets.proven else 0.1), each_s
            )
            if rounds.spent or (sets.proven and all(sets.trial(ids).settled for ids in rows)):
                break
            for trial in sets.versions.trials.values():
                trial.try_again()
            each_s, sweep_s = 4 * each_s, math.inf
        self._challenge(budget.slice(0.8), math.inf)
        sets.share_timetables([*sets.frontier(), *rows], budget.grace(budget.left_s + 1))

    def _decide(self, rows: Sequence[Ids], budget: Budget, each_s: float) -> None:
        self.joint.decide(budget.slice(0.8 if self.sets.goal.objective == "fit" else 0.55), each_s)

    def _spread(self, rows: Sequence[Ids], budget: Budget, each_s: float) -> None:
        """Some set for every sum of money."""
        budget.report("local search")
        share = 0.1 if self.sets.best_proven else 0.4
        if self.sets.goal.objective != "fit":
            local_search.examine_equally(self.sets, rows, budget.slice(share), each_s)
        local_search.build_up(self.sets, budget.slice(share), each_s)

    def _fill(self, rows: Sequence[Ids], budget: Budget, each_s: float) -> None:
        if self.sets.best_proven:
            self.joint.fill(budget.slice(0.85))

    def _improve(self, rows: Sequence[Ids], budget: Budget, each_s: float) -> None:
        sets = self.sets
        self._challenge(budget.slice(0.3), each_s)
        local_search.trim(sets, budget.slice(0.3), each_s)
        local_search.exchange(sets, budget.slice(0.15), each_s)
        # These comparisons decide the recommendation.
        local_search.examine_equally(sets, sets.frontier()[:-4:-1], budget.slice(0.3), each_s)

    def _challenge(self, budget: Budget, each_s: float) -> None:
        """Seek on today's line what the sets were found to give, the least gain first."""
        today = self.sets.trial(NONE)
        for ids in self.sets.frontier():
            if not today.reach(self.sets.trial(ids).loss, budget.slice(most_s=each_s)):
                return

    def _sweep(self, budget: Budget, each_s: float) -> None:
        """Goes on where it stopped, unless it has had to pass over a set without a proof."""
        sets, unsettled = self.sets, 0
        if sets.proven:
            return
        left = self._open = self._open or ProjectSets(sets.instance.projects, sets.most_cost)
        left.keep_from(sets.proven_below)
        with suppress(OutOfTimeError):
            while unsettled < _MOST_UNSETTLED and not sets.proven:
                ids = left.cheapest(budget)
                if not unsettled:
                    sets.prove_frontier(ANY_COST if ids is None else sets.cost(ids))
                if ids is None:
                    return
                if not self._rule_out(ids, left, budget, each_s):
                    budget.check()
                    unsettled, self._open = unsettled + 1, None
                    left.rule_out(ids, sets.versions.ids - ids)

    def _rule_out(self, ids: Ids, left: ProjectSets, budget: Budget, each_s: float) -> bool:
        """Settle this set, and rule out with it those that can do no better. False if unproven."""
        sets, began_s = self.sets, budget.left_s
        loss = sets.to_beat(sets.cost(ids))
        loss = min(loss, sets.examine(ids, budget.slice(most_s=each_s), loss).loss)
        shown = loss if sets.goal.objective == "cycle" and loss < math.inf else None
        budget.report(f"cost {sets.cost(ids)}", shown)
        if sets.proven:
            return True
        # Cuts from the whole line are slow, and earn the more time the more sets they may save.
        every_set = 2 ** min(len(sets.alone), 30)
        self._credit_s += (began_s - budget.left_s) * every_set / _SETS_FOR_EQUAL_TIME
        began_s = budget.left_s
        cuts = sets.cuts.around(ids, loss, budget, each_s, each_s if self._credit_s >= 0 else 0)
        self._credit_s -= began_s - budget.left_s
        for cut in cuts:
            left.rule_out(cut.built, cut.unbuilt)
        return bool(cuts)
