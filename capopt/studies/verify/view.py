"""The answer to `verify`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from capopt.railway.checker import Conflict
from capopt.railway.durations import DAY_S, format_clock, format_minutes
from capopt.railway.errors import listing
from capopt.railway.today import on_the_clock, origin_s
from capopt.report.charts.canvas import Picture
from capopt.report.charts.gap_strip import gap_strip
from capopt.report.charts.time_distance import time_distance
from capopt.report.timetable_blocks import counted, trains_phrase
from capopt.report.view import Block, Cell, Table, View
from capopt.results.result import Result
from capopt.results.verification import Checked, Verification

_MOST_DRAWN = 6
_FACT = (
    "Today's timetable is a fact, so these are only warnings. They suggest that a headway, the "
    "tracks or the loops in the file are not those of the real line."
)


def view(verification: Verification) -> View:
    listed, several = _listed(verification), len(verification.checked) > 1
    rows = [[*[e.label] * several, *row] for e, found in listed for row in _rows(e, found)]
    columns = (*["Timetable"] * several, "Rule", "Trains", "Place", "Time", "Conflict")
    name, today = verification.instance.name, verification.today
    if not verification.valid:
        table = Table("Conflicts", columns, rows, screen_rows=200)
        return View(name, f"Not valid: {counted(len(rows), 'conflict')}.", [table])
    tables = [Table("Conflicts among today's trains", columns, rows, _FACT)] if rows else []
    shown = Result("solve", today.instance, "feasible", today.timetable) if today else None
    return View(name, _all_clear(verification), tables, shown)


def _listed(verification: Verification) -> list[tuple[Checked, Sequence[Conflict]]]:
    """The conflicts; with none, the breaches, which every timetable of a result shares."""
    if not verification.valid:
        return [(each, each.conflicts) for each in verification.checked]
    shown = [verification.today] if verification.today else verification.checked[:1]
    return [(each, each.breaches) for each in shown]


def _rows(checked: Checked, conflicts: Sequence[Conflict]) -> Iterator[list[Cell]]:
    """Times are those of the diagram and the sheets."""
    timetable, origin = checked.timetable, origin_s(checked.instance, checked.timetable)
    stored_s = {train.id: train.start_s for train in timetable.trains}
    shown_s = {t.id: t.start_s for t in on_the_clock(checked.instance, timetable).trains}
    for each in conflicts:
        time_s, first = each.time_s, next(iter(each.trains), "")
        if time_s is not None and origin is not None:
            if first in stored_s and timetable.cycle_s < DAY_S:
                time_s += shown_s[first] - stored_s[first]
            else:
                time_s = origin + (time_s - origin) % timetable.cycle_s
        yield [
            f"{each.rule} {each.rule_name}" if each.rule else each.rule_name,
            listing(each.trains) or None,
            each.place or None,
            None if time_s is None else format_clock(time_s),
            each.message,
        ]


def _all_clear(verification: Verification) -> str:
    instance, checked, today = verification.instance, verification.checked, verification.today
    breaches = sum(len(found) for _, found in _listed(verification))
    among = f"{counted(breaches, 'conflict')} among today's own trains"
    but = f", but for {among}" * bool(breaches)
    if len(checked) > 1:
        return f"All {len(checked)} timetables are valid: they keep every rule{but}."
    if checked:
        trains = trains_phrase(len(checked[0].timetable.trains))
        cycle = f"{trains} in a cycle of {format_minutes(checked[0].timetable.cycle_s)}"
        return f"The timetable is valid: it keeps every rule, with {cycle}{but}."
    kind = f"a line of {len(instance.line.points)} points" if instance.line else "a gap table"
    classes = counted(len(instance.classes), "class", "classes")
    text = f"The instance is valid: {kind}, {trains_phrase(instance.train_count)} in {classes}."
    if today:
        has = (
            f"has {counted(breaches, 'conflict')} with its rules" if breaches else "keeps its rules"
        )
        repeats = f", repeated every {format_minutes(instance.period_s)}," * instance.repeats
        trains = trains_phrase(len(today.timetable.trains))
        text += f" Today's timetable of {trains}{repeats} {has}."
    if verification.warnings:
        text += f" See the {counted(len(verification.warnings), 'warning')}."
    return text


def pictures(verification: Verification) -> Iterator[Picture]:
    """The timetables that have conflicts, or else the first, or else today's."""
    draw = gap_strip if verification.instance.line is None else time_distance
    numbers = count(1)
    numbered = [(e, {next(numbers): c for c in found}) for e, found in _listed(verification)]
    if not numbered:
        yield draw(verification.instance, None)
    for checked, conflicts in [each for each in numbered if each[1]][:_MOST_DRAWN] or numbered[:1]:
        picture = draw(checked.instance, checked.timetable, conflicts=conflicts)
        label = f": {checked.label}" * (len(verification.checked) != 1)
        yield replace(picture, title=picture.title + label)


def page_parts(verification: Verification, blocks: Sequence[Block]) -> Iterator[Block | Picture]:
    """The diagrams refer to the conflicts by number."""
    yield from pictures(verification)
    for block in blocks:
        if isinstance(block, Table):
            rows = [[number, *row] for number, row in enumerate(block.rows, 1)]
            block = replace(block, columns=["No.", *block.columns], rows=rows)
        yield block
