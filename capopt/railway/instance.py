"""Everything that one instance file says."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from numbers import Integral
from typing import Literal

from capopt.railway.errors import InputError, suggestion
from capopt.railway.line import Closure, Line
from capopt.railway.train_class import TrainClass

LineType = Literal["mixed", "high-speed", "suburban"]


@dataclass(frozen=True)
class Project:
    """Something that could be built: at one `point`, or on the sections within a `span`."""

    id: str
    cost: Decimal
    point: int | None = None
    loops_forward: int = 0
    loops_backward: int = 0
    loop_length_m: float | None = None
    span: tuple[int, int] | None = None
    doubles: bool = False
    headway_s: int | None = None
    excludes: tuple[str, ...] = ()
    requires: tuple[str, ...] = ()
    resignals: bool = False
    """It replaces absolute block by signalling that needs only the headway."""


@dataclass(frozen=True)
class Instance:
    """A line and its trains, or a gap table if `line` is None.

    `headways_s` maps a leader's class, then a follower's, to seconds. `utilisation` is None
    where the file leaves it to the UIC 406 limit. `source` is the file, for messages.
    `station_headways_s` maps a pair of events, such as `depart-pass`, to seconds. `repeats` is
    false where the `departs` are a part cut from a longer day.
    """

    name: str
    line: Line | None
    classes: tuple[TrainClass, ...]
    headway_s: int | None = None
    headways_s: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    period_s: int = 3600
    clearing_s: int = 60
    max_overtakes: int | None = None
    line_type: LineType = "mixed"
    utilisation: float | None = None
    projects: tuple[Project, ...] = ()
    alternatives: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    source: str | None = field(default=None, compare=False)
    station_headways_s: Mapping[str, int] = field(default_factory=dict)
    closures: tuple[Closure, ...] = ()
    repeats: bool = True
    _sections_headway_s: int | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        """A copy with another `headway_s` passes it on to the sections that had the old one."""
        old_s, new_s, line = self._sections_headway_s, self.headway_s, self.line
        if line and old_s and new_s is not None and new_s != old_s:
            if new_s < 1:
                raise InputError("a line needs a headway_s above 0.", self.source)
            sections = (
                each if each.own_headway or each.headway_s != old_s
                else replace(each, headway_s=new_s)
                for each in line.sections
            )  # fmt: skip
            object.__setattr__(self, "line", replace(line, sections=tuple(sections)))
        object.__setattr__(self, "_sections_headway_s", new_s or old_s)

    @property
    def uses_clock(self) -> bool:
        """Time 0 is midnight, and the cycle is the period."""
        timed = (each.keep_within_s is not None or each.between_s for each in self.classes)
        return bool(self.closures) or any(timed)

    @property
    def counts(self) -> dict[str, int]:
        """Each class's trains in one cycle, by its id."""
        return {train_class.id: train_class.count for train_class in self.classes}

    @property
    def train_count(self) -> int:
        """All the trains of one cycle."""
        return sum(train_class.count for train_class in self.classes)

    @property
    def running(self) -> tuple[TrainClass, ...]:
        """The classes that have trains."""
        return tuple(train_class for train_class in self.classes if train_class.count)

    def train_class(self, class_id: str) -> TrainClass:
        """The class with this id."""
        for train_class in self.classes:
            if train_class.id == class_id:
                return train_class
        hint = suggestion(class_id, self.counts)
        raise InputError(f'"{class_id}" is not a train class. {hint}', self.source)

    def with_counts(self, counts: Mapping[str, int]) -> "Instance":
        """The same instance with other counts; a class that is not named keeps its own.

        A class's `max_count` rises to its new count if it was lower.
        """
        for class_id in counts.keys() - self.counts.keys():
            self.train_class(class_id)
        for class_id, count in counts.items():
            if isinstance(count, bool) or not isinstance(count, Integral) or int(count) < 0:
                message = (
                    f'the count of "{class_id}" is {count!r}, not a whole number of 0 or more.'
                )
                raise InputError(message)
        classes = (
            replace(each, count=int(counts[each.id])) if each.id in counts else each
            for each in self.classes
        )
        return replace(self, classes=tuple(classes))
