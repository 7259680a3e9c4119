"""The answer to `verify`."""

from capopt.railway.durations import format_clock, format_minutes
from capopt.railway.errors import listing
from capopt.report.timetable_blocks import counted, trains_phrase
from capopt.report.view import Table, View
from capopt.results.verification import Verification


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
