"""The options of a batch: its own, and every option of every question that it can ask."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from capopt.questions import batch_questions
from capopt.questions.options import SEARCH, Option, Question
from capopt.railway.errors import InputError, listing, suggestion

_OWN = (
    Option("out", "--out", "DIR", "Where the results and summary.csv go.", Path, ...),
    Option("question", "--question", "NAME", f"{listing(batch_questions(), 20)}.", str, "solve"),
    replace(SEARCH[0], help="Wall clock for each instance."),
    Option("jobs", "--jobs", "N", "Instances at once.  [default: one a core]", int),
    replace(SEARCH[1], help="Cores for each.  [default: cores / jobs]"),
    *SEARCH[2:],
    Option("baseline", "--baseline", "SUMMARY.csv", "Fail on an answer worse than here.", Path),
    Option("tolerance_percent", "--tolerance", "PERCENT",
           "How much worse an unproven answer may be.", float, 0),
    Option("max_slowdown", "--max-slowdown", "FACTOR", "Fail a run this many times slower.", float),
    Option("junit", "--junit", "FILE", "Write JUnit XML.", Path),
    Option("scheduler", "--scheduler", "ADDRESS", "Run on this Dask cluster."),
)  # fmt: skip


def _takers() -> dict[str, dict[str, Option]]:
    """For each argument, the questions that take it."""
    takers: dict[str, dict[str, Option]] = {}
    for question in batch_questions().values():
        for option in question.options:
            if option.flag and option not in SEARCH:
                takers.setdefault(option.argument, {})[question.name] = option
    return takers


def _passed_on(takers: Mapping[str, Option]) -> Option:
    option = next(iter(takers.values()))
    default = False if option.typed is bool else None
    return replace(option, help=f"As for {listing(takers)}.", default=default)


def question_options(question: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """What changes the question from its defaults, in one spelling, as a result's key needs."""
    if question not in (known := batch_questions()):
        raise InputError(f'a batch cannot ask "{question}". {suggestion(question, known)}')
    takers, options = _takers(), {}
    for name, value in given.items():
        if name not in takers:
            raise TypeError(f'batch() has no argument "{name}". {suggestion(name, takers)}')
        option = takers[name].get(question) or next(iter(takers[name].values()))
        if (value := _spelt(option, value)) in (None, [], option.default):
            continue
        if question not in takers[name]:
            others = listing(takers[name])
            raise InputError(f"{option.flag} is for {others}, not {question}. Set --question.")
        options[name] = value
    for option in known[question].options:
        if option.default is ... and option.argument not in options:
            raise InputError(f"{question} needs {option.flag}. Give it.")
    return options


def _spelt(option: Option, value: Any) -> Any:
    if isinstance(value, str):
        value = [value] if option.ids else value
    elif isinstance(value, Iterable) and not isinstance(value, Mapping):
        value = list(value)
    try:
        return option.check(value) if option.check and value is not None else value
    except ValueError as error:
        raise InputError(f"{option.flag}: {error}") from None


QUESTION = Question(
    "batch",
    "Solve many instances, and compare them with a baseline.\n\n"
    "The same command, run again, goes on where it stopped and solves only what changed.",
    (*_OWN, *map(_passed_on, _takers().values())),
    source=Option("source", "", "PATH...", "Instance files, and folders of them.", list[Path], ...),
)
