"""Rules 1 to 3, which concern one train, and rule 8, which concerns one class."""

from collections import defaultdict
from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.timetable import Timetable, Train
from capopt.railway.train_class import TrainClass


def journey_conflicts(instance: Instance, line: Line, timetable: Timetable) -> Iterator[Conflict]:
    classes = {each.id: each for each in instance.classes}
    for train in timetable.trains:
        yield from _journey(line, classes[train.class_id], train)


def _journey(line: Line, train_class: TrainClass, train: Train) -> Iterator[Conflict]:
    last = len(train.times) - 1
    waited_s = 0
    halted_before = False
    for step, (point, arrive_s, depart_s) in enumerate(train.times):
        dwell_s = train_class.dwell_s[step]
        extra_s = depart_s - arrive_s - (dwell_s or 0)
        halts = dwell_s is None and extra_s > 0 and 0 < step < last
        if extra_s < 0:
            message = f"it stands {depart_s - arrive_s} s; the least is {dwell_s or 0} s"
            yield Conflict(2, (train.id,), (point,), arrive_s, message)
        elif extra_s > 0:
            waited_s += extra_s
            if step in (0, last) or not _may_wait(line, train_class, train_class.route[step]):
                message = f"it stands {extra_s} s longer than planned, and may not wait here"
                yield Conflict(2, (train.id,), (point,), arrive_s, message)
        if step:
            loss_s = halted_before * train_class.start_loss_s + halts * train_class.brake_loss_s
            waited_s += loss_s
            before = train.times[step - 1]
            due_s = train_class.run_s[step - 1] + loss_s
            if arrive_s - before.depart_s != due_s:
                message = f"it takes {arrive_s - before.depart_s} s; its running time is {due_s} s"
                if loss_s:
                    message += f", with {loss_s} s lost for halting"
                rule = 3 if loss_s else 1
                yield Conflict(rule, (train.id,), (before.point, point), before.depart_s, message)
        halted_before = halts
    if waited_s > train_class.max_wait_s:
        message = f"waiting and losses add {waited_s} s; max_wait is {train_class.max_wait_s} s"
        yield Conflict(3, (train.id,), (), train.start_s, message)


def _may_wait(line: Line, train_class: TrainClass, place: int) -> bool:
    point = line.points[place]
    forward = train_class.route[1] > train_class.route[0]
    has_loop = (point.loops_forward if forward else point.loops_backward) > 0
    fits = point.loop_length_m is None or train_class.length_m <= point.loop_length_m
    track_changes = line.sections[place - 1].tracks != line.sections[place].tracks
    return (has_loop and fits) or point.hold or track_changes


def spacing_conflicts(instance: Instance, timetable: Timetable) -> Iterator[Conflict]:
    by_class = defaultdict(list)
    for train in timetable.trains:
        by_class[train.class_id].append(train)
    for each in instance.classes:
        if each.even_within_s is not None and len(by_class[each.id]) > 1:
            for step, dwell_s in enumerate(each.dwell_s):
                if step == 0 or dwell_s is not None:
                    yield from _uneven(
                        by_class[each.id], step, each.even_within_s, timetable.cycle_s
                    )


def _uneven(trains: list[Train], step: int, within_s: int, cycle_s: int) -> Iterator[Conflict]:
    count = len(trains)
    ordered = sorted(trains, key=lambda train: train.times[step].depart_s % cycle_s)
    phases = [train.times[step].depart_s % cycle_s for train in ordered]
    phases.append(phases[0] + cycle_s)
    for rank, train in enumerate(ordered):
        apart_s = phases[rank + 1] - phases[rank]
        if abs(apart_s * count - cycle_s) >= (within_s + 1) * count:
            message = (
                f"they depart {apart_s} s apart; even spacing is {cycle_s / count:.1f} s, "
                f"to within {within_s} s"
            )
            pair = (train.id, ordered[(rank + 1) % count].id)
            call = train.times[step]
            yield Conflict(8, pair, (call.point,), call.depart_s, message)
