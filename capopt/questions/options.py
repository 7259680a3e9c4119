"""How a question states its options, and those that several questions share."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from capopt.railway.durations import parse_duration
from capopt.railway.instance import Instance
from capopt.results.answer import Answer

Stored = Mapping[str, Any]
"""A result as its JSON has it."""


@dataclass(frozen=True)
class Option:
    """An `argument` of a question's Python function, and its `flag` on the command line.

    With no flag it is positional. `typed` is its type as Typer knows it, and a default of `...`
    makes it required. `read` turns what was typed into the argument. `check` lets a batch refuse
    a bad argument once, and gives it one spelling. Both raise ValueError. `ids` marks a list
    with commas between the ids, and gives those of an instance, which may hold commas themselves.
    """

    argument: str
    flag: str
    metavar: str
    help: str
    typed: Any = str
    default: Any = None
    read: Callable[[Any], Any] | None = None
    check: Callable[[Any], Any] | None = None
    ids: Callable[[Instance], Collection[str]] | None = None


def switch(argument: str, flag: str, help: str) -> Option:
    return Option(argument, flag, "", help, bool, False)


def duration(argument: str, flag: str, help: str) -> Option:
    """The colon form is refused, as it is for `period`: 1:00 could be an hour or a minute."""
    return Option(argument, flag, "MINUTES", help, read=partial(parse_duration, colon=False))


def choice(argument: str, flag: str, choices: str, help: str, default: str | None) -> Option:
    """`choices` have bars between them."""

    def check(value: str) -> str:
        if value not in choices.split("|"):
            raise ValueError(f'"{value}" is no {argument}. Choose {choices.replace("|", " or ")}.')
        return value

    return Option(argument, flag, choices, help, default=default, check=check)


def class_ids(instance: Instance) -> Collection[str]:
    return instance.counts


FILE = Option("source", "", "FILE", "The instance: YAML, JSON or TSPLIB.", Path, ...)
SEARCH = (
    Option("time_limit_s", "--time-limit", "SECONDS", "Wall clock for the command.", float, 60),
    Option("workers", "--workers", "N", "Cores to search on.  [default: all]", int),
    Option("seed", "--seed", "N", "Seed of the search.", int, 0),
    switch("deterministic", "--deterministic", "Limit work, not time: one answer on every run."),
)  # fmt: skip
SOLVER = Option(
    "solver", "--solver", "NAME",
    "auto, cpsat, mip, greedy, or mip:NAME for any solver that PuLP knows.", default="auto",
)  # fmt: skip
BUILD = Option(
    "build", "--build", "A,B,...", "Carry out these projects first.", list[str],
    ids=lambda instance: [project.id for project in instance.projects],
)  # fmt: skip
GROW = Option(
    "grow", "--grow", "CLASS", "Let this class grow without limit. Repeatable.", list[str],
    check=lambda classes: sorted(set(classes)), ids=class_ids,
)  # fmt: skip
KEEP = duration("keep_s", "--keep", "Today's trains keep their departs to within this.")


@dataclass(frozen=True)
class Question:
    """A command that calls `function`, by default the public one of the same name.

    The function gets the instance, or just its path without `loads`, and then the `options` that
    have a value. With SEARCH among them, or `shows_progress`, it also gets `on_progress`, whose
    figures are cycles if `seeks_cycle`.
    `reports` adds -o, `rolls_out` --roll-out, and `has_model` lets -o write the MIP.
    `summary` gives the figures of its row in a batch; with none, a batch cannot ask it.
    """

    name: str
    help: str
    options: tuple[Option, ...] = ()
    source: Option = FILE
    function: Callable[..., Answer] | None = None
    loads: bool = True
    seeks_cycle: bool = True
    shows_progress: bool = False
    reports: bool = True
    rolls_out: bool = False
    has_model: bool = False
    summary: Callable[[Stored], dict[str, Any]] | None = None

    @property
    def searches(self) -> bool:
        return SEARCH[0] in self.options


def search_summary(stored: Stored) -> dict[str, Any]:
    """The keys are those of a `SummaryRow`."""
    row = {key: stored.get(key) for key in ("status", "cycle_s", "bound_s", "value", "value_bound")}
    if stored["options"].get("objective") == "waiting":
        return row | {"measure": "least waiting", "value": stored.get("waiting_s")}
    return row | {"measure": "most cycle" if stored["options"].get("worst") else ""}


def formula_summary(stored: Stored) -> dict[str, Any]:
    """A figure that needs no proof, and that the gate expects to stay as it is."""
    return {"status": "computed", "value": stored["headline"]}
