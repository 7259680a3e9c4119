"""Each stay that is longer than the planned dwell."""

from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements


def check(movements: Movements) -> Iterator[Conflict]:
    for train, each in movements.journeys:
        if each.halts and each.max_dwell_s is None:
            continue
        for (point, arrive_s, depart_s), dwell_s in zip(train.times, each.dwell_s, strict=True):
            stays_s = depart_s - arrive_s
            if stays_s <= (dwell_s or 0):
                continue
            if dwell_s is None and not each.halts:
                message = f"it halts for {stays_s} s, and may stand only at its planned stops"
                yield Conflict(12, (train.id,), (point,), arrive_s, message)
            elif each.max_dwell_s is not None and stays_s > each.max_dwell_s:
                message = f"it stands {stays_s} s; max_dwell is {each.max_dwell_s} s"
                yield Conflict(12, (train.id,), (point,), arrive_s, message)
