"""Why a cycle cannot be shorter, and why trains do not fit."""

from dataclasses import dataclass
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


@dataclass(frozen=True)
class Reason:
    """Classes that are proven not to fit even when alone, and only on `stretch`.

    `needs_s` is a cycle that all the trains together do fit, the shortest if `needs_proven`.
    """

    classes: tuple[str, ...]
    stretch: tuple[str, str] | None
    needs_s: int | None = None
    needs_proven: bool = False
