"""The second, independent statement of the rules.

It reads only the fields of the instance and the timetable, and shares no code with the solvers.
"""

from collections.abc import Sequence

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.gaps import gap_conflicts
from capopt.railway.checker.journeys import journey_conflicts, spacing_conflicts
from capopt.railway.checker.roster import roster_conflicts, route_conflicts
from capopt.railway.checker.sections import section_conflicts
from capopt.railway.checker.stations import station_conflicts
from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.timetable import Timetable

__all__ = ["Conflict", "conflicts"]

_CALLS_WORTH_SCREENING = 20_000


def conflicts(instance: Instance, timetable: Timetable) -> list[Conflict]:
    """Every way in which the timetable breaks a rule; empty if it is valid."""
    # The rules can only be read off trains of known classes that follow their routes.
    if unreadable := list(route_conflicts(instance, timetable)):
        return unreadable
    found = list(roster_conflicts(instance, timetable))
    if instance.line is None:
        found += gap_conflicts(instance, timetable)
    else:
        found += journey_conflicts(instance, instance.line, timetable)
        sections, points = _places(instance, instance.line, timetable)
        found += section_conflicts(instance, instance.line, timetable, sections)
        found += station_conflicts(instance, instance.line, timetable, points)
        found += spacing_conflicts(instance, timetable)
    return sorted(found, key=lambda conflict: conflict.rule)


def _places(
    instance: Instance, line: Line, timetable: Timetable
) -> tuple[Sequence[int], Sequence[int]]:
    if len(timetable.trains) * len(line.points) < _CALLS_WORTH_SCREENING:
        return range(len(line.sections)), range(1, len(line.sections))
    from capopt.railway.checker.screening import close_places

    return close_places(instance, line, timetable)
