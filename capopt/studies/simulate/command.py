from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from capopt.questions import options
from capopt.questions.options import Option, Question, Stored, choice, duration
from capopt.railway.durations import parse_duration, parse_number


def _late(texts: Iterable[str]) -> dict[str, int]:
    late: dict[str, int] = {}
    for text in texts:
        train, equals, minutes = text.rpartition("=")
        if not (equals and train.strip()):
            raise ValueError(f'"{text}" is not TRAIN=MINUTES. Write, say, express-1=7.')
        if train.strip() in late:
            raise ValueError(f'"{train.strip()}" is named twice. Give each train one delay.')
        late[train.strip()] = parse_duration(minutes)
    return late


def _percent(text: str) -> float:
    return float(parse_number(text.strip().removesuffix("%")))


def _summary(stored: Stored) -> dict[str, Any]:
    asked: Mapping[str, Any] = stored["options"]
    row = {"status": stored["status"], "cycle_s": stored["cycle_s"]}
    if "target_percent" in asked:
        return row
    if "late" in asked:
        return row | {"measure": "least exit delay", "value": stored["total_exit_delay_s"]}
    share = {"value": stored["punctuality"], "value_ci": stored["punctuality_ci"]}
    return row | {"measure": "most punctuality"} | share


_DISPATCH = "Let a dispatcher move crossings and overtakes, or keep the planned order."
_DELAYS = (
    "Assume the late starts of long-distance, regional, suburban or freight trains, or none: for "
    "one class, or for all that have no delay. Repeatable."
)
RUNNING = (
    choice("dispatch", "--dispatch", "adaptive|planned", _DISPATCH, "adaptive"),
    duration("threshold_s", "--threshold", "A train this late is still punctual.  [default: 5]"),
    Option("delays", "--delays", "[CLASS=]KIND", _DELAYS, list[str]),
)
"""The options of every question that simulates."""

QUESTION = Question(
    "simulate",
    "Run late trains, or find the most at a target punctuality.",
    (
        Option("result", "", "[RESULT.json]", "A result. Default: departs, or else solve's.", Path),
        Option("late", "--late", "TRAIN=MINUTES", "Only this train starts late. Repeatable.",
               list[str], read=_late),
        Option("target_percent", "--target", "PERCENT",
               "Seek the shortest cycle at which this share is punctual.", read=_percent),
        *RUNNING,
        Option("days", "--days", "N", "Run this long.  [default: until precise]", float),
        duration("cycle_s", "--cycle", "Timetable the trains in this cycle, with buffers."),
        options.KEEP,
        options.BUILD,
        *options.SEARCH,
    ),
    rolls_out=True,
    summary=_summary,
)  # fmt: skip
