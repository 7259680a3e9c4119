"""An instance from a real timetable: GTFS, a CSV or xlsx table, or Netzgrafik-Editor JSON."""

import datetime
import logging
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import capopt.formats.imported_json  # noqa: F401  (registers the result's JSON)
from capopt.formats.atomic import check_writable, write_atomically
from capopt.formats.files.document import parse_document
from capopt.formats.files.text import tidy
from capopt.formats.instance.reader import instance_from
from capopt.formats.instance.writer import instance_json, instance_yaml
from capopt.formats.timetables.days import parse_day
from capopt.formats.timetables.reader import read_source
from capopt.formats.timetables.source import Choice, Source, Trip
from capopt.railway.durations import format_minutes
from capopt.railway.errors import InputError
from capopt.results.imported import Contents, Imported, ListedRoute, ListedStop
from capopt.studies.importing.classes import gather
from capopt.studies.importing.drafting import Draft
from capopt.studies.importing.loops import find_meetings
from capopt.studies.importing.traffic import find_traffic
from capopt.studies.importing.window import picked, window_of

_log = logging.getLogger("capopt")
_Path = str | os.PathLike[str]


def import_timetable(
    source: _Path,
    first: str,
    last: str,
    *,
    via: Sequence[str] = (),
    date: datetime.date | str | None = None,
    between: Sequence[str] | None = None,
    both_directions: bool = False,
    routes: Sequence[str] = (),
    sheet: str | None = None,
    blocks: Sequence[int] = (),
    trains_in: str | None = None,
    headway_s: int | None = None,
    tracks: int | None = None,
    max_wait_s: int | None = None,
    merge_s: int | None = None,
    out: _Path | Sequence[_Path] = (),
) -> Imported:
    """The line from stop `first` to stop `last` and its trains, as an instance.

    `between` is two clock times. `out` names YAML or JSON files to write it to. The other
    options are those of `capopt import`. Raises InputError.
    """
    paths = _outputs(out, Path(source))
    _check_numbers(headway_s, tracks, max_wait_s, merge_s)
    window, via = None if between is None else window_of(between), _several(via)
    choice = Choice(
        _day(date), _several(routes), sheet, blocks, trains_in, (first, *via, last), bool(window)
    )
    timetable = read_source(Path(source), choice)
    traffic = find_traffic(timetable, first, last, via, both_directions=both_directions)
    journeys, period_s = picked(timetable, traffic.journeys, window)
    groups = gather(journeys, keep_kinds=timetable.keeps_kinds, merge_s=merge_s)
    on_line = [each for each in traffic.journeys if not each.piece.elsewhere]
    meetings = find_meetings(on_line, single_track=tracks == 1)
    title = (f"{traffic.names[0]} - {traffic.names[-1]}", timetable.day, window)
    name = ", ".join(str(part) for part in title if part)
    draft = Draft(name, traffic, groups, meetings, period_s, headway_s, tracks, max_wait_s)
    timetable.notes += _notes(draft, merge_s)
    return _deliver(timetable, draft, paths)


def list_timetable(
    source: _Path,
    *,
    date: datetime.date | str | None = None,
    routes: Sequence[str] = (),
    sheet: str | None = None,
    blocks: Sequence[int] = (),
    trains_in: str | None = None,
) -> Contents:
    """The stops, routes, sheets and blocks of a timetable. Raises InputError."""
    choice = Choice(_day(date), _several(routes), sheet, blocks, trains_in)
    timetable = read_source(Path(source), choice)
    calls, trains, longest = Counter[str](), Counter[str](), dict[str, Trip]()
    for trip in timetable.trips:
        calls.update(dict.fromkeys(trip.stations, trip.count))
        trains[trip.kind] += trip.count
        longest[trip.kind] = max(longest.get(trip.kind, trip), trip, key=lambda t: len(t.stations))
    stations = timetable.stations
    stops = [
        ListedStop(each.name if timetable.orders else key, each.name, calls[key])
        for key, each in stations.items()
        if calls[key]
    ]
    kinds = [
        ListedRoute(
            kind, stations[trip.stations[0]].name, stations[trip.stations[-1]].name,
            trains[kind], trip.is_bus,
        )
        for kind, trip in sorted(longest.items())
        if kind
    ]  # fmt: skip
    return Contents(
        timetable.file,
        timetable.day,
        timetable.sheet,
        tuple(stops if timetable.orders else sorted(stops, key=lambda stop: stop.name)),
        tuple(kinds),
        tuple(timetable.blocks),
        tuple(timetable.notes),
    )


