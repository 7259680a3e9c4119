"""Why trains do not fit, and which one limit would have to give, by how much."""

import json
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from capopt.formats.instance.mapping import as_mapping
from capopt.railway.checker import conflicts
from capopt.railway.instance import Instance
from capopt.railway.rulebook import from_each_rule
from capopt.railway.train_class import TrainClass
from capopt.results.explanation import Reason, Remedy
from capopt.solvers.budget import Budget
from capopt.solvers.choice import Solver
from capopt.solvers.outcome import NO_LIMIT_S
from capopt.solvers.reason import reason_for
from capopt.solvers.shortest import shortest_cycle

_Loosen = Callable[[int], Instance]
"""The problem with one limit loosened by about so many seconds."""
_MOST_CLASSES_ALONE = 4


def explained(
    problem: Instance, order: Sequence[str], cycle_s: int | None, budget: Budget
) -> Reason:
    """For trains that are proven not to fit `cycle_s`, or any cycle if that is None."""
    reason = reason_for(problem, order, cycle_s, budget.slice(0.5))
    if problem.line is None:
        return reason
    search, budget = _Loosening(problem, order, cycle_s), budget.quiet()
    limits, remedies, fails = list(_limits(problem)), [], 0
    # Small changes are quicker to try and better to name, so all limits are loosened in step.
    while limits and fails < search.most and not budget.spent:
        steps = min(4 * fails + 1, search.most)
        for loosen, class_ids in list(limits):
            if search.fits(partial(loosen, class_ids), steps, budget):
                limits.remove((loosen, class_ids))
                suspects = [[key] for key in class_ids if key in reason.classes and class_ids[1:]]
                alone = (
                    each
                    for each in suspects[:_MOST_CLASSES_ALONE]
                    if search.fits(partial(loosen, each), steps, budget)
                )
                chosen = partial(loosen, next(alone, class_ids))
                remedies.append(search.least(chosen, fails, steps, budget))
        fails = steps
    return replace(reason, remedies=tuple(remedies))


def _limits(problem: Instance) -> Iterator[tuple[Callable[..., Instance], list[str]]]:
    """Each key that a rule can loosen, and the classes that have it."""
    by_key: dict[str, list[str]] = {}
    for each in problem.running:
        for key in _looser(each, 60):
            by_key.setdefault(key, []).append(each.id)
    for key, class_ids in by_key.items():
        yield partial(_with_looser, problem, key), class_ids
    for loosen in from_each_rule("keys", "loosen_instance"):
        if next(loosen(problem, 60), None):
            yield lambda _, by_s, loosen=loosen: next(loosen(problem, by_s)), []


def _looser(train: TrainClass, by_s: int) -> dict[str, TrainClass]:
    """By the field that differs."""
    variants = (v for loosen in from_each_rule("keys", "loosen_train") for v in loosen(train, by_s))
    return {
        next((k for k, value in vars(each).items() if value != vars(train)[k]), ""): each
        for each in variants
    }


def _with_looser(problem: Instance, key: str, class_ids: Collection[str], by_s: int) -> Instance:
    classes = (_looser(e, by_s).get(key, e) if e.id in class_ids else e for e in problem.classes)
    return replace(problem, classes=tuple(classes))


class _Loosening:
    def __init__(self, problem: Instance, order: Sequence[str], cycle_s: int | None) -> None:
        self._problem, self._order, self._cycle_s = problem, order, cycle_s
        self._step_s = 60 if (problem.headway_s or 0) >= 60 else 1
        longest_s = max(each.journey_s for each in problem.running)
        self.most = -(-min(cycle_s or longest_s, 2 * longest_s) // self._step_s)

    def fits(self, loosen: _Loosen, steps: int, budget: Budget) -> bool:
        if budget.spent:
            return False
        instance, cycle_s = loosen(steps * self._step_s), self._cycle_s
        found = shortest_cycle(
            instance, Solver(), budget.slice(0.3), order=self._order, least_s=cycle_s or 1,
            most_s=cycle_s or NO_LIMIT_S,
        ).timetable  # fmt: skip
        return found is not None and not conflicts(instance, found)

    def least(self, loosen: _Loosen, fails: int, fits: int, budget: Budget) -> Remedy:
        """The value that is named is one with which a timetable was found."""
        while fits - fails > 1:
            middle = (fails + fits) // 2
            fails, fits = (fails, middle) if self.fits(loosen, middle, budget) else (middle, fits)
        return _difference(as_mapping(self._problem), as_mapping(loosen(fits * self._step_s)))


def _difference(before: dict[str, Any], after: dict[str, Any]) -> Remedy:
    changes = [
        (key, new.get("id") if new is not after else None, new.get(key))
        for old, new in [(before, after), *zip(before["trains"], after["trains"], strict=True)]
        for key in old | new
        if key != "trains" and old.get(key) != new.get(key)
    ]
    values = (
        "" if value is None else json.dumps(value, ensure_ascii=False) for *_, value in changes
    )
    return Remedy(changes[0][0], tuple(each[1] for each in changes if each[1]), tuple(values))
