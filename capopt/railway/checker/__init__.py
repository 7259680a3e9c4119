"""The second, independent statement of the rules: each rule's `check` module, run in turn.

It reads only the fields of the instance and the timetable, and shares no code with the solvers.
"""

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.gaps import gap_conflicts
from capopt.railway.checker.movements import Movements
from capopt.railway.checker.roster import roster_conflicts, route_conflicts
from capopt.railway.instance import Instance
from capopt.railway.rulebook import from_each_rule
from capopt.railway.timetable import Timetable

__all__ = ["Conflict", "conflicts", "conflicts_and_warnings"]


def conflicts(instance: Instance, timetable: Timetable) -> list[Conflict]:
    """Every way in which the timetable breaks a rule; empty if it is valid."""
    return conflicts_and_warnings(instance, timetable)[0]


def conflicts_and_warnings(
    instance: Instance, timetable: Timetable
) -> tuple[list[Conflict], list[Conflict]]:
    """The conflicts, then the breaches in which every train is fixed, which are only warnings."""
    # The rules can only be read off trains of known classes that follow their routes.
    if unreadable := list(route_conflicts(instance, timetable)):
        return unreadable, []
    found, warnings = list(roster_conflicts(instance, timetable)), list[Conflict]()
    if instance.line is None:
        found += gap_conflicts(instance, timetable)
    else:
        movements = Movements(instance, timetable)
        for check in from_each_rule("check", "check"):
            for breach in check(movements):
                excused = breach.trains and movements.fixed.issuperset(breach.trains)
                (warnings if excused else found).append(breach)
    return sorted(found, key=lambda conflict: conflict.rule), warnings
