"""The one rule of a gap table."""

from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable


def gap_conflicts(instance: Instance, timetable: Timetable) -> Iterator[Conflict]:
    # The sort is stable: trains that start in the same second keep their listed order.
    trains = sorted(timetable.trains, key=lambda train: train.start_s % timetable.cycle_s)
    for rank, leader in enumerate(trains):
        lap, next_rank = divmod(rank + 1, len(trains))
        follower = trains[next_rank]
        apart_s = (
            follower.start_s % timetable.cycle_s
            + lap * timetable.cycle_s
            - leader.start_s % timetable.cycle_s
        )
        row = instance.headways_s.get(leader.class_id, {})
        least_s = row.get(follower.class_id, instance.headway_s)
        if least_s is None:
            message = "the table has no gap for this pair"
        elif apart_s < least_s:
            message = f"they start {apart_s} s apart; the gap is {least_s} s"
        else:
            continue
        yield Conflict(4, (leader.id, follower.id), (), leader.start_s, message)
