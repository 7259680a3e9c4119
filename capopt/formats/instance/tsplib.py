"""A TSPLIB file as a gap table in minutes, with one train a node."""

import re
from pathlib import Path

from capopt.formats.files.text import read_text
from capopt.railway.durations import parse_duration
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.limits import MAX_GAP_TABLE_CLASSES
from capopt.railway.train_class import TrainClass

_SECTION = re.compile(r"^[ \t]*EDGE_WEIGHT_SECTION[ \t]*:?", re.IGNORECASE | re.MULTILINE)
_END = re.compile(r"\b(EOF|[A-Z_]+_SECTION)\b", re.IGNORECASE)


def read_tsplib(path: Path) -> Instance:
    file, text = str(path), read_text(path)
    section = _SECTION.search(text)
    if section is None:
        message = "there is no EDGE_WEIGHT_SECTION. Give the gaps as an explicit, full matrix."
        raise InputError(message, file, 1)
    header = {}
    for number, line in enumerate(text[: section.start()].splitlines(), 1):
        key, _, value = line.partition(":")
        header[key.strip().upper()] = (value.strip(), number)
    layout, line_number = header.get("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", 1))
    if layout.upper() != "FULL_MATRIX":
        raise InputError(f"{layout} is not read. Write a FULL_MATRIX.", file, line_number)
    size = _dimension(*header.get("DIMENSION", ("", 1)), file)
    first_line = text.count("\n", 0, section.start()) + 1
    body = _END.split(text[section.end() :], maxsplit=1)[0]
    ids = [str(node + 1) for node in range(size)]
    return Instance(
        name=header.get("NAME", ("", 0))[0] or path.stem,
        line=None,
        classes=tuple(TrainClass(node) for node in ids),
        headways_s=_gaps(body, ids, file, first_line),
        source=file,
    )


def _dimension(text: str, line: int, file: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text) or not 2 <= int(text) <= MAX_GAP_TABLE_CLASSES:
        message = f'DIMENSION is "{text}". It must be from 2 to {MAX_GAP_TABLE_CLASSES:,} nodes.'
        raise InputError(message, file, line)
    return int(text)


def _gaps(body: str, ids: list[str], file: str, first_line: int) -> dict[str, dict[str, int]]:
    size = len(ids)
    if (found := len(body.split())) != size * size:
        message = f"the matrix has {found:,} numbers; DIMENSION {size} needs {size * size:,}."
        raise InputError(message, file, first_line)
    gaps: dict[str, dict[str, int]] = {node: {} for node in ids}
    cell = 0
    for number, line in enumerate(body.split("\n"), first_line):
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
