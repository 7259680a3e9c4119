"""What passes between a batch and its workers. No path is in it, so no disk need be shared."""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

_GRACE_S = 15.0
_OVERRUN = 1.25
_DETERMINISTIC_OVERRUN = 20
"""Counted work takes a few times its nominal seconds, and more on a slow or busy machine."""


@dataclass(frozen=True)
class Request:
    """What is asked of every instance.

    `options` are the study's own arguments, and part of the hash. `workers` is apart from them
    since it follows from the machine, and a batch may be resumed on another.
    """

    question: str
    options: dict[str, Any]
    versions: dict[str, str]
    workers: int = 1

    @property
    def kill_after_s(self) -> float:
        overrun = _DETERMINISTIC_OVERRUN if self.options["deterministic"] else _OVERRUN
        return float(self.options["time_limit_s"] * overrun + _GRACE_S)


@dataclass(frozen=True)
class Task:
    instance: str
    content: bytes
    request: Request

    def stamp(self) -> dict[str, Any]:
        """All that the answer depends on, and one hash of it."""
        facts = {
            "instance": self.instance,
            "input_sha256": hashlib.sha256(self.content).hexdigest(),
            "options": {"question": self.request.question, **self.request.options},
            "versions": self.request.versions,
        }
        return {"hash": digest(facts), **facts}


@dataclass(frozen=True)
class Reply:
    """Either the result's JSON, or why there is none."""

    result_json: str = ""
    error: str = ""
    elapsed_s: float = 0.0
    warnings: tuple[str, ...] = ()


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()


@cache
def versions() -> dict[str, str]:
    """`source` tells apart two states of a checkout, which share one version number."""
    source = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix):
        source.update(path.read_bytes().replace(b"\r\n", b"\n"))
    packages = {name: _version(name) for name in ("capopt", "ortools", "pulp", "highspy")}
    return packages | {"source": source.hexdigest()[:16]}


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "none"
