"""The search over positions for new loops."""

from contextlib import suppress

from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.studies.relaxations import stretch_alone
from capopt.studies.site.bottlenecks import bottlenecks
from capopt.studies.site.placements import Placements, Places
from capopt.studies.trials import Trial, first_turn_s

_MOST_ROUNDS = 12
_LEADING_POSITIONS = 6


def search_placements(sites: Placements, budget: Budget) -> None:
    """Each round gives every hard placement four times as long, and today's line more."""
    today, several = sites.trial(()), _Enumeration(sites)
    sites.trial(sites.best).examine(budget.slice(0.02), solver="greedy")
    each_s = first_turn_s(today, _LEADING_POSITIONS, budget)
    sites.bottlenecks = bottlenecks(today, budget.slice(0.15))
    rounds = budget.slice(0.98 if today.settled else 0.85)
    with suppress(OutOfTimeError):
        for number in range(_MOST_ROUNDS):
            each_s = min(each_s, rounds.left_s / (1 if today.settled else 4))
            today.examine(rounds.slice(most_s=1.5 * each_s))
            if sites.loops == 1:
                sites.proven = _try_every_position(sites, rounds, each_s, glance=not number)
            elif not sites.proven:
                _move_one_at_a_time(sites, rounds.slice(0.5), each_s)
                sites.proven = several.complete((), rounds, each_s)
            if sites.proven and today.settled:
                break
            for trial in sites.trials.values():
                trial.try_again()
            each_s *= 4
    best = sites.trial(sites.best)
    if sites.proven:
        best.bound = best.loss
    # The comparison that decides: can today's line do the same?
    if best.timetable and not today.reach(best.loss, budget.slice(0.7)):
        today.examine(budget)
    sites.share_with_today(sites.best)


def _try_every_position(sites: Placements, budget: Budget, each_s: float, glance: bool) -> bool:
    """After a glance at each, the turns go first to those that could still be the best.

    Of equal positions the most central is the best. Returns whether all are settled.
    """
    (middle,) = sites.evenly_spread
    every = [(n,) for n in sorted(range(len(sites.candidates)), key=lambda n: abs(n - middle))]
    moment = budget.slice(0.15)
    for rank, places in enumerate(every if glance else ()):
        budget.check()
        sites.share_with_today(places)
        sites.trial(places).examine(moment.slice(1 / (len(every) - rank)), solver="greedy")
    due = [places for places in every if not sites.trial(places).settled]
    while True:
        sites.best = min(every, key=lambda places: sites.trials[places].loss)
        if not due or budget.spent:
            return all(sites.trials[places].settled for places in every)
        loss, trials = sites.least_loss, sites.trials
        places = min(due, key=lambda p: (trials[p].bound >= loss, trials[p].bound, trials[p].loss))
        sites.examine(places, budget, min(each_s, budget.left_s / min(len(due), 4)))
        due.remove(places)


def _move_one_at_a_time(sites: Placements, budget: Budget, each_s: float) -> None:
    before = None
    with suppress(OutOfTimeError):
        while before != sites.best:
            sites.examine(before := sites.best, budget, each_s)
            for rank in range(sites.loops):
                others, here = sites.best[:rank] + sites.best[rank + 1 :], sites.best[rank]
                for place in (here + shift for shift in (1, -1, 2, -2, 4, -4)):
                    if 0 <= place < len(sites.candidates) and place not in others:
                        moved = tuple(sorted((*others, place)))
                        sites.examine(moved, budget, each_s, sites.least_loss)


class _Enumeration:
    """Every placement of several loops, but those that fail on one end of the line alone."""

    def __init__(self, sites: Placements) -> None:
        self.sites = sites
        self._ends: dict[tuple[Places, bool], Trial | None] = {}

    def complete(self, places: Places, budget: Budget, each_s: float) -> bool:
        """Try every way to add the remaining loops further on. Returns whether all are settled."""
        sites = self.sites
        proven, remaining = True, sites.loops - len(places) - 1
        for place in range(places[-1] + 1 if places else 0, len(sites.candidates) - remaining):
            budget.check()
            longer, loss = (*places, place), sites.least_loss
            if loss == 0 and sites.goal.objective != "trains":
                return True
            if remaining:
                if not self._end_fails(longer, True, budget.slice(most_s=each_s)):
                    proven &= self.complete(longer, budget, each_s)
            elif sites.bottleneck_bound(longer) < loss and not self._end_fails(
                (place,), False, budget.slice(most_s=each_s)
            ):
                settled = sites.examine(longer, budget, each_s, loss)
                if settled and longer != sites.best:
                    del sites.trials[longer]
                proven &= settled
        return proven

    def _end_fails(self, places: Places, before: bool, budget: Budget) -> bool:
        """The line before the last of these loops, or after it, cannot by itself beat the best."""
        if (places, before) not in self._ends:
            self._ends[places, before] = self._end(places, before)
        trial = self._ends[places, before]
        return trial is not None and trial.refute(self.sites.least_loss, budget)

    def _end(self, places: Places, before: bool) -> Trial | None:
        sites = self.sites
        # Trains that stay off a stretch count in the value too, so it alone bounds no value.
        if sites.goal.objective == "trains":
            return None
        at, points = [sites.exact[place] for place in places], sites.along.points
        points = sorted({*points, *at}, reverse=points[0] > points[-1])
        edge = points.index(at[-1])
        ends = (0, edge) if before else (edge, len(points) - 1)
        part = stretch_alone(sites.with_loops(places), *ends)
        return Trial(part, sites.goal) if part else None
