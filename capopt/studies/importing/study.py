"""An instance from a real timetable, by one path from the trips that any reader gives."""

import datetime
import logging
import os
import time
from collections.abc import Sequence
from pathlib import Path

from capopt.formats.atomic import check_writable
from capopt.formats.files.encodings import encoding_named
from capopt.formats.timetables.days import parse_day
from capopt.formats.timetables.reader import read_source
from capopt.formats.timetables.source import Selection
from capopt.questions.public import public
from capopt.railway.errors import InputError
from capopt.railway.progress import OnProgress, Progress
from capopt.results.imported import Contents, Imported
from capopt.studies.importing.classes import gather
from capopt.studies.importing.delivery import deliver, warnings_of
from capopt.studies.importing.drafting import Draft
from capopt.studies.importing.listing import contents_of
from capopt.studies.importing.loops import find_meetings
from capopt.studies.importing.track import closures, single_sections
from capopt.studies.importing.traffic import find_traffic
from capopt.studies.importing.window import day_by_day, picked, window_of

_log = logging.getLogger("capopt")
_Path = str | os.PathLike[str]


@public
def import_timetable(
    source: _Path,
    first: str,
    last: str,
    *,
    via: Sequence[str] = (),
    date: datetime.date | str | None = None,
    between: Sequence[str] | None = None,
    whole_day: bool = False,
    both_directions: bool = False,
    routes: Sequence[str] = (),
    sheet: str | Sequence[str] | None = None,
    blocks: Sequence[int] = (),
    trains_in: str | None = None,
    encoding: str | None = None,
    headway_s: int | None = None,
    tracks: int | None = None,
    max_wait_s: int | None = None,
    merge_s: int | None = None,
    out: _Path | Sequence[_Path] = (),
    on_progress: OnProgress | None = None,
) -> Imported:
    """The line from stop `first` to stop `last` and its trains, as an instance.

    `between` is two clock times. `out` names YAML or JSON files to write it to. The other
    options are those of `capopt import`. Raises InputError.
    """
    paths = _outputs(out, Path(source))
    _check_numbers(headway_s, tracks, max_wait_s, merge_s)
    window, via = None if between is None else window_of(between), _several(via)
    if whole_day and not window:
        raise InputError("--whole-day goes with --between. Without both, the whole day is taken.")
    taken = window.day if window and whole_day else window
    choice = _choice(date, routes, sheet, blocks, trains_in, encoding, on_progress)
    choice = choice._replace(stops=(first, *via, last), by_time_of_day=bool(window))
    timetable = read_source(Path(source), choice)
    timetable.trips = list(day_by_day(timetable.trips, taken))
    choice.tell("finding the line and its trains")
    try:
        traffic = find_traffic(timetable, first, last, via, both_directions=both_directions)
        journeys, period_s = picked(timetable, traffic.journeys, taken)
    except InputError as error:
        # What could not be read may be the very cause.
        raise InputError("\n".join([error.args[0], *warnings_of(timetable)]), error.file) from None
    groups = gather(journeys, keep_kinds=timetable.keeps_kinds, merge_s=merge_s)
    single = single_sections(timetable, traffic.line, tracks)
    meetings = find_meetings([e for e in traffic.journeys if not e.piece.elsewhere], single)
    closed = closures(timetable, traffic, {each.shape.route.step for each in groups}, period_s)
    title = (f"{traffic.names[0]} - {traffic.names[-1]}", timetable.day, window)
    draft = Draft(
        ", ".join(str(part) for part in title if part), timetable, traffic, groups, meetings,
        period_s, headway_s, tracks, max_wait_s, single, closed, window,
    )  # fmt: skip
    return deliver(draft, merge_s, paths)


@public
def list_timetable(
    source: _Path,
    *,
    date: datetime.date | str | None = None,
    routes: Sequence[str] = (),
    sheet: str | Sequence[str] | None = None,
    blocks: Sequence[int] = (),
    trains_in: str | None = None,
    encoding: str | None = None,
    on_progress: OnProgress | None = None,
) -> Contents:
    """The stops, routes, sheets and blocks of a timetable. Raises InputError."""
    choice = _choice(date, routes, sheet, blocks, trains_in, encoding, on_progress)
    timetable = read_source(Path(source), choice)
    for warning in warnings_of(timetable):
        _log.warning("%s: %s", timetable.file, warning)
    return contents_of(timetable)


def _choice(
    date: datetime.date | str | None,
    routes: Sequence[str],
    sheet: str | Sequence[str] | None,
    blocks: Sequence[int],
    trains_in: str | None,
    encoding: str | None,
    on_progress: OnProgress | None,
) -> Selection:
    began = time.monotonic()

    def tell(stage: str) -> None:
        if on_progress:
            on_progress(Progress(stage, None, None, time.monotonic() - began))

    sheets, named = _several(sheet or ()), encoding and encoding_named(encoding)
    return Selection(_day(date), _several(routes), sheets, blocks, trains_in, named, tell=tell)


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
