"""Today's timetable, pushed together as UIC 406 describes."""

from dataclasses import dataclass
from typing import Literal

from capopt.railway.instance import Instance
from capopt.results.answer import Answer

Direction = Literal["forward", "backward", "both"]


@dataclass(frozen=True)
class CompressedSection:
    """A part of the line on which no train joins, leaves or changes its place in the order.

    `first` and `last` are point ids, in running order, and None in a gap table. `direction` is
    "both" on single track that carries both directions. `occupancy` is `occupied_s` as a share
    of the period, and `consumption` is that share of the UIC 406 limit: above 1 is too full.
    `closed_s` is the part of `occupied_s` for which the section is closed.
    """

    first: str | None
    last: str | None
    direction: Direction
    trains: int
    occupied_s: int
    occupancy: float
    consumption: float
    banverket_ratio: float
    band: str
    closed_s: int = 0

    @property
    def name(self) -> str:
        """Its two ends."""
        return "the line" if self.first is None else f"{self.first} - {self.last}"


@dataclass(frozen=True)
class ClosePair:
    """Two of today's trains that run closer than the instance allows, where they are closest.

    A train is named by its class and the time at which it starts. `opposing` trains meet on
    single track, and `apart_s` then counts from the leader's leaving it. `rule` names what they
    break. One of the two may be a closure.
    """

    leader: str
    follower: str
    first: str | None
    last: str | None
    opposing: bool
    apart_s: int
    needs_s: int
    rule: str = ""


@dataclass(frozen=True)
class Compression(Answer):
    """`limit` is the UIC 406 limit on occupancy that applies: that of the peak, or the day's."""

    instance: Instance
    sections: tuple[CompressedSection, ...]
    peak: bool
    limit: float
    too_close: tuple[ClosePair, ...] = ()
    notes: tuple[str, ...] = ()
    question: str = "compress"

    @property
    def worst(self) -> CompressedSection | None:
        """The fullest section; the first of them, if several are as full."""
        return max(self.sections, key=lambda section: section.occupied_s, default=None)

    @property
    def headline(self) -> float | None:
        """The consumption of the worst section."""
        return None if self.worst is None else self.worst.consumption
