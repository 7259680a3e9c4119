"""A train stands for its dwell, longer only where there is room, and within its max_wait."""

from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements, lost_s, waited_s
from capopt.railway.line import Line
from capopt.railway.train_class import TrainClass


def check(movements: Movements) -> Iterator[Conflict]:
    for train, each in movements.journeys:
        for step, (point, arrive_s, depart_s) in enumerate(train.times):
            dwell_s = each.dwell_s[step] or 0
            if (extra_s := depart_s - arrive_s - dwell_s) < 0:
                message = f"it stands {depart_s - arrive_s} s; the least is {dwell_s} s"
                yield Conflict(2, (train.id,), (point,), arrive_s, message)
            elif extra_s and not (
                0 < step < len(train.times) - 1
                and _may_wait(movements.line, each, each.route[step])
            ):
                message = f"it stands {extra_s} s longer than planned, and may not wait here"
                yield Conflict(2, (train.id,), (point,), arrive_s, message)
        added_s = waited_s(train, each)
        if added_s and each.max_run_s is None:
            # A wrong running time breaks rule 1, and is no waiting.
            steps = range(len(train.times) - 1)
            added_s = sum(call.depart_s - call.arrive_s for call in train.times)
            added_s += sum(lost_s(train, each, s) - (each.dwell_s[s] or 0) for s in steps)
        if added_s > each.max_wait_s:
            message = f"waiting and losses add {added_s} s; max_wait is {each.max_wait_s} s"
            yield Conflict(3, (train.id,), (), train.start_s, message)


def _may_wait(line: Line, train_class: TrainClass, place: int) -> bool:
    point = line.points[place]
    forward = train_class.route[1] > train_class.route[0]
    has_loop = (point.loops_forward if forward else point.loops_backward) > 0
    fits = point.loop_length_m is None or train_class.length_m <= point.loop_length_m
    track_changes = line.sections[place - 1].tracks != line.sections[place].tracks
    return (has_loop and fits) or point.hold or track_changes
