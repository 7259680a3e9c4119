"""The answer to `verify`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from capopt.railway.durations import format_clock, format_minutes
from capopt.railway.errors import listing
from capopt.report.charts.canvas import Picture
from capopt.report.charts.gap_strip import gap_strip
from capopt.report.charts.time_distance import time_distance
from capopt.report.timetable_blocks import counted, trains_phrase
from capopt.report.view import Block, Table, View
from capopt.results.verification import Verification

_MOST_DRAWN = 6


def view(verification: Verification) -> View:
    if verification.valid:
        return View(verification.instance.name, _all_clear(verification), [])
    several = len(verification.checked) > 1
    rows = [
        (
            *[checked.label] * several,
            f"{each.rule} {each.rule_name}" if each.rule else each.rule_name,
            listing(each.trains) or None,
            each.place or None,
            None if each.time_s is None else format_clock(each.time_s),
            each.message,
        )
        for checked in verification.checked
        for each in checked.conflicts
    ]
    columns = (*["Timetable"] * several, "Rule", "Trains", "Place", "Time", "Conflict")
    table = Table("Conflicts", columns, rows, screen_rows=200)
    return View(
        verification.instance.name, f"Not valid: {counted(len(rows), 'conflict')}.", [table]
    )


def _all_clear(verification: Verification) -> str:
    instance, checked = verification.instance, verification.checked
    if len(checked) > 1:
        return f"All {len(checked)} timetables are valid: they keep every rule."
    if checked:
        trains = trains_phrase(len(checked[0].timetable.trains))
        cycle = format_minutes(checked[0].timetable.cycle_s)
        return f"The timetable is valid: it keeps every rule, with {trains} in a cycle of {cycle}."
    kind = f"a line of {len(instance.line.points)} points" if instance.line else "a gap table"
    classes = counted(len(instance.classes), "class", "classes")
    text = f"The instance is valid: {kind}, {trains_phrase(instance.train_count)} in {classes}."
    if verification.warnings:
        text += f" See the {counted(len(verification.warnings), 'warning')}."
    return text


def pictures(verification: Verification) -> Iterator[Picture]:
    """The timetables that have conflicts, or else the first."""
    draw = gap_strip if verification.instance.line is None else time_distance
    if not verification.checked:
        yield draw(verification.instance, None)
    numbers = count(1)
    numbered = [(e, {next(numbers): c for c in e.conflicts}) for e in verification.checked]
    for checked, conflicts in [each for each in numbered if each[1]][:_MOST_DRAWN] or numbered[:1]:
        picture = draw(checked.instance, checked.timetable, conflicts=conflicts)
        label = f": {checked.label}" * (len(numbered) > 1)
        yield replace(picture, title=picture.title + label)


def page_parts(verification: Verification, blocks: Sequence[Block]) -> Iterator[Block | Picture]:
    """The diagrams refer to the conflicts by number."""
    yield from pictures(verification)
    for block in blocks:
        if isinstance(block, Table):
            rows = [[number, *row] for number, row in enumerate(block.rows, 1)]
            block = replace(block, columns=["No.", *block.columns], rows=rows)
        yield block
