"""A TSPLIB file as a gap table in minutes, with one train a node."""

import re
from pathlib import Path

from capopt.formats.files.text import read_text
from capopt.railway.durations import parse_duration
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.limits import MAX_GAP_TABLE_CLASSES
from capopt.railway.train_class import TrainClass

_SECTION = re.compile(r"\b([A-Z_]+_SECTION|EOF)\b[ \t]*:?", re.IGNORECASE)
_KEYS = {
    "TYPE": ("ATSP", "TSP"),
    "EDGE_WEIGHT_TYPE": ("EXPLICIT",),
    "EDGE_WEIGHT_FORMAT": ("FULL_MATRIX",),
    **dict.fromkeys(("NAME", "COMMENT", "DIMENSION", "DISPLAY_DATA_TYPE", "NODE_COORD_TYPE"), ()),
}
"""Each key with the values that are read, or none if any will do."""
# Beside an explicit matrix, coordinates only say where to draw the nodes.
_SECTIONS = ("EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "NODE_COORD_SECTION", "EOF")
_NOT_READ = "is not read, and may change the problem. Remove it to solve the matrix alone."
_Lines = list[tuple[int, str]]


def read_tsplib(path: Path) -> Instance:
    """Whatever else the file states could change the problem, so it is refused, not skipped."""
    file = str(path)
    header, sections = _parts(read_text(path), file)
    if "EDGE_WEIGHT_SECTION" not in sections:
        message = "there is no EDGE_WEIGHT_SECTION. Give the gaps as an explicit, full matrix."
        raise InputError(message, file, 1)
    size = _dimension(*header.get("DIMENSION", ("", 1)), file)
    ids = [str(node + 1) for node in range(size)]
    return Instance(
        name=header.get("NAME", ("", 0))[0] or path.stem,
        line=None,
        classes=tuple(TrainClass(node) for node in ids),
        headways_s=_gaps(sections["EDGE_WEIGHT_SECTION"], ids, file),
        source=file,
    )


def _parts(text: str, file: str) -> tuple[dict[str, tuple[str, int]], dict[str, _Lines]]:
    """The value and line of each key, and the numbered lines of each section."""
    header: dict[str, tuple[str, int]] = {}
    sections: dict[str, _Lines] = {}
    name = ""
    for number, line in enumerate(text.split("\n"), 1):
        key, _, value = (part.strip() for part in line.partition(":"))
        key = key.upper()
        if key in _KEYS and key != "COMMENT":
            if key in header:
                raise InputError(f"{key} is given twice. Keep one problem a file.", file, number)
            if _KEYS[key] and value.upper().partition(" ")[0] not in _KEYS[key]:
                message = f"{key} {value} is not read. Write {' or '.join(_KEYS[key])}."
                raise InputError(message, file, number)
            header[key] = (value, number)
        elif key != "COMMENT":
            for rank, part in enumerate(_SECTION.split(line)):
                if rank % 2:
                    name = part.upper()
                    if name in sections and name != "EOF":
                        raise InputError(f"{name} is given twice. Remove one.", file, number)
                    if name not in _SECTIONS:
                        raise InputError(f"{name} {_NOT_READ}", file, number)
                elif part.strip() and (name in ("", "EOF") or part.lstrip()[0].isalpha()):
                    raise InputError(f'"{part.strip()[:40]}" {_NOT_READ}', file, number)
                sections.setdefault(name, []).append((number, "" if rank % 2 else part))
    return header, sections


def _dimension(text: str, line: int, file: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text) or not 2 <= int(text) <= MAX_GAP_TABLE_CLASSES:
        message = f'DIMENSION is "{text}". It must be from 2 to {MAX_GAP_TABLE_CLASSES:,} nodes.'
        raise InputError(message, file, line)
    return int(text)


def _gaps(body: _Lines, ids: list[str], file: str) -> dict[str, dict[str, int]]:
    size = len(ids)
    if (found := sum(len(line.split()) for _, line in body)) != size * size:
        message = f"the matrix has {found:,} numbers; DIMENSION {size} needs {size * size:,}."
        raise InputError(message, file, body[0][0])
    gaps: dict[str, dict[str, int]] = {node: {} for node in ids}
    cell = 0
    for number, line in body:
        for word in line.split():
            leader, follower = divmod(cell, size)
            cell += 1
            # The diagonal holds a placeholder: a node's one train never follows itself.
            if leader != follower:
                try:
                    gaps[ids[leader]][ids[follower]] = parse_duration(word)
                except ValueError as error:
                    message = f"row {leader + 1}, column {follower + 1}: {error}"
                    raise InputError(message, file, number) from None
    return gaps
