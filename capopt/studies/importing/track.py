"""What a source says of the track along a corridor: where it is single, and when closed."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, TypeVar

from capopt.formats.instance.writer import as_clock
from capopt.formats.timetables.source import Source
from capopt.railway.durations import DAY_S
from capopt.studies.importing.traffic import CorridorTraffic

_Value = TypeVar("_Value")


def single_sections(source: Source, line: Sequence[str], tracks: int | None) -> list[bool]:
    """The user's `tracks` hold for the whole line."""
    return [tracks == 1 if tracks else hop in source.single_track for hop in pairwise(line)]


def spans(
    names: Sequence[str], values: Sequence[_Value]
) -> Iterator[tuple[dict[str, Any], _Value]]:
    """The `from` and `to` of each run of sections that have one value, and that value."""
    for value, group in groupby(range(len(values)), values.__getitem__):
        sections = list(group)
        yield {"from": names[sections[0]], "to": names[sections[-1] + 1]}, value


def closures(
    source: Source, traffic: CorridorTraffic, ways: Collection[int], period_s: int
) -> list[dict[str, Any]]:
    """An instance's closure holds for both directions, and repeats after its period."""
    stated = [
        [source.closures.get((a, b) if way > 0 else (b, a), set()) for way in ways]
        for a, b in pairwise(traffic.line)
    ]
    shared = [set.intersection(*each) if period_s == DAY_S else set() for each in stated]
    if any(each - kept for own, kept in zip(stated, shared, strict=True) for each in own):
        source.warnings.append(
            "some closures of the line are not written: an instance has only those of a whole day "
            "that hold for all its directions. Import one direction, without --between."
        )
    return [
        ends | {"between": list(map(as_clock, times_s))}
        for times_s in sorted(set().union(*shared))
        for ends, is_closed in spans(traffic.names, [times_s in each for each in shared])
        if is_closed
    ]
