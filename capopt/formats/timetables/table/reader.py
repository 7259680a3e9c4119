"""A CSV file, or sheets of a workbook, as the trips that their tables list."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise
from pathlib import Path

from capopt.formats.files.grid import Grid, cell_name, read_csv
from capopt.formats.files.workbook import read_workbook
from capopt.formats.timetables.source import (
    Selection,
    Source,
    Trip,
    bare,
    measure_on,
)
from capopt.formats.timetables.table.page import Page
from capopt.formats.timetables.table.running_days import trips_of_the_day
from capopt.formats.timetables.table.runs import Timesheet
from capopt.formats.timetables.table.sheets import about_sheets, all_trips, likeliest, sheet_named
from capopt.formats.timetables.table.times import CLOCK
from capopt.railway.errors import InputError, listing


def read_table(path: Path, choice: Selection, *, is_workbook: bool) -> Source:
    if choice.trains_in not in (None, "rows", "columns"):
        raise InputError(f'--trains-in is "{choice.trains_in}". Write rows or columns.')
    if choice.blocks and len(choice.sheets) > 1:
        raise InputError("--block picks tables of one sheet. Give one --sheet with it.")
    grids = list(read_workbook(path)) if is_workbook else [read_csv(path, choice.hint)]
    pages = list(_pages([sheet_named(grids, name) for name in choice.sheets] or grids, choice))
    readable = [page for page in pages if page.tables]
    if not readable or (choice.sheets and len(readable) < len(pages)):
        raise _no_timetable(next(page for page in pages if not page.tables), pages)
    chosen = readable if choice.sheets else likeliest(readable, choice.stops)
    if sum(page.has(choice.stops) for page in chosen) < len(choice.stops):
        for error in (error for page in pages for error in page.errors):
            raise error
    source = Source(str(path), {}, [], has_ids=False)
    source.sheet = ", ".join(page.grid.name for page in chosen) or None
    source.blocks = [block for page in pages for block in page.listed()]
    if not choice.sheets and len(readable) > 1:
        source.notes += about_sheets(chosen, readable)
    _fill(source, chosen, choice)
    if not choice.stops:
        others = (page for page in pages if page not in chosen)
        source.notes += [f"Cannot be read: {e.message}" for page in others for e in page.errors]
    return source


def _pages(grids: Sequence[Grid], choice: Selection) -> Iterator[Page]:
    for grid in {grid.name: grid for grid in grids}.values():
        choice.tell(f'reading the sheet "{grid.name}"' if grid.name else "reading the table")
        yield Page(grid, choice)


def _no_timetable(page: Page, pages: Sequence[Page]) -> InputError:
    message = (
        "no timetable was found: times such as 07:05 with the names of their stations, in a row "
        "or a column for each train, or in a row for each call."
    )
    if len(pages) == 1 or any(each.tables for each in pages):
        message = page.grid.said(message)
    message = " ".join([message, *(f"Also, {each}" for each in page.warnings())])
    errors = (error for each in pages if not each.tables for error in each.errors)
    return next(errors, InputError(message, page.grid.file))


def _fill(source: Source, pages: Sequence[Page], choice: Selection) -> None:
    tables: list[Timesheet] = []
    trips: dict[str, list[Trip]] = {}
    for page in pages:
        picked = _picked(page, choice.blocks)
        tables += picked.values()
        source.faults += page.faults(list(picked.values()))
        by_block = {n: trips_of_the_day(source, table, choice) for n, table in picked.items()}
        trips[page.grid.name] = [trip for each in by_block.values() for trip in each]
        source.notes += [
            *(page.grid.noted(note) for t in picked.values() for note in t.notes),
            *map(page.grid.noted, page.notes()),
        ]
        source.warnings += page.warnings()
        if not choice.blocks and (rivals := _rival_blocks(by_block)):
            source.warnings.append(
                f"blocks {listing(map(str, rivals))} cover the same hours in the same direction, "
                "and all are taken. If they are different days, choose with --block; --list shows "
                "them."
            )
    source.trips = all_trips(trips)
    for station in (station for table in tables for station in table.stations):
        known = source.stations.setdefault(station.id, station)
        aliases = tuple(dict.fromkeys(known.aliases + station.aliases))
        source.stations[station.id] = replace(known, aliases=aliases)
    _check(source, tables, choice)
    source.keeps_kinds = any(table.names_classes for table in tables)
    source.orders = [order for table in tables if not table.lists_calls for order in table.orders]
    # Each direction may count its km from its own end, so one table is tried before all.
    merged = {key: km for order in source.orders for key, km in order.items() if km is not None}
    orders = [order for table in tables for order in table.orders]
    source.has_km = any(any(order.values()) for order in orders)
    source.measure = partial(measure_on, [*orders, dict(merged)], "the table")


def _picked(page: Page, blocks: Sequence[int]) -> dict[int, Timesheet]:
    for number in blocks:
        if not 1 <= number <= len(page.tables):
            message = f"there is no block {number}, only 1 to {len(page.tables)}."
            raise InputError(f"{message} --list shows them.", page.grid.file)
    return {n: table for n, table in enumerate(page.tables, 1) if n in blocks or not blocks}


def _check(source: Source, tables: Sequence[Timesheet], choice: Selection) -> None:
    if choice.day and not source.day:
        message = "--date cannot pick trains here: the table does not say on which days they run."
        raise InputError(f"{message} Leave it out, or choose with --sheet or --block.", source.file)
    typed = set(map(bare, choice.stops))
    names = [{bare(n) for s in table.stations for n in (s.name, *s.aliases)} for table in tables]
    near = typed.union(*(each for each in names if each & typed))
    if typed and (
        far := [t for t, own in zip(tables, names, strict=True) if t.runs and not own & near]
    ):
        corners = listing(cell_name(*table.corners[0]) for table in far)
        source.notes.append(f"The tables at {corners} share no station with the stops' own.")
    for table in tables:
        times = sum(len(run.trip.stations) for run in table.runs)
        is_wanted = any(bare(station.name) in typed for station in table.stations)
        # Numbers with 60 or more in the minutes' place were never hours and minutes.
        odd = sum(bool(re.fullmatch(r"[\d.,]+", table.grid.cells[key])) for key in table.bad)
        if is_wanted and table.spelling is not CLOCK and odd > max(1, times // 10):
            message = (
                f"these numbers are not {table.spelling.name}. They may be minutes or decimal "
                "hours, which are not read. Write them as times, such as 07:05."
            )
            raise InputError("\n  ".join([message, *source.faults[:10]]), source.file)
        if is_wanted and len(table.bad) > max(3, times // 3):
            message = "too many cells cannot be read for the rest to be trusted:"
            raise InputError("\n  ".join([message, *source.faults[:50]]), source.file)


def _rival_blocks(blocks: dict[int, list[Trip]]) -> list[int]:
    """Blocks whose longest trains run alike, and whose hours overlap."""
    spans = {}
    for number, trips in blocks.items():
        if starts_s := [max(trip.depart_s[:2]) for trip in trips]:
            longest = max((trip.stations for trip in trips), key=len)
            spans[number] = set(pairwise(longest)), min(starts_s), max(starts_s)
    found = set()
    for (number, one), (other_number, other) in combinations(spans.items(), 2):
        if one[0] & other[0] and one[1] <= other[2] and other[1] <= one[2]:
            found |= {number, other_number}
    return sorted(found)
