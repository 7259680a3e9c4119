"""A timetable carried over to the same line with new points, or without some."""

from dataclasses import replace
from itertools import accumulate, pairwise

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.timetable import Call, Timetable, Train
from capopt.railway.train_class import TrainClass


def transferred(timetable: Timetable, problem: Instance) -> Timetable:
    """Trains keep their times, and pass any new point. Only the checker can say if that runs."""
    assert problem.line is not None
    classes = {each.id: each for each in problem.classes}
    trains = (_train(train, classes[train.class_id], problem.line) for train in timetable.trains)
    return replace(timetable, trains=tuple(trains))


def _train(train: Train, each: TrainClass, line: Line) -> Train:
    names = [line.points[place].id for place in each.route]
    calls = {call.point: call for call in train.times}
    known = [step for step, name in enumerate(names) if name in calls]

    def halts(step: int) -> bool:
        call = calls[names[step]]
        return call.depart_s > call.arrive_s and each.dwell_s[step] is None

    for first, last in pairwise(known):
        left_s = calls[names[first]].depart_s + each.start_loss_s * halts(first)
        due_s = calls[names[last]].arrive_s - each.brake_loss_s * halts(last)
        least_s = list(accumulate(each.run_s[first:last]))
        most_s = list(accumulate((each.max_run_s or each.run_s)[first:last]))
        # A train that runs slower spreads the extra time as its class's limits are spread.
        slower = (due_s - left_s - least_s[-1]) / (most_s[-1] - least_s[-1] or 1)
        for name, low_s, high_s in zip(names[first + 1 : last], least_s, most_s, strict=False):
            time_s = left_s + low_s + round(slower * (high_s - low_s))
            calls[name] = Call(name, time_s, time_s)
    return replace(train, times=tuple(calls[name] for name in names))
