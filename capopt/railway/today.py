"""Today's trains in a timetable, and the clock times at which a planner knows them."""

from bisect import bisect_left, bisect_right
from dataclasses import replace

from capopt.railway.durations import DAY_S, HOUR_S
from capopt.railway.instance import Instance
from capopt.railway.timetable import Call, Timetable, Train, train_ids
from capopt.railway.train_class import TrainClass

_ROUND_S = (HOUR_S, 1800, 900, 300, 60, 1)


def today_instance(instance: Instance) -> Instance:
    """Only the trains of the `departs`, each fixed."""
    classes = (
        replace(
            each,
            count=len(each.departs_s),
            keep_within_s=0 if each.departs_s else None,
            even_within_s=None,
            pairs_with=None,
        )
        for each in instance.classes
    )
    return replace(instance, classes=tuple(classes))


def today_timetable(instance: Instance) -> Timetable:
    """A train for each of the `departs`, which never waits. Nothing here is checked."""
    assert instance.line is not None
    trains = []
    ids = iter(train_ids([e.id for e in instance.classes for _ in e.departs_s], instance.counts))
    for each in instance.classes:
        for departs_s in sorted(each.departs_s):
            start_s = clock_s = departs_s % instance.period_s
            calls = []
            for place, dwell_s, run_s in zip(
                each.route, each.dwell_s, (*each.run_s, 0), strict=True
            ):
                calls.append(
                    Call(instance.line.points[place].id, clock_s, clock_s + (dwell_s or 0))
                )
                clock_s = calls[-1].depart_s + run_s
            trains.append(Train(next(ids), each.id, start_s, tuple(calls)))
    return Timetable(instance.period_s, tuple(sorted(trains, key=lambda train: train.start_s)))


def origin_s(instance: Instance, timetable: Timetable) -> int | None:
    """The clock time from which one period is shown; None where time 0 is no clock time.

    A period of two hours is stored from 00:00, but a peak is known as 07:00 to 09:00.
    """
    period_s, classes = instance.period_s, instance.classes
    if not instance.uses_clock or timetable.cycle_s != period_s:
        return None
    if period_s >= DAY_S:
        return 0
    named_s = (
        [time_s for each in classes for time_s in each.kept_s]
        or [each.between_s[0] for each in classes if each.between_s]
        or [each.begin_s for each in instance.closures]
        or [0]
    )
    begins_s = [min(named_s) // step_s * step_s for step_s in _ROUND_S]
    return next((each for each in begins_s if max(named_s) < each + period_s), begins_s[0])


def on_the_clock(instance: Instance, timetable: Timetable) -> Timetable:
    """Each train's copy that starts within one period from `origin_s`."""
    if not (begin_s := origin_s(instance, timetable)):
        return timetable
    trains = (
        later(train, begin_s + (train.start_s - begin_s) % timetable.cycle_s - train.start_s)
        for train in timetable.trains
    )
    return Timetable(timetable.cycle_s, tuple(sorted(trains, key=lambda train: train.start_s)))


def later(train: Train, by_s: int) -> Train:
    times = (Call(at, arrive_s + by_s, depart_s + by_s) for at, arrive_s, depart_s in train.times)
    return Train(train.id, train.class_id, train.start_s + by_s, tuple(times))


def kept_trains(instance: Instance, timetable: Timetable) -> dict[str, int]:
    """The ids of the trains that stand for kept `departs`, and how much later each now starts."""
    found: dict[str, int] = {}
    for each in instance.classes:
        if each.kept_s:
            own = [train for train in timetable.trains if train.class_id == each.id]
            found |= _kept(each, own, instance.period_s)
    return found


def _kept(its: TrainClass, trains: list[Train], period_s: int) -> dict[str, int]:
    """The nearest train for each time, unless that leaves another time without one."""
    within_s = min(its.keep_within_s or 0, period_s // 2)
    starts = sorted(
        (train.start_s % period_s + lap * period_s, train.id)
        for train in trains
        for lap in (-1, 0, 1)
    )
    moves_s: dict[tuple[int, str], int] = {}
    for rank, time_s in enumerate(each % period_s for each in its.kept_s):
        low = bisect_left(starts, time_s - within_s, key=lambda start: start[0])
        high = bisect_right(starts, time_s + within_s, key=lambda start: start[0])
        moves_s |= {(rank, name): start_s - time_s for start_s, name in starts[low:high]}
    # An added train starts within the class's window, so any other must be one of today's.
    begin_s, end_s = its.between_s or (0, period_s)
    inside = {t.id for t in trains if (t.start_s - begin_s) % period_s <= end_s - begin_s}
    ranks: dict[int, str] = {}
    taken = set()
    for rank, name in sorted(moves_s, key=lambda pair: (pair[1] in inside, abs(moves_s[pair]))):
        if rank not in ranks and name not in taken:
            ranks[rank] = name
            taken.add(name)
    if len(ranks) < len(needy := {rank for rank, _ in moves_s}):
        import networkx as nx

        matched = nx.bipartite.hopcroft_karp_matching(nx.Graph(list(moves_s)), needy)
        ranks = {rank: matched[rank] for rank in needy if rank in matched}
    return {name: moves_s[rank, name] for rank, name in ranks.items()}
