"""Trying a timetable on another version of its line. Only the checker decides what runs."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from capopt.railway.checker import Conflict, conflicts
from capopt.railway.instance import Instance
from capopt.railway.pairs import paired_groups
from capopt.railway.timetable import Timetable, train_ids


def runs_on(problem: Instance, timetable: Timetable) -> bool:
    return not _conflicts(problem, timetable)


def value_of(problem: Instance, timetable: Timetable) -> Fraction:
    counts = timetable.counts
    return sum((Fraction(e.value) * counts.get(e.id, 0) for e in problem.classes), Fraction())


def thinned(problem: Instance, timetable: Timetable) -> Timetable | None:
    """What still runs of a mix if the trains in conflict are left out, and their partners."""
    groups, trains = paired_groups(problem), {train.id: train for train in timetable.trains}
    least = {key: group.least for group in groups for key in group.class_ids}
    kept = {(e.id, s % timetable.cycle_s) for e in problem.classes for s in e.kept_s}
    spare = [key for key, train in trains.items() if (train.class_id, train.start_s) not in kept]
    counts, found = Counter(timetable.counts), _conflicts(problem, timetable)
    blame = Counter(key for conflict in found for key in conflict.trains)

    def drop(keys: list[str]) -> None:
        keys = [
            k
            for k in keys
            if k in trains and counts[trains[k].class_id] > least[trains[k].class_id]
        ]
        if keys:
            counts[trains.pop(max(keys, key=blame.__getitem__)).class_id] -= 1

    for conflict in found:
        if all(key in trains for key in conflict.trains):
            drop([key for key in conflict.trains if key in spare])
    for group in groups:
        fewest = min(counts[key] for key in group.class_ids)
        for class_id in group.class_ids:
            for _ in range(counts[class_id] - fewest):
                drop([key for key in spare if key in trains and trains[key].class_id == class_id])
        if len({counts[key] for key in group.class_ids}) > 1:
            return None
    ids = train_ids([train.class_id for train in trains.values()], problem.counts)
    left = (replace(train, id=key) for key, train in zip(ids, trains.values(), strict=True))
    fewer = replace(timetable, trains=tuple(left))
    return fewer if not found or runs_on(problem, fewer) else None


def _conflicts(problem: Instance, timetable: Timetable) -> list[Conflict]:
    mix = problem.with_counts(dict.fromkeys(problem.counts, 0) | timetable.counts)
    return conflicts(mix, timetable)
