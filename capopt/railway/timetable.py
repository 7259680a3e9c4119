"""One cycle of a repeating timetable."""

from collections import Counter
from collections.abc import Collection, Sequence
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
        """Each class's trains, by its id."""
        return dict(Counter(train.class_id for train in self.trains))


def train_ids(class_ids: Sequence[str], all_class_ids: Collection[str]) -> list[str]:
    """Each train's class and number, as in `fast-2`. Where that is the name of a class, all
    trains take another mark between the two, as in `fast#2`."""
    numbers: Counter[str] = Counter()
    numbered = []
    for class_id in class_ids:
        numbers[class_id] += 1
        numbered.append((class_id, numbers[class_id]))
    mark = "-"
    while any(f"{class_id}{mark}{number}" in all_class_ids for class_id, number in numbered):
        mark = mark.strip("-") + "#"
    return [f"{class_id}{mark}{number}" for class_id, number in numbered]
