"""The pictures of each answer, and the chief one as a file."""

from collections.abc import Iterator
from dataclasses import replace

from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, Picture
from capopt.report.charts.capacity_profile import capacity_profile
from capopt.report.charts.frontier import frontier
from capopt.report.charts.gap_strip import gap_strip
from capopt.report.charts.images import pdf_of, png_of, svg_of
from capopt.report.charts.lettering import shortened, wrapped
from capopt.report.charts.methods import method_findings, methods
from capopt.report.charts.occupancy import occupancy
from capopt.report.charts.siting import siting
from capopt.report.charts.time_distance import time_distance
from capopt.report.view import view_of
from capopt.results.answer import Answer
from capopt.results.compression import Compression
from capopt.results.estimate import Estimate
from capopt.results.investment import Investment, Siting
from capopt.results.result import Result
from capopt.results.verification import Checked, Verification

_MOST_VERIFIED = 6


def pictures(answer: Answer) -> Iterator[Picture]:
    """The chief one comes first. A batch has none."""
    return filter(None, _pictures(answer))


def _pictures(answer: Answer) -> Iterator[Picture | None]:
    match answer:
        case Result():
            yield _diagram(answer)
        case Verification():
            yield from _verified(answer)
        case Investment():
            yield frontier(answer)
            built = " + ".join(answer.best.projects)
            yield from _before_and_after(answer.today.result, answer.best.result, built)
        case Siting():
            yield siting(answer)
            built = " + ".join(f"loop at km {km:g}" for km in answer.positions_km)
            yield from _before_and_after(answer.today, answer.best, built)
        case Estimate():
            yield capacity_profile(answer) if answer.sections else None
            yield methods(answer) or method_findings(answer)
        case Compression() if answer.sections:
            yield occupancy(answer)


def _diagram(result: Result, at_least_s: int = 0) -> Picture:
    if result.instance.line is None:
        return gap_strip(result.instance, result.timetable)
    return time_distance(
        result.instance, result.timetable, chain=result.chain, at_least_s=at_least_s
    )


def _before_and_after(before: Result, after: Result, built: str) -> Iterator[Picture]:
    if not built:
        yield replace(_diagram(before), title="The line today")
        return
    # One time scale for both, or a shorter cycle would not look shorter.
    both_s = max(_diagram(each).shown_s for each in (before, after))
    yield replace(_diagram(before, both_s), title="Before: the line today")
    yield replace(_diagram(after, both_s), title=f"After: {built}")


def _verified(verification: Verification) -> Iterator[Picture]:
    if not verification.checked:
        yield _diagram(Result("solve", verification.instance, "unknown"))
    first_number = 1
    numbered = []
    for checked in verification.checked:
        numbered.append((checked, first_number))
        first_number += len(checked.conflicts)
    broken = [each for each in numbered if each[0].conflicts]
    for checked, first_number in broken[:_MOST_VERIFIED] or numbered[:1]:
        picture = _checked(checked, first_number)
        several = len(verification.checked) > 1
        yield replace(picture, title=f"{picture.title}: {checked.label}") if several else picture


def _checked(checked: Checked, first_number: int) -> Picture:
    draw = gap_strip if checked.instance.line is None else time_distance
    numbered = dict(enumerate(checked.conflicts, first_number))
    return draw(checked.instance, checked.timetable, conflicts=numbered)


def picture_file(answer: Answer, suffix: str) -> str | bytes:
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
    spec = picture.spec | {"title": title}
    if suffix == ".svg":
        return svg_of(spec)
    return pdf_of(spec) if suffix == ".pdf" else png_of(spec)
