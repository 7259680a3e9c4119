"""Less waiting: lift out one train at a time, and give it a path that waits less."""

from contextlib import suppress

from capopt.railway.timetable import Call, Timetable
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.placing import assemble, paths_of
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.heuristics.insertion import earliest_times
from capopt.solvers.heuristics.occupancy import Occupancy

_Run = tuple[Path, tuple[Call, ...]]
_FINEST_S = 60


def repathed(traffic: Traffic, timetable: Timetable, budget: Budget) -> Timetable:
    """Until no train gains, or the time is up."""
    if not traffic.allows(Premise.PATHING | Premise.CLASS_SYMMETRY):
        return timetable
    paths = paths_of(traffic, timetable)
    runs = [(path, train.times) for path, train in zip(paths, timetable.trains, strict=True)]
    with suppress(OutOfTimeError):
        gained = True
        while gained:
            gained = False
            for number in sorted(range(len(runs)), key=lambda n: -_waits_s(runs[n])):
                if better := _better(traffic, timetable.cycle_s, runs, number, budget):
                    runs[number], gained = better, True
    return assemble(traffic, timetable.cycle_s, ((p.train_class.id, calls) for p, calls in runs))


def _waits_s(run: _Run) -> int:
    path, calls = run
    return calls[-1].arrive_s - calls[0].depart_s - path.train_class.journey_s


def _better(
    traffic: Traffic, cycle_s: int, runs: list[_Run], number: int, budget: Budget
) -> _Run | None:
    path, fails_s, best = runs[number][0], -1, None
    if not (waits_s := _waits_s(runs[number])) or path.leeway.even_within_s is not None:
        return None
    occupancy = Occupancy(traffic, cycle_s)
    for other in sorted(
        runs[:number] + runs[number + 1 :], key=lambda run: not run[0].leeway.fixed
    ):
        occupancy.place(*other)
    first_s, last_s = path.leeway.window_s or (0, cycle_s - 1)
    most_s = max(waits_s - _FINEST_S, 0)
    while most_s > fails_s and not occupancy.overfilled:
        if times := earliest_times(occupancy, path, first_s, last_s, most_s, budget):
            best = path, path.calls(times)
            waits_s = _waits_s(best)
        else:
            fails_s = most_s
        most_s = min((fails_s + waits_s) // 2, max(waits_s - _FINEST_S, 0), waits_s - 1)
    return best
