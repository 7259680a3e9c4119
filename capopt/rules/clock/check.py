"""When trains start, and whether any is on a closed section."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements
from capopt.railway.durations import format_clock
from capopt.railway.timetable import Train
from capopt.railway.train_class import TrainClass

_One = TypeVar("_One")
_Other = TypeVar("_Other")


def check(movements: Movements) -> Iterator[Conflict]:
    instance = movements.instance
    if instance.uses_clock and movements.cycle_s != instance.period_s:
        message = f"the cycle is {movements.cycle_s} s; clock times need the period"
        yield Conflict(13, (), (), None, f"{message}, {instance.period_s} s")
    elif instance.uses_clock:
        for each in instance.classes:
            if each.kept_s or each.between_s:
                yield from _starts(movements, each)
        yield from _on_closed_sections(movements)


def _starts(movements: Movements, each: TrainClass) -> Iterator[Conflict]:
    """If each kept time can have a train, and each train outside the window a kept time, then
    one assignment does both (Mendelsohn and Dulmage)."""
    period_s, within_s = movements.cycle_s, each.keep_within_s or 0
    trains = [train for train, other in movements.journeys if other is each]

    def keeps(train: Train, time_s: int) -> bool:
        near = (train.start_s - time_s + within_s) % period_s <= 2 * within_s
        return near and (within_s > 0 or train.id in movements.fixed)

    for time_s in _left_over(each.kept_s, trains, lambda time_s, train: keeps(train, time_s)):
        how = f"within {within_s} s of it" if within_s else "then and runs without waiting"
        message = f'class "{each.id}" departs at {format_clock(time_s)}, but no train of its own'
        yield Conflict(13, (), (), time_s % period_s, f"{message} starts {how}")
    if each.between_s:
        begin_s, end_s = each.between_s
        outside = [t for t in trains if (t.start_s - begin_s) % period_s > end_s - begin_s]
        for train in _left_over(outside, each.kept_s, keeps):
            window = f"{format_clock(begin_s)} to {format_clock(end_s)}"
            message = f"it starts at {format_clock(train.start_s)}, outside its window of {window}"
            yield Conflict(13, (train.id,), (train.times[0].point,), train.start_s, message)


def _left_over(
    needy: Sequence[_One], offered: Sequence[_Other], suits: Callable[[_One, _Other], bool]
) -> list[_One]:
    """Those of `needy` that a largest matching leaves without one of `offered`."""
    edges = [
        (number, ~rank)
        for number, one in enumerate(needy)
        for rank, other in enumerate(offered)
        if suits(one, other)
    ]
    matched = {number for number, _ in edges}
    if not len(edges) == len(matched) == len({rank for _, rank in edges}):
        import networkx as nx

        matched = set(nx.bipartite.hopcroft_karp_matching(nx.Graph(edges), matched))
    return [one for number, one in enumerate(needy) if number not in matched]


def _on_closed_sections(movements: Movements) -> Iterator[Conflict]:
    for closure in movements.instance.closures:
        message = (
            "it is on the section while that is closed, "
            f"{format_clock(closure.begin_s)} to {format_clock(closure.end_s)}"
        )
        for section in range(*closure.span):
            for passage in movements.passages(section):
                opened_s = (passage.enter_s - closure.end_s) % movements.cycle_s
                if opened_s + passage.takes_s > movements.cycle_s - closure.end_s + closure.begin_s:
                    points = movements.ends(section, passage.forward)
                    yield Conflict(13, (passage.train.id,), points, passage.enter_s, message)
