"""Timetables in which every separation between two trains has the same buffer."""

from dataclasses import replace

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget
from capopt.solvers.choice import solver_named
from capopt.solvers.outcome import NO_LIMIT_S, Outcome
from capopt.solvers.shortest import shortest_cycle
from capopt.solvers.waiting import least_waiting

_FIRST_BUFFER_S = 60
_CLOSE_ENOUGH = 0.03


def buffered(instance: Instance, buffer_s: int) -> Instance:
    """Every headway, gap and clearing time that much longer."""
    longer = replace(
        instance,
        headways_s={
            leader: {follower: seconds + buffer_s for follower, seconds in row.items()}
            for leader, row in instance.headways_s.items()
        },
        station_headways_s={key: s + buffer_s for key, s in instance.station_headways_s.items()},
    )
    if (line := instance.line) is None:
        usual_s = instance.headway_s
        return replace(longer, headway_s=None if usual_s is None else usual_s + buffer_s)
    sections = tuple(replace(each, headway_s=each.headway_s + buffer_s) for each in line.sections)
    clearing_s = instance.clearing_s + buffer_s
    return replace(longer, line=replace(line, sections=sections), clearing_s=clearing_s)


def with_buffer(instance: Instance, buffer_s: int, cycle_s: int | None, budget: Budget) -> Outcome:
    """The shortest cycle found, or else the one asked for, and no needless waiting."""
    longer = buffered(instance, buffer_s)
    outcome = shortest_cycle(
        longer,
        solver_named("auto", budget.deterministic),
        budget.slice(0.9).quiet(),
        least_s=cycle_s or 1,
        most_s=cycle_s or NO_LIMIT_S,
    )
    if outcome.timetable:
        outcome.timetable, _ = least_waiting(longer, outcome.timetable, (), budget, search=False)
    return outcome


def widest(instance: Instance, timetable: Timetable, budget: Budget) -> list[Timetable]:
    """`timetable`, then others of its cycle with ever larger buffers, as far as any is found."""
    found, cycle_s = [timetable], timetable.cycle_s
    fits_s, fails_s = 0, cycle_s
    while fails_s - fits_s > max(_CLOSE_ENOUGH * fits_s * bool(instance.line), 1):
        if budget.spent:
            break
        buffer_s = min(max(2 * fits_s, _FIRST_BUFFER_S), (fits_s + fails_s) // 2)
        budget.report("spreading buffers")
        if wider := with_buffer(instance, buffer_s, cycle_s, budget.slice(0.25)).timetable:
            fits_s = buffer_s
            found.append(wider)
        else:
            fails_s = buffer_s
    return found
