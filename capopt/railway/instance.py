"""Everything that one instance file says."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal

from capopt.railway.errors import InputError, suggestion
from capopt.railway.line import Line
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


@dataclass(frozen=True)
class Instance:
    """A line and its trains, or a gap table if `line` is None.

    `headways_s` maps a leader's class, then a follower's, to seconds. `utilisation` is None
    where the file leaves it to the UIC 406 limit. `source` is the file, for messages.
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

    @property
    def counts(self) -> dict[str, int]:
        return {train_class.id: train_class.count for train_class in self.classes}

    @property
    def train_count(self) -> int:
        return sum(train_class.count for train_class in self.classes)

    @property
    def running(self) -> tuple[TrainClass, ...]:
        """The classes that have trains."""
        return tuple(train_class for train_class in self.classes if train_class.count)

    def train_class(self, class_id: str) -> TrainClass:
        for train_class in self.classes:
            if train_class.id == class_id:
                return train_class
        hint = suggestion(class_id, self.counts)
        raise InputError(f'"{class_id}" is not a train class. {hint}', self.source)

    def with_counts(self, counts: Mapping[str, int]) -> "Instance":
        """The same instance with other counts; a class that is not named keeps its own."""
        for class_id in counts.keys() - self.counts.keys():
            self.train_class(class_id)
        classes = (replace(each, count=counts.get(each.id, each.count)) for each in self.classes)
        return replace(self, classes=tuple(classes))
