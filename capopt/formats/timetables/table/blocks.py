"""Finding the rectangles of times on a grid: headings cut across them, and labels down."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from capopt.formats.files.grid import Grid, Key
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.times import Times
from capopt.formats.timetables.table.words import is_sign

ROWS, COLUMNS = 0, 1


class TimeBlock(NamedTuple):
    """The rows and the columns that hold its times."""

    rows: list[int]
    columns: list[int]


def key_of(axis: int, line: int, place: int) -> Key:
    """The cell at a place along a row, or along a column."""
    return (line, place) if axis == ROWS else (place, line)


def find_blocks(grid: Grid, times: Times) -> tuple[list[TimeBlock], set[Key]]:
    """In reading order; and the cells of the rows and columns that are headed as something else."""
    texts = [key for key, text in grid.cells.items() if key not in times and not is_sign(text)]
    asides = [key for key in texts if words.ASIDE.fullmatch(grid.cells[key])]
    timed, set_aside = list(times), set[Key]()
    clocked = [{key[axis] for key in times if times[key]} for axis in (ROWS, COLUMNS)]
    for axis in (ROWS, COLUMNS):
        lines = {key[axis] for key in asides if _heads_line(key, axis, clocked)}
        set_aside.update(key for key in grid.cells if key[axis] in lines)
        timed = [key for key in timed if key[axis] not in lines]
        texts = [key for key in texts if key[axis] not in lines]
    found = [block for block in _cut(timed, texts) if len(block.rows) + len(block.columns) > 2]
    found.sort(key=lambda block: (block.rows[0], block.columns[0]))
    arrivals = [key for key in texts if words.split_event(grid.cells[key])[1] == "arrive"]
    blocks = [
        TimeBlock(*(_with_arrivals(grid, block, axis, arrivals) for axis in (ROWS, COLUMNS)))
        for block in found
    ]
    return blocks, set_aside


def _with_arrivals(grid: Grid, block: TimeBlock, axis: int, arrivals: Sequence[Key]) -> list[int]:
    """A line of arrivals may have no time, yet hold a station's name or the marks for passing."""
    lines, across = set(block[axis]), block[1 - axis]
    for line in {key[axis] for key in arrivals if key[1 - axis] < across[0]} - lines:
        keys = (key_of(axis, line, place) for place in across)
        if line + 1 in lines and all(is_sign(grid.cells.get(key, "-")) for key in keys):
            lines.add(line)
    return sorted(lines)


def _heads_line(key: Key, axis: int, clocked: Sequence[set[int]]) -> bool:
    """A label such as Platform heads its row if it stands among rows of times; likewise columns."""
    lines = clocked[axis]
    among = bool(lines) and min(lines) <= key[axis] <= max(lines) + 1
    return among and key[1 - axis] not in clocked[1 - axis]


def _cut(timed: Sequence[Key], texts: Sequence[Key]) -> Iterator[TimeBlock]:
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
            yield TimeBlock(sorted(lines[ROWS]), sorted(lines[COLUMNS]))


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
    groups: Sequence[Sequence[int]], axis: int, timed: Sequence[Key], texts: Sequence[Key]
) -> list[tuple[Sequence[Key], Sequence[Key]]]:
    home = {line: n for n, group in enumerate(groups) for line in range(group[0], group[-1] + 1)}
    parts: list[tuple[list[Key], list[Key]]] = [([], []) for _ in groups]
    for side, keys in enumerate((timed, texts)):
        for key in keys:
            if key[axis] in home:
                parts[home[key[axis]]][side].append(key)
    return list(parts)
