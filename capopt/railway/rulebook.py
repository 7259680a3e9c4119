"""The one list of the rules. Each is a folder of `capopt.rules`, which has up to three modules.

`keys` says what it adds to an instance file, `graph` what it adds to the event graph, and `check`
how a timetable breaks it. They are loaded apart, so that the checker runs none of a solver's code.
"""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal

RULES = tuple(
    f"capopt.rules.{name}"
    for name in (
        "running", "standing", "headway", "single_track", "station_tracks", "overtaking",
        "even_spacing", "absolute_block", "station_headways", "slowing", "standing_limits", "clock",
    )
)  # fmt: skip

_Module = Literal["", "keys", "graph", "check"]


def from_each_rule(module: _Module, name: str) -> tuple[Any, ...]:
    """What each rule that has it defines under this name, in the list's order."""
    return _collect(RULES, module, name)


@cache
def _collect(rules: tuple[str, ...], module: _Module, name: str) -> tuple[Any, ...]:
    paths = (f"{rule}.{module}".rstrip(".") for rule in rules)
    modules = [import_module(path) for path in paths if find_spec(path)]
    return tuple(getattr(each, name) for each in modules if hasattr(each, name))
