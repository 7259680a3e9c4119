"""What every kind of timetable is read into: trips, each a train's calls at stations."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from capopt.formats.files.encodings import Hint
from capopt.formats.files.text import tidy
from capopt.railway.errors import listing
from capopt.results.imported import Assumption, ListedBlock

NO_TIME = -1
MAX_UNPACKED_BYTES = 4 * 2**30
MAX_STOP_TIMES = 20_000_000

# A long-distance train may be under way three days after it set out.
_DAYS_AROUND = range(-3, 2)


class Selection(NamedTuple):
    """Which part of a source to read.

    `stops` are the names that the user typed, which help to find the sheet, the layout and the
    encoding. `by_time_of_day` asks for certain hours. `tell` hears how far the reading is.
    """

    day: date | None = None
    routes: Sequence[str] = ()
    sheets: Sequence[str] = ()
    blocks: Sequence[int] = ()
    trains_in: str | None = None
    encoding: str | None = None
    stops: Sequence[str] = ()
    by_time_of_day: bool = False
    tell: Callable[[str], None] = lambda stage: None

    @property
    def hint(self) -> Hint:
        return Hint(self.encoding, self.stops)

    def days(self, day: date, runs_on: Callable[[date], bool]) -> tuple[int, ...]:
        """A trip's `days`. Certain hours of a day also have the night trains of its neighbours."""
        near = self.by_time_of_day and date.min.year < day.year < date.max.year
        return tuple(n for n in (_DAYS_AROUND if near else [0]) if runs_on(day + timedelta(n)))


class Coordinates(NamedTuple):
    latitude: float
    longitude: float


@dataclass(frozen=True)
class Station:
    """`aliases` are its other names, and the ids of the stops that it stands for."""

    id: str
    name: str
    aliases: tuple[str, ...] = ()
    position: Coordinates | None = None

    @property
    def ids(self) -> tuple[str, ...]:
        return (self.id, *self.aliases)


@dataclass(frozen=True, slots=True)
class Trip:
    """A run over `stations`, with times from its day's midnight or NO_TIME where none is given.

    `kind` is the name that its class will have. `passes` holds the steps at which it does not
    stop. With `shifts_s` it runs once for each of them, that much later than listed. `days` are
    those on which it runs, counted from the source's, or None for every day. `mode` is what the
    source calls it, such as bus or tram. `guessed` names the keys, `run` or `departs`, that the
    source itself gives only roughly.
    """

    id: str
    kind: str
    stations: tuple[str, ...]
    arrive_s: Sequence[int]
    depart_s: Sequence[int]
    passes: Sequence[int] = ()
    shifts_s: Sequence[range] = ()
    days: tuple[int, ...] | None = None
    mode: str = "train"
    headway_s: int | None = None
    guessed: tuple[str, ...] = ()

    @property
    def on_rails(self) -> bool:
        return self.mode in ("train", "tram", "metro")

    @property
    def count(self) -> int:
        """The trains that it stands for on the source's day."""
        return (self.days is None or 0 in self.days) * (sum(map(len, self.shifts_s)) or 1)

    def each_shift_s(self) -> Iterator[int]:
        for shifts_s in self.shifts_s or [range(1)]:
            yield from shifts_s


class Distances(NamedTuple):
    """`basis` says where the km come from; `assumed` that the source does not state them."""

    km: Sequence[float]
    basis: str
    assumed: bool = False


Order = dict[str, float | None]
"""Stations as a table or a line lists them, with their km where it has any."""
Hop = tuple[str, str]


@dataclass
class Source:
    """The trains of one day.

    `lines` are the source's own lines, where it describes them, and `orders` its tables'
    stations, among which branches may stand. `measure` gives the km of stations along a line.
    `single_track` holds such sections, both ways round, and `closures` the times at which a
    section is closed in one direction. `has_ids` says that stations have ids beside their names,
    `has_routes` that --route can choose among the trips, `has_km` that some stations have km or
    positions, `repeats` that the timetable is periodic, and `keeps_kinds` that it names classes,
    which then stay apart. With `lists_passes`, a trip lists every station on its way, so one that
    skips some runs elsewhere. `faults` are places in the file that could not be read, and were
    passed over.
    """

    file: str
    stations: dict[str, Station]
    trips: list[Trip]
    measure: Callable[[Sequence[str]], Distances | None] = lambda stations: None
    day: date | None = None
    sheet: str | None = None
    blocks: Sequence[ListedBlock] = ()
    lines: Sequence[Order] = ()
    orders: Sequence[Order] = ()
    single_track: set[Hop] = field(default_factory=set)
    closures: Mapping[Hop, set[tuple[int, int]]] = field(default_factory=dict)
    has_ids: bool = True
    has_routes: bool = False
    has_km: bool = False
    repeats: bool = False
    lists_passes: bool = False
    keeps_kinds: bool = False
    assumptions: list[Assumption] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def leave_out(self, trains: Iterable[str], reason: str) -> None:
        """Warns of these trains, if there are any."""
        if names := list(dict.fromkeys(trains)):
            self.warnings.append(f"left out, as {reason}: {listing(names)}.")


def measure_on(orders: Sequence[Order], basis: str, line: Sequence[str]) -> Distances | None:
    """The km of the first order that has them for the whole line."""
    for order in orders:
        km = [known for key in line if (known := order.get(key)) is not None]
        if len(km) == len(line) and km[0] != km[-1] and km in (sorted(km), sorted(km)[::-1]):
            return Distances(km, basis)
    return None


@lru_cache(maxsize=65536)
def folded(name: str) -> str:
    """What two spellings of a name share, whatever their letter case and spacing."""
    return "".join(unicodedata.normalize("NFKC", tidy(name)).casefold().split())


def bare(name: str) -> str:
    """Also without accents or punctuation, as typed on a foreign keyboard."""
    letters = unicodedata.normalize("NFKD", folded(name).replace("ł", "l").replace("ø", "o"))
    return "".join(filter(str.isalnum, letters)) or name
