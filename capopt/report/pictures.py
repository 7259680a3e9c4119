"""The pictures of each answer, and the chief one with its title."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from capopt.questions import module_of
from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, Picture, Spec
from capopt.report.charts.gap_strip import gap_strip
from capopt.report.charts.lettering import shortened, wrapped
from capopt.report.charts.time_distance import time_distance
from capopt.report.view import Block, view_of
from capopt.results.answer import Answer
from capopt.results.result import Result


def pictures(answer: Answer) -> Iterator[Picture]:
    """The chief one comes first. A question that names none has its timetable's, if any."""
    if own := getattr(module_of(answer.question, "view"), "pictures", None):
        yield from filter(None, own(answer))
    elif result := view_of(answer).timetabled:
        yield diagram(result)


def diagram(result: Result, at_least_s: int = 0) -> Picture:
    if result.instance.line is None:
        return gap_strip(result.instance, result.timetable)
    return time_distance(
        result.instance, result.timetable, chain=result.chain, at_least_s=at_least_s
    )


def before_and_after(before: Result, after: Result, built: str) -> Iterator[Picture]:
    if not built:
        yield replace(diagram(before), title="The line today")
        return
    # One time scale for both, or a shorter cycle would not look shorter.
    both_s = max(diagram(each).shown_s for each in (before, after))
    yield replace(diagram(before, both_s), title="Before: the line today")
    yield replace(diagram(after, both_s), title=f"After: {built}")


def chart_first(answer: Answer, blocks: Sequence[Block]) -> list[Block | Picture]:
    """A page whose tables come between the chief picture and the others."""
    drawn = list(pictures(answer))
    return [*drawn[:1], *blocks, *drawn[1:]]


def titled_picture(answer: Answer) -> Spec:
    """The chief picture, with the words that let it stand alone."""
    view = view_of(answer)
    picture = next(pictures(answer), Picture("", Canvas(1).spec()))
    lines = wrapped(view.headline, style.WIDTH_PX + 60, 12)
    lines += wrapped(picture.caption, style.WIDTH_PX + 60, 12) if picture.caption else []
    title = {
        "text": shortened(view.title, 0.6 * style.WIDTH_PX),
        "subtitle": lines,
        "anchor": "start",
        "offset": 14,
        "font": style.FONT,
        "fontSize": 17,
        "color": style.INK,
        "subtitleFont": style.FONT,
        "subtitleFontSize": 12,
        "subtitleColor": style.MUTED,
        "subtitleLineHeight": 16,
        "subtitlePadding": 6,
    }
    return picture.still | {"title": title}
