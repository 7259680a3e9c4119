"""What every kind of timetable is read into."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from capopt.formats.files.text import tidy
from capopt.results.imported import ListedBlock

NO_TIME = -1
MAX_UNPACKED_BYTES = 4 * 2**30
MAX_STOP_TIMES = 20_000_000


class Choice(NamedTuple):
    """Which part of a source to read. `stops` helps to find the sheet if none is named."""

    day: date | None = None
    routes: Sequence[str] = ()
    sheet: str | None = None
    blocks: Sequence[int] = ()
    trains_in: str | None = None
    stops: Sequence[str] = ()
    by_time_of_day: bool = False


class Position(NamedTuple):
    latitude: float
    longitude: float


@dataclass(frozen=True)
class Station:
    """`aliases` are its other names, and the ids of the stops that it stands for."""

    id: str
    name: str
    aliases: tuple[str, ...] = ()
    position: Position | None = None

    @property
    def ids(self) -> tuple[str, ...]:
        return (self.id, *self.aliases)


@dataclass(frozen=True, slots=True)
class Trip:
    """A run over `stations`, with times from the day's midnight or NO_TIME where none is given.

    `kind` is the name that its class will have. `passes` holds the steps at which the time is
    a passing time. With `shifts_s` it runs once for each of them, that much later than listed.
    """

    id: str
    kind: str
    stations: tuple[str, ...]
    arrive_s: Sequence[int]
    depart_s: Sequence[int]
    passes: Sequence[int] = ()
    shifts_s: Sequence[range] = ()
    is_bus: bool = False
    headway_s: int | None = None

    @property
    def count(self) -> int:
        return sum(map(len, self.shifts_s)) or 1

    def each_shift_s(self) -> Iterator[int]:
        for shifts_s in self.shifts_s or [range(1)]:
            yield from shifts_s


class Distances(NamedTuple):
    """`basis` says where the km come from; `assumed` that the source does not state them."""

    km: Sequence[float]
    basis: str
    assumed: bool = False


@dataclass
class Source:
    """The trains of one day.

    `orders` holds each table's stations as it lists them, with their km where it has any.
    `measure` gives the km of stations along a line. `repeats` says that the timetable is
    periodic, and `keeps_kinds` that it names classes, which then stay apart. With
    `lists_passes`, a trip lists every station on its way, so one that skips some runs elsewhere.
    """

    file: str
    stations: dict[str, Station]
    trips: list[Trip]
    measure: Callable[[Sequence[str]], Distances | None] = lambda stations: None
    day: date | None = None
    sheet: str | None = None
    blocks: Sequence[ListedBlock] = ()
    orders: Sequence[dict[str, float | None]] = ()
    repeats: bool = False
    lists_passes: bool = False
    keeps_kinds: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def folded(name: str) -> str:
    """What two spellings of a name share, whatever their letter case and spacing."""
    return "".join(unicodedata.normalize("NFKC", tidy(name)).casefold().split())
