"""Finding the rectangles of times on a sheet: headings cut across them, and labels down."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from capopt.formats.files.grid import Sheet
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.times import Times

ROWS, COLUMNS = 0, 1
_Key = tuple[int, int]


class Block(NamedTuple):
    """The rows and the columns that hold its times."""

    rows: list[int]
    columns: list[int]


def find_blocks(sheet: Sheet, times: Times) -> list[Block]:
    """In reading order."""
    texts = [key for key, text in sheet.cells.items() if key not in times and not is_sign(text)]
    asides = [key for key in texts if words.NOT_A_STATION.fullmatch(sheet.cells[key])]
    timed = list(times)
    for axis in (ROWS, COLUMNS):
        lines = {key[axis] for key in asides if _heads_line(key, axis, times)}
        timed = [key for key in timed if key[axis] not in lines]
        texts = [key for key in texts if key[axis] not in lines]
    found = [block for block in _cut(timed, texts) if len(block.rows) + len(block.columns) > 2]
    found.sort(key=lambda block: (block.rows[0], block.columns[0]))
    arrivals = [key for key in texts if words.split_event(sheet.cells[key])[1] == "arrive"]
    return [
        Block(*(_with_arrivals(sheet, block, axis, arrivals) for axis in (ROWS, COLUMNS)))
        for block in found
    ]


def _with_arrivals(sheet: Sheet, block: Block, axis: int, arrivals: Sequence[_Key]) -> list[int]:
    """A line of arrivals may have no time, yet hold a station's name or the marks for passing."""
    lines, across = set(block[axis]), block[1 - axis]
    for line in {key[axis] for key in arrivals if key[1 - axis] < across[0]} - lines:
        keys = ((line, place) if axis == ROWS else (place, line) for place in across)
        if line + 1 in lines and all(is_sign(sheet.cells.get(key, "-")) for key in keys):
            lines.add(line)
    return sorted(lines)


def is_sign(text: str) -> bool:
    return bool(words.NO_CALL.fullmatch(text) or words.PASSES.fullmatch(text))


def _heads_line(key: _Key, axis: int, times: Times) -> bool:
    """A label such as Platform heads its row if it stands among rows of times; likewise columns."""
    other = 1 - axis
    lines = [each[axis] for each in times]
    among = bool(lines) and min(lines) < key[axis] <= max(lines) + 1
    return among and not any(each[other] == key[other] for each in times)


def _cut(timed: Sequence[_Key], texts: Sequence[_Key]) -> Iterator[Block]:
    pending = [(timed, texts)]
    while pending:
        timed, texts = pending.pop()
        lines = [{key[axis] for key in timed} for axis in (ROWS, COLUMNS)]
        for axis in (ROWS, COLUMNS):
            crossing = [key for key in texts if key[1 - axis] in lines[1 - axis]]
            groups = _runs(Counter(key[axis] for key in timed), Counter(k[axis] for k in crossing))
            if groups != [sorted(lines[axis])]:
                pending += _shared_out(groups, axis, timed, texts)
                break
        else:
            yield Block(sorted(lines[ROWS]), sorted(lines[COLUMNS]))


def _runs(times: Counter[int], texts: Counter[int]) -> list[list[int]]:
    """Lines of times, in runs that end at each line with more text than times."""
    runs: list[list[int]] = [[]]
    for line in sorted(times.keys() | texts.keys()):
        if times[line] >= texts[line]:
            runs[-1].append(line)
        else:
            runs.append([])
    return [run for run in runs if run]


def _shared_out(
    groups: Sequence[Sequence[int]], axis: int, timed: Sequence[_Key], texts: Sequence[_Key]
) -> list[tuple[Sequence[_Key], Sequence[_Key]]]:
    home = {line: n for n, group in enumerate(groups) for line in range(group[0], group[-1] + 1)}
    parts: list[tuple[list[_Key], list[_Key]]] = [([], []) for _ in groups]
    for side, keys in enumerate((timed, texts)):
        for key in keys:
            if key[axis] in home:
                parts[home[key[axis]]][side].append(key)
    return list(parts)
