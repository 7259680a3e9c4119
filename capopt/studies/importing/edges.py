"""Where a window that is taken to repeat differs from the day that it was cut from."""

from collections.abc import Sequence

from capopt.formats.instance.writer import as_clock
from capopt.formats.timetables.source import Source
from capopt.railway.durations import DAY_S
from capopt.railway.errors import listing
from capopt.results.imported import Assumption
from capopt.studies.importing.journeys import Journey

WHOLE_DAY = "Add --whole-day to fit trains among the real ones."


def named(journeys: Sequence[Journey]) -> str:
    return listing(
        f"{each.piece.trip.id or 'a train'} at {as_clock(each.start_s % DAY_S)}"
        for each in sorted(journeys, key=lambda each: each.start_s)
    )


def check_edges(source: Source, around: Sequence[tuple[Journey, int]], period_s: int) -> None:
    """Warns of real trains beside the window that come nearer to it than its own copies do.

    `around` has each train with how long after the window's start it enters the line.
    """
    inside = [_passages_s(each) for each, after_s in around if 0 <= after_s < period_s]
    first_s, last_s = dict[tuple[int, int], int](), dict[tuple[int, int], int]()
    for key, seconds in (item for each in inside for item in each.items()):
        first_s[key] = min(seconds, first_s.get(key, seconds))
        last_s[key] = max(seconds, last_s.get(key, seconds))

    def intrudes(journey: Journey, after_s: int) -> bool:
        shared = ((key, s) for key, s in _passages_s(journey).items() if key in first_s)
        if after_s < 0:
            return any(seconds > last_s[key] - period_s for key, seconds in shared)
        return any(seconds < first_s[key] + period_s for key, seconds in shared)

    near = (
        pair for pair in around if -period_s <= pair[1] < 0 or 0 <= pair[1] - period_s < period_s
    )
    if nearer := [each for each, after_s in near if intrudes(each, after_s)]:
        source.warnings.append(
            "the window is taken to repeat, but real trains outside it come nearer than its copies "
            f"do: {named(nearer)}. A train added at either end may not really fit. {WHOLE_DAY}"
        )
    text = "the window repeats, so its own copies stand for the trains before and after it."
    source.assumptions.append(Assumption("period", text))


def _passages_s(journey: Journey) -> dict[tuple[int, int], int]:
    """When it leaves each point, by direction and place."""
    route, times_s = journey.shape.route, journey.shape.times_s[1::2]
    return {(route.step, at): journey.start_s + s for at, s in zip(route, times_s, strict=True)}
