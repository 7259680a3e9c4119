"""Writing the instance, with its warnings, notes and assumptions at its top."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from capopt.formats.atomic import write_atomically
from capopt.formats.files.document import parse_document
from capopt.formats.files.text import tidy
from capopt.formats.instance.reader import instance_from
from capopt.formats.instance.writer import instance_json, instance_yaml
from capopt.formats.timetables.source import Source
from capopt.railway.durations import format_minutes
from capopt.railway.errors import listing
from capopt.results.imported import Imported
from capopt.studies.importing.drafting import Draft
from capopt.studies.importing.edges import WHOLE_DAY

_log = logging.getLogger("capopt")
_MOST_FAULTS = 50


def warnings_of(timetable: Source) -> list[str]:
    """Every place that could not be read comes in one warning."""
    warnings, faults = (
        list(dict.fromkeys(timetable.warnings)),
        list(dict.fromkeys(timetable.faults)),
    )
    if faults:
        more = [f"and {len(faults) - _MOST_FAULTS:,} more."] * (len(faults) > _MOST_FAULTS)
        lead = "these could not be read. A train that has other times is kept, without these:"
        warnings.insert(0, "\n  ".join([lead, *faults[:_MOST_FAULTS], *more]))
    return warnings


def _notes(draft: Draft, merge_s: int | None) -> Iterator[str]:
    members = [(group, journey) for group in draft.groups for journey in group.journeys]
    if moved := sum(journey.shape != group.shape for group, journey in members):
        within = format_minutes(merge_s or 0)
        yield f"--merge gave {moved} of the trains the times of a busier class, within {within}."
    starts = Counter((each.start_s, each.shape.route[:2]) for _, each in members)
    if twins := [e.piece.trip.id for _, e in members if starts[e.start_s, e.shape.route[:2]] > 1]:
        yield (
            f"Trains that enter the line at the same time and place as another: {listing(twins)}. "
            "If they run on other days or other tracks, take them out of departs."
        )
    if draft.meetings.unplaced:
        yield (
            "Times a day that trains pass each other with no point near at which one could wait: "
            f"{draft.meetings.unplaced}. The line may have more tracks there."
        )


def _about_single_track(draft: Draft) -> Iterator[str]:
    if any(draft.single) and all(group.shape.route.step > 0 for group in draft.groups):
        yield "single track also carries the trains of the way back: add --both-directions."
    elif any(draft.single) and draft.is_cut and not draft.source.repeats:
        yield f"on single track, a window's trains meet opposing ones from outside it. {WHOLE_DAY}"


def deliver(draft: Draft, merge_s: int | None, paths: Sequence[Path]) -> Imported:
    """Nothing is written unless it loads."""
    timetable = draft.source
    timetable.notes += _notes(draft, merge_s)
    timetable.warnings += _about_single_track(draft)
    fields, assumptions = draft.fields(), tuple(draft.assumptions())
    warnings, notes = warnings_of(timetable), tuple(dict.fromkeys(timetable.notes))
    distances = draft.traffic.distances
    heading = [
        f"Imported from {Path(timetable.file).name}"
        + (f", sheet {timetable.sheet}" if timetable.sheet else "")
        + (f"; km from {distances.basis}." if distances else "."),
        "Times are minutes. Where the timetable gives one time a stop, the dwell is inside run.",
        *(line for text in warnings for line in (text[0].upper() + text[1:]).split("\n")),
        *notes,
        *(f"Assumed {key}: {text}" for key, text in assumptions),
    ]
    text = instance_yaml(fields, [tidy(line) for line in heading])
    instance = instance_from(parse_document(text, f"the instance made from {timetable.file}"))
    marked = f"{draft.name} (assumed: {', '.join(key for key, _ in assumptions)})"
    for warning in warnings:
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
        notes,
        tuple(map(str, paths)),
    )
