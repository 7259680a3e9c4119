"""The answer to `verify`."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from capopt.railway.checker import Conflict, conflicts_and_warnings
from capopt.railway.durations import DAY_S
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.railway.today import today_instance, today_timetable
from capopt.results.answer import Answer

_CLOCK_RULE = 13
_TODAY = "today's trains"


@dataclass(frozen=True)
class Checked:
    """One timetable of a result, with the instance as its options changed it."""

    label: str
    instance: Instance
    timetable: Timetable
    conflicts: tuple[Conflict, ...]

    @cached_property
    def breaches(self) -> tuple[Conflict, ...]:
        """Where fixed trains alone break a rule, which is only a warning."""
        if all(each.keep_within_s != 0 for each in self.instance.classes):
            return ()
        found = conflicts_and_warnings(self.instance, self.timetable)[1]
        if not (found and self.label == _TODAY and self.instance.period_s < DAY_S):
            return tuple(found)
        # A peak cut from a day meets its own next copy, which no real train does.
        last_s = max(time_s for each in self.instance.classes for time_s in each.departs_s)
        once = replace(self.instance, period_s=last_s + 2 * DAY_S, closures=())
        real = conflicts_and_warnings(once, today_timetable(once))[1]
        known = {(each.rule, each.trains, each.points) for each in real}
        breaches = []
        for each in found:
            if each.rule == _CLOCK_RULE or (each.rule, each.trains, each.points) in known:
                breaches.append(each)
            elif self.instance.repeats:
                message = f"{each.message}, but only as the period repeats"
                breaches.append(replace(each, message=message))
        return tuple(breaches)


@dataclass(frozen=True)
class Verification(Answer):
    """`checked` is empty where only the instance was checked; an `invest` result has many."""

    instance: Instance
    checked: tuple[Checked, ...] = ()
    warnings: tuple[str, ...] = ()
    question: str = field(default="verify", init=False)

    @property
    def conflicts(self) -> tuple[Conflict, ...]:
        """Those of all the timetables."""
        return tuple(conflict for each in self.checked for conflict in each.conflicts)

    @cached_property
    def today(self) -> Checked | None:
        """The trains of the `departs`, where only an instance was checked."""
        instance = self.instance
        if self.checked or not (instance.line and any(e.departs_s for e in instance.classes)):
            return None
        return Checked(_TODAY, today_instance(instance), today_timetable(instance), ())

    @property
    def breaches(self) -> tuple[Conflict, ...]:
        """The conflicts among today's own trains, which leave it valid."""
        checked = [self.today] if self.today else self.checked
        return tuple(dict.fromkeys(breach for each in checked for breach in each.breaches))

    @property
    def timetables(self) -> int:
        """How many were checked."""
        return len(self.checked)

    @property
    def valid(self) -> bool:
        """No timetable has a conflict."""
        return not self.conflicts
