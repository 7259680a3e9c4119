"""What a planner needs beside the best mix: the practical figure, and what is in the way."""

import math
from contextlib import suppress
from fractions import Fraction

from capopt.formulas.capacity import usable_share
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.pairs import paired_groups
from capopt.results.explanation import Reason
from capopt.solvers.budget import Budget
from capopt.solvers.choice import Solver
from capopt.solvers.most_trains.growing import with_more
from capopt.solvers.shortest import shortest_cycle
from capopt.studies.compress.study import compress
from capopt.studies.remedies import explained


def practical_trains(problem: Instance, mix: Instance, budget: Budget) -> int | None:
    """The limit's share of the full line, but never fewer than are shown to keep within it:
    today's trains as they run, or the least counts. None if the full line is not known."""
    most_s = Fraction(str(usable_share(problem))) * problem.period_s

    def cycle_s(trains: Instance) -> int:
        """Trains that are tied to the clock have only the period."""
        if trains.uses_clock or not trains.running:
            return problem.period_s
        found = shortest_cycle(trains, Solver(), budget.slice(0.5), most_s=problem.period_s)
        return found.timetable.cycle_s if found.timetable else problem.period_s

    # Where max_count ends the mix, it does not fill the period.
    capped = all(each.count == each.max_count for each in mix.classes)
    if capped and mix.uses_clock:
        return None
    shown = [math.floor(mix.train_count * most_s / (cycle_s(mix) if capped else mix.period_s))]
    if (today := sum(len(each.departs_s) for each in problem.classes)) > shown[0]:
        with suppress(InputError):
            if worst := compress(problem).worst:
                shown.append(min(today, today * most_s // max(worst.occupied_s, 1)))
    if problem.train_count > max(shown) and cycle_s(problem) <= most_s:
        shown.append(problem.train_count)
    return min(max(shown), mix.train_count)


def in_the_way(mix: Instance, budget: Budget) -> dict[str, Reason]:
    """For a mix that is proven the best, so that one more train of any worth does not fit."""
    counts = mix.counts
    groups = [
        group
        for group, count, most in paired_groups(mix)
        if count != most and any(mix.train_class(key).value for key in group)
    ]
    found: dict[str, Reason] = {}
    for number, group in enumerate(groups):
        if not budget.spent:
            fuller = mix.with_counts(with_more(counts, group))
            share = budget.slice(1 / min(len(groups) - number, 4))
            found |= dict.fromkeys(group, explained(fuller, (), mix.period_s, share))
    return found
