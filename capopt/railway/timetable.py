"""One cycle of a repeating timetable."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple


class Call(NamedTuple):
    """A train at a point. The two times are equal where it passes."""

    point: str
    arrive_s: int
    depart_s: int


@dataclass(frozen=True)
class Train:
    """`times` lists every point of the route and may run past the cycle's end."""

    id: str
    class_id: str
    start_s: int
    times: tuple[Call, ...] = ()


@dataclass(frozen=True)
class Timetable:
    """The trains of one cycle, in the order in which they start."""

    cycle_s: int
    trains: tuple[Train, ...]

    @property
    def counts(self) -> dict[str, int]:
        return dict(Counter(train.class_id for train in self.trains))
