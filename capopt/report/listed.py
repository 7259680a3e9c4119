"""Which timetable an answer's tables list."""

from collections.abc import Sequence
from typing import NamedTuple

from capopt.formats.results.roll_out import Span, rolled_out
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable, Train
from capopt.results.answer import Answer
from capopt.results.investment import Investment, Siting
from capopt.results.result import Result


class Listed(NamedTuple):
    """`trains` are those of one cycle, or of the span that it was rolled out over."""

    instance: Instance
    timetable: Timetable
    trains: Sequence[Train]


def listed(answer: Answer, span: Span | None) -> Listed | None:
    """A result's own timetable, or that of what a study recommends."""
    match answer:
        case Result():
            result = answer
        case Investment():
            result = answer.best.result
        case Siting():
            result = answer.best
        case _:
            return None
    timetable = result.timetable
    if timetable is None or not timetable.trains:
        return None
    trains = timetable.trains if span is None else rolled_out(timetable, span)
    return Listed(result.instance, timetable, trains)
