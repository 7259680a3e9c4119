"""What a planner should know about how trips were fitted to the line."""

from collections.abc import Sequence
from difflib import get_close_matches
from itertools import pairwise

from capopt.formats.timetables.source import Source, bare
from capopt.railway.errors import listing
from capopt.studies.importing.modes import by_mode
from capopt.studies.importing.patterns import Pattern, span
from capopt.studies.importing.pieces import TripPiece


def add_caveats(
    source: Source,
    patterns: Sequence[Pattern],
    line: Sequence[str],
    found: Sequence[TripPiece],
    both_directions: bool,
) -> None:
    _note_passing_ends(source, found, len(line))
    _note_other_routes(source, found, len(line))
    _warn_of_branches(source, found)
    if not source.lists_passes:
        _warn_of_passing_trains(source, patterns, line, both_directions)
    if not source.has_ids:
        _warn_of_spellings(source, patterns, line)


def _warn_of_spellings(source: Source, patterns: Sequence[Pattern], line: Sequence[str]) -> None:
    """A misspelt name makes another station, and the trains that call there lose that call."""
    on_line, pairs = {bare(key): key for key in line}, set[str]()
    touching = [set(each.stations) for each in patterns if not set(line).isdisjoint(each.stations)]
    for key in set().union(*touching):
        others = [name for name, each in on_line.items() if each != key and name[-1:].isalpha()]
        for near in get_close_matches(bare(key), others, n=1, cutoff=0.85):
            if not any({key, on_line[near]} <= each for each in touching):
                names = sorted(f'"{source.stations[each].name}"' for each in (key, on_line[near]))
                pairs.add(" and ".join(names))
    if pairs:
        source.warnings.append(f"read as two stations, which may be one: {listing(sorted(pairs))}.")


def _warn_of_branches(source: Source, found: Sequence[TripPiece]) -> None:
    if others := [piece for piece in found if piece.elsewhere and piece.trip.count]:
        away = dict.fromkeys(name for each in others for name in each.elsewhere)
        trains = sum(piece.trip.count for piece in others)
        source.warnings.append(
            f"of the day's trains between the two ends, {trains} may take another branch, by "
            f"{listing(away, 4)}. They are kept as if they ran along this line. Name a stop with "
            "--via to settle the way; each train then counts only where it uses it."
        )


def _note_passing_ends(source: Source, found: Sequence[TripPiece], points: int) -> None:
    if trains := sum(
        piece.trip.count
        for piece in found
        if any(not each.stops for each in piece.visits if each.place in (0, points - 1))
    ):
        source.notes.append(
            f"Trains that count though they only pass an end of the line: {trains}."
        )


def _note_other_routes(source: Source, found: Sequence[TripPiece], points: int) -> None:
    """A route that shares two stations with the line need not share its track."""
    reach: dict[str, int] = {}
    for piece in found:
        sections = abs(piece.visits[-1].place - piece.visits[0].place)
        reach[piece.trip.kind] = max(sections, reach.get(piece.trip.kind, 0))
    brief = sorted(kind for kind, sections in reach.items() if 4 * sections < points)
    if len({piece.trip.mode for piece in found}) > 1:
        mixed = by_mode(piece.trip for piece in found)
        source.warnings.append(f"taken to share the track: {mixed}. If they do not, use --route.")
    if brief and source.has_routes:
        source.notes.append(
            f"Routes on a short part of the line only: {listing(brief)}. If they have tracks of "
            "their own, name the others with --route."
        )


def _warn_of_passing_trains(
    source: Source, patterns: Sequence[Pattern], line: Sequence[str], both_directions: bool
) -> None:
    """A train has no time at an end of the line that it passes, so that part of it is lost."""
    inside = set(line)
    for end, other in ((line[0], line[-1]), (line[-1], line[0])):
        beyond: set[str] = set()
        for pattern in (*patterns, *(each.reversed() for each in patterns)):
            if steps := span(pattern.stations, other, end):
                beyond.update(pattern.stations[steps[1] + 1 :])
        beyond -= inside
        trains = 0
        for pattern in (each for each in patterns if end not in each.stations):
            for one, following in pairwise(pattern.stations):
                leaves = one in inside and following in beyond
                enters = one in beyond and following in inside
                if (leaves or enters) and (both_directions or leaves == (end == line[-1])):
                    trains += pattern.trains
        if trains:
            source.warnings.append(
                f'{trains} of the day\'s trains may pass "{source.stations[end].name}" without a '
                "call. They count only between their calls on the line; to have them whole, end "
                "the corridor where they stop."
            )
