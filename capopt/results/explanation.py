"""Why a cycle cannot be shorter, and why trains do not fit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

LinkKind = str
"""What a link stands for, such as "run", "headway" or "max wait". Each rule names its own."""


class Event(NamedTuple):
    """A train's arrival or departure; `point` is None in a gap table.

    `time_s` is the time in the chain's unrolled timetable: the listed time plus whole cycles.
    """

    train: str
    point: str | None
    departs: bool
    time_s: int


class Link(NamedTuple):
    """`end` comes at least `seconds` after `start`, and uses up `cycles` cycles.

    Negative seconds trace a train backwards: it cannot have left any earlier to arrive then.
    """

    kind: LinkKind
    start: Event
    end: Event
    seconds: Fraction
    cycles: Fraction


@dataclass(frozen=True)
class Chain:
    """A closed chain of links. Its seconds over its cycles, rounded up, are the cycle.

    `stretch` names the outermost points at which it passes from one train to another.
    """

    links: tuple[Link, ...]
    stretch: tuple[str, str] | None

    @property
    def seconds(self) -> Fraction:
        return sum((link.seconds for link in self.links), Fraction())

    @property
    def cycles(self) -> Fraction:
        return sum((link.cycles for link in self.links), Fraction())


class NextMinute(NamedTuple):
    """A checked timetable at the next whole minute of cycle, which waits much less."""

    cycle_s: int
    waiting_s: int


class Remedy(NamedTuple):
    """With these values of one key, as a file would have them, a timetable was found.

    `classes` has the class of each value, and is empty for a key of the whole line.
    """

    key: str
    classes: tuple[str, ...]
    values: tuple[str, ...]


@dataclass(frozen=True)
class Reason:
    """Classes that are proven not to fit even when alone, and only on `stretch`.

    `needs_s` is a cycle that all the trains together do fit, the shortest if `needs_proven`.
    `kept_s` has the kept times that are enough, for a class of which not all are needed. Any one
    of the `remedies` makes all the trains fit.
    """

    classes: tuple[str, ...]
    stretch: tuple[str, str] | None
    needs_s: int | None = None
    needs_proven: bool = False
    kept_s: Mapping[str, tuple[int, ...]] = field(default_factory=dict, hash=False)
    remedies: tuple[Remedy, ...] = ()
