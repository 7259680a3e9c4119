"""No section takes more than its longest time plus the losses of halts."""

from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements, lost_s


def check(movements: Movements) -> Iterator[Conflict]:
    for train, each in movements.journeys:
        for step, longest_s in enumerate(each.max_run_s or ()):
            before, after = train.times[step : step + 2]
            most_s = longest_s + lost_s(train, each, step)
            if (takes_s := after.arrive_s - before.depart_s) > most_s:
                message = f"it takes {takes_s} s; the longest allowed is {most_s} s"
                yield Conflict(
                    11, (train.id,), (before.point, after.point), before.depart_s, message
                )
