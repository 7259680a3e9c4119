"""YAML and JSON as plain lists, dicts and text, with the line of any value on request.

Every scalar stays the text that was typed, so `NO` and `007` survive as ids and `0.1` stays an
exact decimal. The field that receives it decides what it means.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from capopt.formats.files.text import read_text
from capopt.railway.errors import InputError
from capopt.railway.limits import MAX_FILE_BYTES, MAX_NESTING, MAX_VALUES

Where = Sequence[str | int]
"""The keys and list positions that lead to a value."""

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TOO_DEEP = f"lists and mappings are nested more than {MAX_NESTING} deep."


class Null(str):
    """An unquoted `null`, `~` or nothing. It keeps its text, for an id that is spelt so."""


@dataclass(frozen=True)
class Document:
    file: str | None
    text: str
    data: Any

    def error(self, where: Where, message: str) -> InputError:
        return InputError(message, self.file, self.line(where))

    def at(self, where: Where) -> Any:
        data = self.data
        for key in where:
            data = data[key]
        return data

    def line(self, where: Where) -> int:
        """The line of the value, or of the nearest thing round it that the file has."""
        wanted, found, depth = list(where), 1, -1
        if not self.text:
            return found
        try:
            for path, line in _paths(self.text):
                if len(path) > depth and path == wanted[: len(path)]:
                    found, depth = line, len(path)
                    if depth == len(wanted):
                        break
        except yaml.YAMLError:
            pass  # A few escapes are legal in JSON alone; the nearest line so far will do.
        return found


def read_document(
    path: Path, max_bytes: int = MAX_FILE_BYTES, *, is_json: bool = False
) -> Document:
    text = read_text(path, max_bytes)
    return parse_document(text, str(path), is_json=is_json or path.suffix.lower() == ".json")


def parse_document(text: str, file: str, *, is_json: bool = False) -> Document:
    data = _parse_json(text, file) if is_json and text.strip() else _parse_yaml(text, file)
    if data is None or isinstance(data, Null):
        raise InputError("the file is empty. `capopt example` writes one to start from.", file, 1)
    return Document(file, text, data)


def _parse_json(text: str, file: str) -> Any:
    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            _parse_yaml(text, file)  # JSON is YAML too, and that parser knows the line.
            raise InputError("a key is given twice. Remove one of them.", file)
        return result

    try:
        return json.loads(
            text, object_pairs_hook=mapping, parse_float=str, parse_int=str, parse_constant=str
        )
    except json.JSONDecodeError as error:
        message = f"this is not valid JSON: {error.msg} (column {error.colno})."
        raise InputError(message, file, error.lineno) from None
    except RecursionError:
        raise InputError(_TOO_DEEP, file, 1) from None


def _parse_yaml(text: str, file: str) -> Any:
    try:
        return _Builder(text, file).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        line = min(line, len(text.splitlines()))
        begun = error.context_mark
        context = f" {error.context} that begins on line {begun.line + 1}" if begun else ""
        hint = "Check brackets, quotes and indentation."
        if "\t" in text.splitlines()[line - 1]:
            hint = "Indent with spaces, not tabs."
        elif "\xa0" in text:
            first = text.count("\n", 0, text.index("\xa0")) + 1
            hint = f"Line {first} has a no-break space; type a plain one."
        message = f"this is not valid YAML: {error.problem}{context}. {hint}"
        raise InputError(message, file, line) from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise InputError("there is a control character here. Remove it.", file, line) from None


class _Builder:
    """Builds values from parser events, and stops as soon as a limit is passed."""

    def __init__(self, text: str, file: str) -> None:
        self._events: Iterator[Any] = yaml.parse(text, _LOADER)
        self._file = file
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0

    def document(self) -> Any:
        data = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self._value(next(self._events), 0)
                if data is not None and not isinstance(value, Null):
                    raise self._error(event, "a second document begins here. Keep one a file.")
                data = data if isinstance(value, Null) else value
        return data

    def _value(self, event: Any, depth: int) -> Any:
        before = self._values
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            self._values += 1
            is_null = not event.style and event.value in ("", "~", "null", "Null", "NULL")
            value = Null(event.value) if is_null else event.value
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(event, f"*{event.anchor} names no finished anchor above it.")
            value, size = self._anchors[event.anchor]
            self._values += size
        elif depth >= MAX_NESTING:
            raise self._error(event, _TOO_DEEP)
        else:
            self._values += 1
            is_list = isinstance(event, yaml.SequenceStartEvent)
            value = self._list(depth + 1) if is_list else self._mapping(depth + 1)
        if self._values > MAX_VALUES:
            message = f"with its aliases written out, the file is above {MAX_VALUES:,} values."
            raise self._error(event, message)
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self._anchors[event.anchor] = (value, self._values - before)
        return value

    def _list(self, depth: int) -> list[Any]:
        items = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._value(event, depth))
        return items

    def _mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._value(event, depth)
            if not isinstance(key, str):
                raise self._error(event, "a key must be plain text.")
            if key in own:
                raise self._error(event, f'the key "{key}" is given twice. Remove one of them.')
            value = self._value(next(self._events), depth)
            if key != "<<":
                own[str(key)] = value
                continue
            for source in value if isinstance(value, list) else [value]:
                if not isinstance(source, dict):
                    raise self._error(event, "<< takes a mapping, or a list of them.")
                merged = source | merged
        return merged | own if merged else own

    def _error(self, event: Any, message: str) -> InputError:
        return InputError(message, self._file, event.start_mark.line + 1)


def _paths(text: str) -> Iterator[tuple[list[str | int], int]]:
    """The path and line of every value; a value in a mapping has the line of its key."""
    events: Iterator[Any] = yaml.parse(text, _LOADER)

    def walk(event: Any, path: list[str | int]) -> Iterator[tuple[list[str | int], int]]:
        if len(path) > MAX_NESTING:
            raise yaml.YAMLError(_TOO_DEEP)
        if isinstance(event, yaml.SequenceStartEvent):
            position = 0
            while not isinstance(item := next(events), yaml.SequenceEndEvent):
                yield [*path, position], item.start_mark.line + 1
                yield from walk(item, [*path, position])
                position += 1
        elif isinstance(event, yaml.MappingStartEvent):
            while not isinstance(key := next(events), yaml.MappingEndEvent):
                inner = [*path, getattr(key, "value", "")]
                yield inner, key.start_mark.line + 1
                yield from walk(next(events), inner)

    root: Any = next(event for event in events if isinstance(event, yaml.NodeEvent))
    yield [], root.start_mark.line + 1
    yield from walk(root, [])
