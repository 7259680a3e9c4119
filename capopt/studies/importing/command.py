from dataclasses import replace
from inspect import signature
from pathlib import Path
from typing import Any

import capopt
from capopt.questions.options import FILE, Option, Question, duration, switch
from capopt.railway.errors import InputError
from capopt.results.answer import Answer

_SOURCE_HELP = "GTFS, railML 2, qETRC, Netzgrafik-Editor JSON, or a table in CSV or xlsx."
_OPTIONS = (
    Option("first", "--from", "STOP", "First stop, by name or id."),
    Option("last", "--to", "STOP", "Last stop."),
    Option("via", "--via", "STOP", "A stop on the branch to take. Repeatable, in order.",
           list[str]),
    switch("list_timetable", "--list", "Show the source's stops, routes and sheets."),
    Option("date", "--date", "DATE", "As 2025-09-17.  [default: an ordinary weekday]"),
    Option("between", "--between", "HH:MM HH:MM", "Trains that enter the line then; sets period.",
           tuple[str, str]),
    switch("whole_day", "--whole-day", "Fix all the day's trains; --between holds added ones."),
    switch("both_directions", "--both-directions", "Take the trains of the way back too."),
    Option("routes", "--route", "NAME", "Only this GTFS route. Repeatable.", list[str]),
    Option("sheet", "--sheet", "NAME", "A sheet to read. Repeatable.", list[str]),
    Option("blocks", "--block", "N", "Only this table of the sheet. Repeatable.", list[int]),
    Option("trains_in", "--trains-in", "rows|columns", "For a table that reads either way."),
    Option("encoding", "--encoding", "NAME", "Such as shift-jis or gbk.  [default: detected]"),
    duration("headway_s", "--headway", "The line's headway.  [default: 3]"),
    Option("tracks", "--tracks", "1|2", "Single or double track.  [default: 2]", int),
    duration("max_wait_s", "--max-wait", "How long each train may be held."),
    duration("merge_s", "--merge", "Merge classes whose times differ by no more."),
    Option("out", "-o --output", "FILE", "Write .yaml or .json. Repeatable.", list[Path]),
)  # fmt: skip


def _import_or_list(source: Path, list_timetable: bool, **given: Any) -> Answer:
    if list_timetable:
        taken = given.keys() & signature(capopt.list_timetable).parameters
        return capopt.list_timetable(source, **{key: given[key] for key in taken})
    if not given.keys() >= {"first", "last"}:
        raise InputError("name the corridor with --from and --to. --list shows the stops.")
    return capopt.import_timetable(source, **given)


QUESTION = Question(
    "import",
    "Make an instance from a real timetable.",
    _OPTIONS,
    source=replace(FILE, metavar="SOURCE", help=_SOURCE_HELP),
    function=_import_or_list,
    loads=False,
    reports=False,
    shows_progress=True,
)
