"""The sheet on which a method's working is written down."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from capopt.formats.files.document import Where
from capopt.results.estimate import Finding, Listing, SectionCapacity, Step


def put(template: str, *numbers: float) -> str:
    """A formula with its numbers in, to enough digits for a calculator."""
    return template.format(*(f"{number:.{7 if abs(number) < 1e7 else 15}g}" for number in numbers))


def total(template: str, terms: Iterable[Sequence[float]]) -> str:
    return " + ".join(put(template, *numbers) for numbers in terms) or "0"


@dataclass
class Worksheet:
    """`where` is the part of the file being worked on, to which an error belongs."""

    steps: list[Step] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    sections: list[SectionCapacity] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    where: Where = ()

    def step(self, name: str, formula: str, value: float, unit: str = "") -> float:
        self.steps.append(Step(name, formula, value, unit))
        return value

    def find(self, key: str, name: str, *, chief: bool = False, lower: bool = False) -> None:
        """The last step is a result. The `chief` one is the headline; `lower` is better."""
        last = self.steps[-1]
        finding = Finding(key, name, last.value, last.unit, higher_is_better=not lower)
        self.findings.insert(0 if chief else len(self.findings), finding)


def trains_in(period_min: float) -> str:
    words = {60.0: "trains an hour", 1440.0: "trains a day"}
    return words.get(period_min, put("trains in {} min", period_min))
