"""Adding trains by heuristics, which prove nothing."""

from capopt.solvers.budget import Budget
from capopt.solvers.choice import Solver
from capopt.solvers.most_trains.best import BestMix, Counts

GREEDY = Solver("greedy")


def grow(best: BestMix, budget: Budget) -> None:
    """The greedy heuristic, on the class that is worth most for its room first."""
    worth = best.room.worth(best.values)
    groups = sorted(worth, key=lambda group: -worth[group])
    start = best.counts
    alike = tuple(key for group in groups if worth[group] == worth[groups[0]] for key in group)
    # Filled one at a time, the first direction would leave no room for the second.
    if len({best.ways[key] for key in alike}) > 1 and alike != groups[0]:
        _grow_in_turn(best, start, [alike, *groups], budget.slice(0.5))
    _grow_in_turn(best, start, groups, budget)


def _grow_in_turn(
    best: BestMix, counts: Counts, groups: list[tuple[str, ...]], budget: Budget
) -> None:
    for group in groups:
        step = 1
        while step and not budget.spent and not best.settled:
            trial = with_more(counts, group, step)
            if best.room.holds(trial) and best.fit(trial, GREEDY, budget).timetable:
                counts, step = trial, 2 * step
            else:
                step //= 2


def with_more(counts: Counts, group: tuple[str, ...], more: int = 1) -> Counts:
    return counts | {key: counts[key] + more for key in group}
