"""Small results with known times, so that these tests need no search."""

from dataclasses import replace
from fractions import Fraction

import capopt
from capopt.railway.checker import conflicts
from capopt.railway.timetable import Call, Timetable, Train
from capopt.results.explanation import Chain, Event, Link
from capopt.results.result import Result

SCRIPT = "</script><b>x"
FORMULA = "=1+1"


def run(instance, class_id, start_s, waits_s=None, number=1):
    """A train that keeps its running times, and stands longer only as `waits_s` says."""
    its = instance.train_class(class_id)
    calls, time_s = [], start_s
    for place, dwell_s, run_s in zip(its.route, its.dwell_s, (*its.run_s, 0), strict=True):
        point = instance.line.points[place].id
        depart_s = time_s + (dwell_s or 0) + (waits_s or {}).get(point, 0)
        calls.append(Call(point, time_s, depart_s))
        time_s = depart_s + run_s
    return Train(f"{class_id}-{number}", class_id, start_s, tuple(calls))


def checked(instance, cycle_s, trains, **more):
    timetable = Timetable(cycle_s, tuple(trains))
    assert conflicts(instance, timetable) == []
    return Result("solve", instance, "feasible", timetable, **more)


def overtaking(fast="fast", slow="slow", points=("A", "B", "C"), name="Two speeds"):
    """The slow train waits 6 minutes at the middle point while the fast one passes."""
    first, middle, last = points
    instance = capopt.load(
        {
            "name": name,
            "headway": 3,
            "points": [
                {"id": first, "km": 0},
                {"id": middle, "km": 10, "loops": 1},
                {"id": last, "km": 40},
            ],
            "trains": [{"id": fast, "run": [5, 15]}, {"id": slow, "run": [10, 20], "max_wait": 9}],
        }
    )
    trains = [run(instance, slow, 0, {middle: 360}), run(instance, fast, 480)]
    slow_leaves = Event(f"{slow}-1", first, True, 0)
    slow_arrives = Event(f"{slow}-1", middle, False, 600)
    fast_arrives = Event(f"{fast}-1", middle, False, 780)
    fast_leaves = Event(f"{fast}-1", first, True, 480)
    next_leaves = slow_leaves._replace(time_s=660)
    links = (
        Link("run", slow_leaves, slow_arrives, Fraction(600), Fraction(0)),
        Link("headway", slow_arrives, fast_arrives, Fraction(180), Fraction(0)),
        Link("run", fast_arrives, fast_leaves, Fraction(-300), Fraction(0)),
        Link("headway", fast_leaves, next_leaves, Fraction(180), Fraction(1)),
    )
    return checked(instance, 660, trains, chain=Chain(links, (first, middle)))


def hostile():
    points = ("<img src=x onerror=alert(1)>", "천안아산", "@SUM(A1)")
    return overtaking(SCRIPT, FORMULA, points, "{{ 7 * 7 }} & <i>co</i>")


def single_track():
    """No km; `up` stops at B for no time at all, and `short` runs only part of the line."""
    instance = capopt.load(
        {
            "name": "Single",
            "headway": 3,
            "tracks": 1,
            "points": [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}],
            "trains": [
                {"id": "down", "run": [10, 20], "max_wait": 5},
                {"id": "up", "from": "C", "to": "A", "run": [20, 10], "stops": {"B": 0}},
                {"id": "short", "to": "B", "run": [10]},
            ],
        }
    )
    trains = [
        run(instance, "up", 0),
        run(instance, "down", 540, {"B": 120}),
        run(instance, "short", 1900),
    ]
    return checked(instance, 2700, trains)


def gap_table(pairs=2):
    """a and b alternate, 2 and 5 minutes apart."""
    instance = capopt.load(
        {
            "name": "Gaps",
            "headways": {"a": {"a": 9, "b": 2}, "b": {"a": 5, "b": 9}},
            "trains": [{"id": "a", "count": pairs}, {"id": "b", "count": pairs}],
        }
    )
    trains = [
        Train(f"{name}-{rank + 1}", name, 420 * rank + after_s)
        for rank in range(pairs)
        for name, after_s in (("a", 0), ("b", 120))
    ]
    return checked(instance, 420 * pairs, trains)


def without_timetable(result, status="unknown"):
    return replace(result, status=status, timetable=None, chain=None)


def peak():
    """Two kept locals, at 07:10 and 08:20, and a freight that is added at 07:40 and runs slower.

    The period is two hours, so the three are stored at 01:10, 00:20 and 01:40.
    """
    instance = capopt.load(
        {
            "name": "Peak",
            "headway": 3,
            "period": 120,
            "points": [{"id": "A", "km": 0}, {"id": "B", "km": 10}, {"id": "C", "km": 30}],
            "closures": [{"from": "B", "to": "C", "between": ["08:55", "09:10"]}],
            "trains": [
                {"id": "local", "run": [8, 16], "departs": ["07:10", "08:20"], "keep_within": 2},
                {"id": "freight", "run": [10, 20], "max_slowing": 50, "max_wait": 9},
            ],
        }
    )
    calls = (Call("A", 6000, 6000), Call("B", 6600, 6600), Call("C", 8100, 8100))
    trains = [
        run(instance, "local", 1260),
        run(instance, "local", 4200, number=2),
        Train("freight-1", "freight", 6000, calls),
    ]
    return checked(instance, 7200, trains)