def _several(names: Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _day(date: datetime.date | str | None) -> datetime.date | None:
    if isinstance(date, datetime.datetime):
        return date.date()
    try:
        return parse_day(date) if isinstance(date, str) else date
    except ValueError as error:
        raise InputError(f"--date: {error}") from None


def _outputs(out: _Path | Sequence[_Path], source: Path) -> list[Path]:
    paths = [Path(each) for each in ([out] if isinstance(out, str | os.PathLike) else out)]
    for path in paths:
        if path.suffix.lower() not in (".yaml", ".yml", ".json"):
            raise InputError("import writes an instance. Use .yaml or .json.", str(path))
        check_writable(path, [source])
    return paths


def _check_numbers(
    headway_s: int | None, tracks: int | None, max_wait_s: int | None, merge_s: int | None
) -> None:
    if tracks not in (None, 1, 2):
        raise InputError(f"--tracks is {tracks}. Write 1 or 2.")
    for flag, seconds, least_s in (
        ("--headway", headway_s, 1),
        ("--max-wait", max_wait_s, 0),
        ("--merge", merge_s, 0),
    ):
        if seconds is not None and not seconds >= least_s:
            raise InputError(f"{flag} is {seconds} s. It must be at least {least_s} s.")


def _notes(draft: Draft, merge_s: int | None) -> Iterator[str]:
    members = [(group, journey) for group in draft.groups for journey in group.journeys]
    if moved := sum(journey.shape != group.shape for group, journey in members):
        within = format_minutes(merge_s or 0)
        yield f"--merge gave {moved} of the trains the times of a busier class, within {within}."
    starts = {(each.start_s, each.shape.route[:2]) for _, each in members}
    if twins := len(members) - len(starts):
        yield (
            f"Trains that enter the line at the same time and place as another: {twins}. If they "
            "are coupled, or run on other days, take them out of departs."
        )
    if draft.meetings.unplaced:
        yield (
            "Times a day that trains pass each other with no point near at which one could wait: "
            f"{draft.meetings.unplaced}. The line may have more tracks there."
        )
    if draft.tracks == 1 and all(group.shape.route.step > 0 for group in draft.groups):
        yield "Single track also carries the trains of the way back: add --both-directions."


def _deliver(timetable: Source, draft: Draft, paths: Sequence[Path]) -> Imported:
    """Nothing is written unless it loads."""
    fields, assumptions = draft.fields(), tuple(draft.assumptions())
    warnings = [text[0].upper() + text[1:] for text in timetable.warnings]
    distances = draft.traffic.distances
    heading = [
        f"Imported from {Path(timetable.file).name}"
        + (f", sheet {timetable.sheet}" if timetable.sheet else "")
        + (f"; km from {distances.basis}." if distances else "."),
        "Times are minutes. Where the timetable gives one time a stop, the dwell is inside run.",
        *warnings,
        *timetable.notes,
        *(f"Assumed {key}: {text}" for key, text in assumptions),
    ]
    text = instance_yaml(fields, [tidy(line) for line in heading])
    instance = instance_from(parse_document(text, f"the instance made from {timetable.file}"))
    marked = f"{draft.name} (assumed: {', '.join(key for key, _ in assumptions)})"
    for warning in timetable.warnings:
        _log.warning("%s: %s", timetable.file, warning)
    for path in paths:
        is_json = path.suffix.lower() == ".json"
        write_atomically(path, instance_json(fields | {"name": marked}) if is_json else text)
    return Imported(
        replace(instance, source=str(paths[0]) if paths else None),
        text,
        timetable.file,
        timetable.day,
        timetable.sheet,
        assumptions,
        tuple(timetable.notes),
        tuple(map(str, paths)),
    )
