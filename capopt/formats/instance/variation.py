"""A changed copy of an instance, checked as a file is."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from capopt.formats.instance.mapping import as_mapping
from capopt.formats.instance.reader import load
from capopt.questions.public import takes_path
from capopt.railway.errors import InputError, suggestion
from capopt.railway.instance import Instance

_BY_ID = {"trains": {"run", "speed"}, "points": set(), "projects": {"cost"}}
"""The lists whose entries have ids, and the keys that mark a new entry and not a misspelt one."""
_EITHER = ({"run", "speed"}, {"max_run", "max_slowing"})


@takes_path
def vary(instance: Instance, /, **changes: Any) -> Instance:
    """A copy with other values, given with the keys and units of a file, and checked as one is.

    `vary(line, headway=2.5)` changes a top-level key. `trains`, `points` and `projects` take
    changes by id, as in `vary(line, trains={"freight": {"max_wait": 20}})`; a new id with all
    its keys adds a class or a project. A mapping changes only the keys that it names, a list
    replaces the whole list, and None removes a key or an entry.
    """
    keys = as_mapping(instance)
    for key, change in _plain(changes).items():
        if key in _BY_ID and isinstance(change, dict):
            change = _entries(key, keys.get(key, []), change)
        keys = _merged(keys, {key: change})
    return replace(load(keys), source=instance.source)


def _entries(key: str, entries: list[dict[str, Any]], changes: dict[str, Any]) -> list[Any]:
    by_id = {each["id"]: each for each in entries}
    for name, change in changes.items():
        if not isinstance(change, dict | None):
            raise InputError(f'`{key}`: give "{name}" a mapping of keys, not {change!r}.')
        if name not in by_id and _BY_ID[key].isdisjoint(change or ()):
            raise InputError(f'`{key}` has no "{name}". {suggestion(str(name), by_id)}')
        by_id.setdefault(name, {"id": name})
    return list(_merged(by_id, changes).values())


def _merged(old: Any, change: Any) -> Any:
    if not isinstance(change, dict):
        return change
    merged = dict(old) if isinstance(old, dict) else {}
    for key, value in change.items():
        if value is None:
            merged.pop(key, None)
            continue
        merged[key] = _merged(merged.get(key), value)
        for other in next((each for each in _EITHER if key in each), set()) - change.keys():
            merged.pop(other, None)
    return merged


def _plain(value: Any) -> Any:
    """NumPy's and pandas' numbers and arrays as Python's own."""
    if isinstance(value, Mapping):
        return {_plain(key): _plain(each) for key, each in value.items()}
    value = value.tolist() if hasattr(value, "tolist") else value
    return [_plain(each) for each in value] if isinstance(value, list | tuple) else value
