"""Writing an instance file that a person can read and edit."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from capopt.railway.durations import format_clock

_WIDTH = 100
_PLAIN = re.compile(r"[^\W\d_](?:[\w .()/+'-]*[\w.)])?")
# Other programs read these as truth values or as nothing.
_RESERVED = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"}
_ONE_A_LINE = ("points", "headways", "sections", "closures", "projects")


class Commented(NamedTuple):
    """A value, and the comment that follows it in YAML."""

    value: Any
    comment: str


def as_minutes(seconds: int) -> int | float:
    """A plain number that reads back as exactly these seconds."""
    return seconds // 60 if seconds % 60 == 0 else round(seconds / 60, 4)


def as_clock(seconds: int) -> str:
    return format_clock(seconds).removesuffix(":00")


def instance_yaml(fields: Mapping[str, Any], heading: Sequence[str]) -> str:
    """`fields` has the keys of an instance file; `heading` goes above them as comments."""
    lines = [
        line
        for paragraph in heading
        for line in textwrap.wrap(paragraph, _WIDTH, initial_indent="# ", subsequent_indent="#   ")
    ]
    for key, field in fields.items():
        value, remark = _split(field)
        if key == "trains":
            lines += [f"{key}:{remark}", *(line for train in value for line in _train(train))]
        elif key in _ONE_A_LINE:
            lines += [f"{key}:{remark}", *_entries(value)]
        else:
            lines.append(f"{key}: {_flow(value)}{remark}")
    return "\n".join(lines) + "\n"


def instance_json(fields: Mapping[str, Any]) -> str:
    """One key, point or train a line. JSON has no place for the comments."""
    lines = []
    for key, value in _bare(fields).items():
        text = json.dumps(value, ensure_ascii=False)
        if isinstance(value, list):
            items = ",\n".join(f"  {json.dumps(item, ensure_ascii=False)}" for item in value)
            text = f"[\n{items}\n ]"
        lines.append(f' "{key}": {text}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _bare(value: Any) -> Any:
    if isinstance(value, Commented):
        return _bare(value.value)
    if isinstance(value, Mapping):
        return {key: _bare(item) for key, item in value.items()}
    return [_bare(item) for item in value] if isinstance(value, list) else value


def _split(field: Any) -> tuple[Any, str]:
    return (field.value, f"  # {field.comment}") if isinstance(field, Commented) else (field, "")


def _entries(entries: Any) -> Iterator[str]:
    if isinstance(entries, Mapping):
        yield from (f"  {_flow(key)}: {_flow(value)}" for key, value in entries.items())
    else:
        yield from (f"  - {_flow(value)}{remark}" for value, remark in map(_split, entries))


def _train(train: Mapping[str, Any]) -> Iterator[str]:
    for number, (key, field) in enumerate(train.items()):
        value, remark = _split(field)
        line = f"{'    ' if number else '  - '}{key}: "
        for piece in _pieces(value):
            if len(line) + len(piece) > _WIDTH and line.endswith(", "):
                yield line.rstrip()
                line = " " * 6
            line += piece
        yield line + remark


def _pieces(value: Any) -> list[str]:
    """A value in flow style, cut where a line may break."""
    if isinstance(value, Mapping):
        items, brackets = [f"{_flow(key)}: {_flow(item)}" for key, item in value.items()], "{}"
    elif isinstance(value, list):
        items, brackets = [_flow(item) for item in value], "[]"
    elif isinstance(value, str) and not (
        _PLAIN.fullmatch(value) and value.lower() not in _RESERVED
    ):
        return [json.dumps(value, ensure_ascii=False)]
    else:
        return [str(value).lower() if isinstance(value, bool) else str(value)]
    return [brackets[0], *(f"{item}, " for item in items[:-1]), "".join(items[-1:]) + brackets[1]]


def _flow(value: Any) -> str:
    return "".join(_pieces(value))
