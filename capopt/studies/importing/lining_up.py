"""Whether some stations lie along a line, or on another branch."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from capopt.formats.timetables.geography import beside, straight_km
from capopt.formats.timetables.source import Coordinates, Source
from capopt.studies.importing.patterns import Pattern, span

_NEAR_KM = 0.3
_NEAR_SHARE = 0.08
_NEAR_SHARE_AT_AN_END = 0.02
_MOST_DETOUR = 1.5
_SAME_PACE = 1.25
_STOP_COSTS_S = 240


class Aside(NamedTuple):
    """Calls that are not on the line yet, with the ones on it that come before and after."""

    after: str | None
    stations: tuple[str, ...]
    before: str | None
    takes_s: int | None


def lined_up(
    source: Source, patterns: Sequence[Pattern], line: list[str], aside: Aside
) -> list[str] | None:
    """The line with the stations in their places, or None if they lie elsewhere."""
    start = line.index(aside.after) if aside.after else 0
    end = line.index(aside.before) if aside.before else len(line) - 1
    if start >= end:
        return None
    part = line[start : end + 1]
    places = {key: at for key in (*part, *aside.stations) if (at := source.stations[key].position)}
    filled = None
    if len(places) == len(part) + len(aside.stations):
        filled = _by_position(places, part, aside)
    elif source.orders:
        filled = _by_table(source, patterns, part, aside)
    elif len(part) == 2 and _keeps_pace(patterns, part, aside, _STOP_COSTS_S):
        filled = [part[0], *aside.stations, part[1]]
    return filled and [*line[:start], *filled, *line[end + 1 :]]


def _by_position(places: dict[str, Coordinates], part: list[str], aside: Aside) -> list[str] | None:
    if len(part) == 2 and aside.after and aside.before:
        # A stopping train between two calls of a fast one shares its track, curves and all.
        filled = [part[0], *aside.stations, part[1]]
        way_km = sum(straight_km(places[one], places[other]) for one, other in pairwise(filled))
        direct_km = straight_km(places[part[0]], places[part[1]])
        return filled if way_km <= _MOST_DETOUR * direct_km else None
    # A terminus beside the line is as likely to be on a spur, so it must lie closer.
    near = _NEAR_SHARE if aside.after and aside.before else _NEAR_SHARE_AT_AN_END
    filled, reached = list(part), 0
    for station in aside.stations:
        for gap in range(reached, len(filled) - 1):
            ends = places[filled[gap]], places[filled[gap + 1]]
            share, off_km = beside(*ends, places[station])
            if 0 < share < 1 and off_km <= max(_NEAR_KM, near * straight_km(*ends)):
                filled.insert(reached := gap + 1, station)
                break
        else:
            return None
    return filled


def _by_table(
    source: Source, patterns: Sequence[Pattern], part: list[str], aside: Aside
) -> list[str] | None:
    """A table lists branches between the stations of the main line, so its order is no proof."""
    members = {*part, *aside.stations}
    for order in source.orders:
        listed = [key for key in order if key in members]
        for filled in (listed, listed[::-1]):
            if len(filled) < len(members) or (filled[0], filled[-1]) != (part[0], part[-1]):
                continue
            if [key for key in filled if key in part] != part:
                continue
            km = [known for key in filled if (known := order[key]) is not None]
            has_km = len(km) == len(filled) and km in (sorted(km), sorted(km)[::-1])
            allowed_s = _STOP_COSTS_S if len(part) == 2 else _STOP_COSTS_S // 2
            if has_km or _keeps_pace(patterns, part, aside, allowed_s):
                return filled
    return None


def _keeps_pace(patterns: Sequence[Pattern], part: list[str], aside: Aside, stop_s: int) -> bool:
    """It takes about as long as some train on the line does, given its further stops."""
    if aside.takes_s is None:
        return False
    for pattern in patterns:
        if steps := span(pattern.stations, part[0], part[-1]):
            calls = pattern.stations[steps[0] + 1 : steps[1]]
            takes_s = pattern.takes_s(*steps)
            if takes_s and set(calls).issubset(part):
                more_s = stop_s * max(0, len(aside.stations) - len(calls))
                if aside.takes_s <= _SAME_PACE * takes_s + more_s:
                    return True
    return False
