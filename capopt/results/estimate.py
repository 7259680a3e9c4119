"""The answer to `estimate`: what the published methods say."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from capopt.railway.instance import Instance
from capopt.results.answer import Answer
from capopt.results.result import Status

Kind = Literal["bound", "estimate", "timetable"]


@dataclass(frozen=True)
class MethodRow:
    """One method's figures, for all the trains of the mix in both directions.

    No timetable carries more than a `bound`. An `estimate` may lie on either side of the optimum.
    A `timetable` row comes from the solver, and alone has a `status`. The first two rates are
    theoretical. `taken` are the inputs read from the line, and `assumed` the others.
    """

    id: str
    name: str
    kind: Kind
    trains_per_hour: float | None = None
    trains_per_day: float | None = None
    practical_per_hour: float | None = None
    practical_per_day: float | None = None
    cycle_s: float | None = None
    weakest: str | None = None
    taken: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    status: Status | None = None


class Inapplicable(NamedTuple):
    id: str
    name: str
    lacks: str


@dataclass(frozen=True)
class SectionCapacity:
    """A section's practical capacity by UIC 405.

    `trains_per_day` can pass over the section itself. `line_per_day` is what that allows the
    whole mix, which is more where some trains do not use the section. `direction` is set where
    a method file gives the directions apart.
    """

    first: str
    last: str
    first_km: float | None
    last_km: float | None
    trains_per_day: float
    line_per_day: float
    mean_headway_s: float
    direction: str | None = None

    @property
    def name(self) -> str:
        return f"{self.first} - {self.last}" + (f" ({self.direction})" if self.direction else "")


class Step(NamedTuple):
    """A line of a method's working: `formula` has the numbers put in, and comes to `value`."""

    name: str
    formula: str
    value: float
    unit: str


class Finding(NamedTuple):
    """One of a method file's results; `id` is its key in JSON."""

    id: str
    name: str
    value: float
    unit: str
    higher_is_better: bool = True


class Listing(NamedTuple):
    """A table of a method file's results, such as the dwell at each station."""

    id: str
    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str | float | None, ...], ...]


@dataclass(frozen=True)
class Estimate(Answer):
    """The methods on an `instance`, or one `method` worked through from a method file.

    An instance has `methods` and `inapplicable`. A method file has `findings`, the chief one
    first, with their `working` and `listings`. Either may have `sections`, in line order.
    `data_files` are those that a method file names, such as its observed dwells.
    """

    name: str
    instance: Instance | None = None
    method: str | None = None
    methods: tuple[MethodRow, ...] = ()
    inapplicable: tuple[Inapplicable, ...] = ()
    sections: tuple[SectionCapacity, ...] = ()
    findings: tuple[Finding, ...] = ()
    working: tuple[Step, ...] = ()
    listings: tuple[Listing, ...] = ()
    notes: tuple[str, ...] = ()
    data_files: tuple[Path, ...] = ()
    compared: bool = False
    interrupted: bool = False
    question: Literal["estimate"] = "estimate"

    @property
    def results(self) -> dict[str, float]:
        """A method file's findings, by id."""
        return {finding.id: finding.value for finding in self.findings}

    def row(self, method_id: str) -> MethodRow | None:
        """A method's figures on the instance, or None if it does not apply."""
        return next((row for row in self.methods if row.id == method_id), None)

    @property
    def weakest(self) -> SectionCapacity | None:
        """The section that allows the line the fewest trains."""
        return min(self.sections, key=lambda section: section.line_per_day, default=None)

    @property
    def headline(self) -> float | None:
        """A method file's chief result; for an instance, practical trains a day by UIC 405."""
        if self.findings:
            return self.findings[0].value
        row = self.row("uic405")
        return None if row is None else row.practical_per_day

    @property
    def higher_is_better(self) -> bool:
        """Which way `headline` improves."""
        return self.findings[0].higher_is_better if self.findings else True
