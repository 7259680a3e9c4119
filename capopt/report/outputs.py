"""Writing a result to a file, in the format that its extension names."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from capopt.formats.atomic import check_writable, write_atomically
from capopt.formats.results.roll_out import Span, parse_span
from capopt.questions import question_named
from capopt.questions.public import public
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.results.answer import Answer

_PICTURES = (".svg", ".png", ".pdf")
_WITH_TIMETABLE = (".csv", ".xlsx", ".html")
_FORMATS = (".html", *_PICTURES, ".csv", ".xlsx", ".json")


def check_output(path: Path, question: str, inputs: Iterable[Path | str] = ()) -> None:
    """Refuse, before any search, a path that `save` could not write for this question."""
    suits = [each for each in _FORMATS if question != "batch" or each not in _PICTURES]
    suffix = path.suffix.lower()
    if suffix not in suits:
        cause = f"{question} cannot write {suffix} files" if suffix else "this has no extension"
        raise InputError(f"{cause}. Use {', '.join(suits[:-1])} or {suits[-1]}.", str(path))
    check_writable(path, inputs)


def takes_roll_out(path: Path) -> bool:
    return path.suffix.lower() in _WITH_TIMETABLE


def check_roll_out(roll_out: Sequence[str], question: str, paths: Iterable[Path]) -> Span:
    """Refuse a bad span, or one that none of `paths` could use."""
    span = parse_span(roll_out)
    if not question_named(question).rolls_out:
        raise InputError(f"--roll-out: {question} finds no timetable to repeat. Leave it out.")
    if not any(map(takes_roll_out, paths)):
        raise InputError("--roll-out needs a .csv, .xlsx or .html output. Add -o timetable.csv.")
    return span


@public
def save(
    answer: Answer | Instance,
    path: str | os.PathLike[str],
    *,
    roll_out: tuple[str, str] | None = None,
) -> None:
    """Write a result as .html, .svg, .png, .pdf, .csv, .xlsx or .json; or an instance as
    .yaml or .json.

    `roll_out`, such as `("06:00", "09:00")`, repeats the cycle over that span of the day in
    the timetable of a .csv, .xlsx or .html file.
    """
    target = Path(path)
    if isinstance(answer, Instance):
        from capopt.formats.instance.mapping import instance_text

        check_writable(target, ())
        write_atomically(target, instance_text(answer, target.suffix.lower()))
        return
    if not isinstance(answer, Answer):
        raise TypeError(f"save takes a result or an instance, not {type(answer).__name__}")
    check_output(target, answer.question)
    span = None if roll_out is None else check_roll_out(roll_out, answer.question, [target])
    write_atomically(target, _content(answer, target.suffix.lower(), span))


def _content(answer: Answer, suffix: str, span: Span | None) -> str | bytes:
    # Each writer is imported only when it is asked for: most bring a large package with them.
    if suffix == ".html":
        from capopt.report.page import page

        return page(answer, span)
    if suffix in _PICTURES:
        from capopt.report.charts.images import pdf_of, png_of, svg_of
        from capopt.report.pictures import titled_picture

        spec = titled_picture(answer)
        return svg_of(spec) if suffix == ".svg" else (pdf_of if suffix == ".pdf" else png_of)(spec)
    if suffix == ".csv":
        from capopt.report.sheets import csv_file

        return csv_file(answer, span)
    if suffix == ".xlsx":
        from capopt.report.sheets import xlsx_file

        return xlsx_file(answer, span)
    from capopt.formats.results.result_json import to_json

    return to_json(answer)
