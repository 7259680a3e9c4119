"""Which of a table's trains run on the day that is asked for."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from capopt.formats.files.grid import cell_name
from capopt.formats.timetables.days import parse_day, weekdays_of
from capopt.formats.timetables.source import Selection, Source, Trip
from capopt.formats.timetables.table.runs import TableTrain, Timesheet
from capopt.formats.timetables.table.times import DATED
from capopt.railway.durations import DAY_S
from capopt.railway.errors import InputError, listing


def trips_of_the_day(source: Source, table: Timesheet, choice: Selection) -> list[Trip]:
    """With no date, all of them. Says in the source's notes what it leaves out or cannot tell."""
    dates = _dates(table)
    tests = [_runs_on(run, dates.get(run.key)) for run in table.runs]
    if choice.day is None:
        if len(set(dates.values())) > 1:
            source.warnings.append(
                f"the trains are dated from {min(dates.values())} to {max(dates.values())}, and "
                "all are taken as one day's. --date picks a day."
            )
        elif (
            len(odd := {run.days for run, test in zip(table.runs, tests, strict=True) if not test})
            > 1
        ):
            named = listing(sorted(odd - {""}), 4)
            source.warnings.append(
                f"all trains are taken as one day's, whatever these mean: {named}."
            )
        elif any(len(weekdays_of(run.days, digits=True) or range(7)) < 7 for run in table.runs):
            source.notes.append("Some trains run on certain days only; --date picks one day's.")
        return [run.trip for run in table.runs]
    if any(tests):
        source.day = choice.day
    elif odd := {run.days for run in table.runs} - {""}:
        message = f'--date cannot pick trains here: "{min(odd)}" is not understood as days.'
        raise InputError(f"{message} Write them as Mon-Fri, or as 2025-09-17.", source.file)
    trips = [
        replace(run.trip, days=choice.days(choice.day, test)) if test else run.trip
        for run, test in zip(table.runs, tests, strict=True)
    ]
    if unknown := [run for run, test in zip(table.runs, tests, strict=True) if not test]:
        message = f"taken to run on {choice.day}, as their days are blank or not understood"
        source.warnings.append(table.grid.said(f"{message}: {_named(unknown)}."))
    if others := [run for run, trip in zip(table.runs, trips, strict=True) if not trip.count]:
        source.notes.append(f"Left out, as they do not run on {choice.day}: {_named(others)}.")
    return [trip for trip in trips if trip.days != ()]


def _named(runs: Sequence[TableTrain]) -> str:
    return listing(run.trip.id or f"the train at {cell_name(*run.key)}" for run in runs)


def _dates(table: Timesheet) -> dict[tuple[int, int], date]:
    """The date of each train, by its first cell, if the table spans more than one day."""
    dates, starts_s = {}, []
    for run in table.runs:
        if dated := DATED.match(f"{run.days} ") or DATED.match(table.grid.cells[run.key]):
            with suppress(ValueError):
                dates[run.key] = parse_day(dated[1])
                starts_s.append(dates[run.key].toordinal() * DAY_S + max(run.trip.depart_s[:2]))
    spans_days = starts_s and max(starts_s) - min(starts_s) >= 0.9 * DAY_S
    return dates if spans_days or any(DATED.match(f"{r.days} ") for r in table.runs) else {}


def _runs_on(run: TableTrain, dated: date | None) -> Callable[[date], bool] | None:
    if dated:
        return lambda day: day == dated
    weekdays = weekdays_of(run.days, digits=True)
    return (lambda day: day.weekday() in weekdays) if weekdays else None
