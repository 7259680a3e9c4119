"""Objects as plain data and back, attribute by attribute, as their type annotations say."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import MISSING, fields, is_dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from inspect import signature
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

KEYS = {
    "first": "from", "last": "to", "first_km": "from_km", "last_km": "to_km", "class_id": "class",
    "day": "date", "listings": "tables", "compared": "compare",
}  # fmt: skip
"""The attributes that have another name in JSON."""

_OF_THIS_RUN = ("elapsed_s", "data_files")

Reader = Callable[[Any, Any], Any]
"""Makes a value of a type from stored data."""


def changed(holder: Any) -> Iterator[str]:
    """The fields of a dataclass that differ from their defaults, but for those of one run."""
    for each in fields(holder):
        default = each.default if each.default_factory is MISSING else each.default_factory()
        lasting = each.init and each.name not in _OF_THIS_RUN and not each.name.startswith("_")
        if lasting and getattr(holder, each.name) != default:
            yield each.name


def field_names(value: Any) -> list[str] | None:
    """Of a dataclass or a named tuple."""
    if is_dataclass(value):
        return [each.name for each in fields(value)]
    return list(value._fields) if hasattr(value, "_fields") else None


@cache
def parameters(kind: type) -> list[tuple[str, Any, bool]]:
    """Each argument of a constructor: its name, its type, and whether it is required."""
    hints = get_type_hints(kind)
    given = signature(kind).parameters.values()
    return [(each.name, hints[each.name], each.default is each.empty) for each in given]


def restored(kind: Any, stored: Any, inner: Reader) -> Any:
    """Raises ValueError if the data is not of that type. `inner` reads the parts."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return _one_of(parts, stored, inner)
    if origin is Literal and stored in parts:
        return stored
    if origin in (Mapping, dict) and isinstance(stored, dict):
        return {key: inner(parts[1], item) for key, item in stored.items()}
    if origin not in (None, Literal, Mapping, dict) and isinstance(stored, list):
        if origin is tuple and parts[-1] is not ... and len(parts) == len(stored):
            return tuple(map(inner, parts, stored))
        if origin is not tuple or parts[-1] is ...:
            return tuple(inner(parts[0], item) for item in stored)
    if kind is Any or type(stored) is kind or (kind is float and type(stored) is int):
        return stored
    if kind is int and type(stored) is float and stored.is_integer():
        return int(stored)
    if kind is Decimal and type(stored) in (int, float):
        return Decimal(str(stored))
    if kind is date and isinstance(stored, str):
        return date.fromisoformat(stored)
    if field_names(kind) is not None and isinstance(stored, dict):
        return kind(**arguments(kind, stored, inner))
    raise ValueError(f"it cannot be {str(stored)[:40]}")


def arguments(kind: type, stored: Mapping[str, Any], inner: Reader, **known: Any) -> dict[str, Any]:
    """Those of a constructor: the `known` ones, and the others from their keys."""
    for name, hint, required in parameters(kind):
        key = KEYS.get(name, name)
        if name not in known and key in stored:
            try:
                known[name] = inner(hint, stored[key])
            except ValueError as error:
                raise type(error)(f"{key}: {error}") from None
        elif name not in known and required:
            raise ValueError(f"{key} is missing")
    return known


def _one_of(kinds: tuple[Any, ...], stored: Any, inner: Reader) -> Any:
    if stored is None and NoneType in kinds:
        return None
    *others, last = (kind for kind in kinds if kind is not NoneType)
    for kind in others:
        try:
            return inner(kind, stored)
        except ValueError:
            continue
    return inner(last, stored)
