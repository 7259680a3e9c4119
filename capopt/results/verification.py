"""The answer to `verify`."""

from dataclasses import dataclass, field

from capopt.railway.checker import Conflict
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.results.answer import Answer


@dataclass(frozen=True)
class Checked:
    """One timetable of a result, with the instance as its options changed it."""

    label: str
    instance: Instance
    timetable: Timetable
    conflicts: tuple[Conflict, ...]


@dataclass(frozen=True)
class Verification(Answer):
    """`checked` is empty where only the instance was checked; an `invest` result has many."""

    instance: Instance
    checked: tuple[Checked, ...] = ()
    warnings: tuple[str, ...] = ()
    question: str = field(default="verify", init=False)

    @property
    def conflicts(self) -> tuple[Conflict, ...]:
        return tuple(conflict for each in self.checked for conflict in each.conflicts)

    @property
    def timetables(self) -> int:
        return len(self.checked)

    @property
    def valid(self) -> bool:
        return not self.conflicts
