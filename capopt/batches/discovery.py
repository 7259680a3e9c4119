"""Finding the instances among files and folders, and naming them."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from capopt.formats.files.document import parse_document
from capopt.formats.files.encodings import detect_encoding
from capopt.formats.files.text import read_bytes
from capopt.railway.errors import InputError
from capopt.railway.limits import MAX_RESULT_BYTES

_TSPLIB = (".atsp", ".tsp")
_SUFFIXES = (".yaml", ".yml", ".json", *_TSPLIB)
_HIDDEN = (".", "~$", "__MACOSX")
_INSTANCE_KEYS = {"trains", "points", "headway", "headways", "clearing", "sections", "projects"}
_PLAINLY_AN_INSTANCE = re.compile(r"^trains:", re.MULTILINE)
_MAY_BE_ANOTHER_KIND = re.compile(r"^(question|method):", re.MULTILINE)


class Found(NamedTuple):
    """`instances` maps each name to its file, in the order of the names."""

    instances: dict[str, str]
    skipped: tuple[str, ...]


def discover(paths: Sequence[Path], own_output: Path, question: str) -> Found:
    """A file that is named is always taken; one in a folder, unless it is plainly another thing."""
    root = _root(paths)
    instances: dict[str, str] = {}
    skipped = set()
    for path in paths:
        if not path.is_dir():
            instances[_name(path, root)] = str(path)
            continue
        for file in _walk(path, frozenset([own_output.resolve()])):
            if _is_other_kind(file, question):
                skipped.add(_name(file, root))
            else:
                instances[_name(file, root)] = str(file)
    if not instances:
        kinds = "that are instances" if skipped else f"ending in {', '.join(_SUFFIXES)}"
        raise InputError(f"there are no files {kinds} in {', '.join(map(str, paths))}.")
    return Found(dict(sorted(instances.items())), tuple(sorted(skipped - instances.keys())))


def read_input(path: Path) -> bytes:
    """Raises InputError, and never waits on a pipe."""
    if os.path.exists(path) and not os.path.isfile(path):  # noqa: PTH110, PTH113
        raise InputError("cannot be read: it is no plain file, or a closed folder.", str(path))
    return read_bytes(path)


def _absolute(path: Path) -> Path:
    """Links are not followed, so that an instance keeps the name under which it was given."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def _root(paths: Sequence[Path]) -> Path:
    if not paths:
        raise InputError("no file or folder was given. Name at least one.")
    for path in paths:
        if not os.path.lexists(path):
            raise InputError("there is no such file or folder. Check the path.", str(path))
    folders = [_absolute(path) if path.is_dir() else _absolute(path).parent for path in paths]
    try:
        return Path(os.path.commonpath(folders))
    except ValueError:
        raise InputError("the paths are on different drives. Run one batch a drive.") from None


def _name(path: Path, root: Path) -> str:
    """Bytes that are not UTF-8 and control characters are spelt out, so any file can hold it."""
    name = os.fsencode(_absolute(path).relative_to(root).as_posix()).decode(
        errors="surrogateescape"
    )
    return re.sub(r"[\x00-\x1f\udc80-\udcff]", lambda odd: f"%{ord(odd[0]) & 0xFF:02X}", name)


def _walk(folder: Path, closed: frozenset[Path]) -> Iterator[Path]:
    """`closed` has the batch's own results, and the folders above, which a link may lead to."""
    real = folder.resolve()
    if real in closed:
        return
    try:
        entries = sorted(each for each in folder.iterdir() if not each.name.startswith(_HIDDEN))
        inner = {entry for entry in entries if entry.is_dir()}
    except OSError:
        yield folder  # It may hold instances, so it gets a row with the error.
        return
    for entry in entries:
        if entry in inner:
            yield from _walk(entry, closed | {real})
        elif entry.suffix.lower() in _SUFFIXES:
            yield entry


def _is_other_kind(path: Path, question: str) -> bool:
    """A file that cannot be read or parsed may be a damaged instance, so it is never skipped."""
    if path.suffix.lower() in _TSPLIB or not path.is_file():
        return False
    try:
        content = read_bytes(path, MAX_RESULT_BYTES)
        text = content.decode(detect_encoding(content), errors="replace").lstrip("\ufeff")
        if _PLAINLY_AN_INSTANCE.search(text) and not _MAY_BE_ANOTHER_KIND.search(text):
            return False
        data = parse_document(text, str(path), is_json=path.suffix.lower() == ".json").data
    except InputError:
        return False
    if not isinstance(data, dict):
        return isinstance(data, list)
    keys = {key.strip().lower() for key in data}
    if "question" in keys:
        return True
    if "method" in keys:
        return question != "estimate"
    return not (keys & _INSTANCE_KEYS or data.get("format") == "1")
