"""Putting a question to a file, for the command line and for a batch's workers alike."""

import time
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import capopt
from capopt.questions.options import Question
from capopt.railway.errors import InputError
from capopt.results.answer import Answer

_LEAST_SEARCH_SHARE = 0.1


def read_source(
    question: Question, path: Path, given: Mapping[str, Any]
) -> tuple[Any, dict[str, Any]]:
    """What the question's function takes: its source, and its arguments."""
    arguments = dict(given)
    if not question.loads:
        return path, arguments
    instance = capopt.load(path)
    for option in question.options:
        if option.ids and option.argument in given:
            texts = given[option.argument]
            arguments[option.argument] = _split(option.flag, texts, option.ids(instance))
    return instance, arguments


def ask(question: Question, source: Any, began: float, **arguments: Any) -> Answer:
    """The time limit counts from `began`, so it covers starting up and reading the input."""
    limit_s = arguments.get("time_limit_s", 0)
    if limit_s > 0 and not arguments["deterministic"]:
        left_s = limit_s - (time.monotonic() - began)
        arguments["time_limit_s"] = max(left_s, _LEAST_SEARCH_SHARE * limit_s)
    answer: Answer = (question.function or getattr(capopt, question.name))(source, **arguments)
    return answer


def _split(flag: str, texts: str | Sequence[str], known: Collection[str]) -> list[str]:
    """Split at commas, except inside a known id that has commas of its own."""
    found = []
    most_parts = 1 + max((name.count(",") for name in known), default=0)
    for text in [texts] if isinstance(texts, str) else texts:
        parts = text.split(",")
        if not text.strip(", "):
            raise InputError(f"{flag} is empty. Give ids with commas between them.")
        start = 0
        while start < len(parts):
            for size in range(most_parts, 0, -1):
                name = ",".join(parts[start : start + size])
                name = name if name in known else name.strip()
                if name in known:
                    break
            found += [name] if name else []
            start += size
    return found
