"""An instance made from a real timetable, and what a timetable holds."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.train_class import TrainClass
from capopt.results.answer import Answer


class Assumption(NamedTuple):
    """A value of the instance that the timetable does not give. `key` is its key in the file."""

    key: str
    text: str


@dataclass(frozen=True)
class Imported(Answer):
    """`text` is the instance as YAML, with a comment on each assumed value.

    `day` and `sheet` are those that were read, and `written` the files that were made.
    """

    instance: Instance
    text: str
    source: str
    day: date | None
    sheet: str | None
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]
    written: tuple[str, ...] = ()
    question: str = "import"

    @property
    def points(self) -> list[str]:
        """The ids of the line's points, in order."""
        return [point.id for point in self.instance.line.points] if self.instance.line else []

    @property
    def classes(self) -> tuple[TrainClass, ...]:
        """The train classes that were made."""
        return self.instance.classes


class ListedStop(NamedTuple):
    id: str
    name: str
    trains: int


class ListedRoute(NamedTuple):
    """Trains of one name; `first` and `last` are the ends of its longest run."""

    name: str
    first: str
    last: str
    trains: int
    is_bus: bool


class ListedBlock(NamedTuple):
    """One table on a sheet, and the range of `cells` that holds its times."""

    sheet: str
    number: int
    cells: str
    first: str
    last: str
    trains: int


@dataclass(frozen=True)
class Contents(Answer):
    """The stops and routes are those of the `day` or `sheet`; the blocks are of every sheet."""

    source: str
    day: date | None
    sheet: str | None
    stops: tuple[ListedStop, ...]
    routes: tuple[ListedRoute, ...]
    blocks: tuple[ListedBlock, ...]
    notes: tuple[str, ...]
    question: str = "import"
