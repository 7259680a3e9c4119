"""The note for an answer whose single track runs one way at a time."""

from capopt.railway.convoys import longest_convoy
from capopt.railway.durations import format_minutes
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable


def convoy_note(instance: Instance, timetable: Timetable | None) -> list[str]:
    """One line, or none if the directions alternate well enough."""
    convoy = timetable and longest_convoy(instance, timetable)
    if not convoy or instance.line is None:
        return []
    block = "block: absolute where a section holds one train at a time, "
    block *= not all(each.absolute_block for each in instance.line.sections if each.tracks == 1)
    return [
        f"This timetable runs in one-way convoys, which few railways would: {convoy.trains} trains "
        f"in a row pass {instance.line.span(convoy.low, convoy.low + 1)} towards {convoy.towards}, "
        f"and none goes the other way for {format_minutes(convoy.closed_s)}. It may overstate what "
        f"the line can carry in service. Set {block}even_within for classes that run at regular "
        "intervals, and between for those that keep to part of the day."
    ]
