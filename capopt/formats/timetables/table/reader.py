"""A CSV file, or one sheet of a workbook, as the trips that its tables list."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from capopt.formats.files.grid import Sheet, cell_name, read_csv, read_workbook
from capopt.formats.timetables.days import weekdays_of
from capopt.formats.timetables.source import Choice, Distances, Source, Station, Trip, folded
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.layout import Layout
from capopt.formats.timetables.table.orientation import layouts
from capopt.formats.timetables.table.times import Times, read_times
from capopt.formats.timetables.table.trains import Reading
from capopt.railway.errors import InputError, listing, suggestion
from capopt.results.imported import ListedBlock

_Order = dict[str, float | None]


class _Page(NamedTuple):
    """A sheet with its tables, or with the reason why they cannot be made out."""

    sheet: Sheet
    times: Times
    tables: list[Layout]
    error: InputError | None = None

    def has(self, stops: Iterable[str]) -> int:
        """How many of the stops it names."""
        names = {folded(words.split_event(text)[0]) for text in set(self.sheet.cells.values())}
        return sum(folded(stop) in names for stop in stops)


def read_table(path: Path, choice: Choice, *, is_workbook: bool) -> Source:
    if choice.trains_in not in (None, "rows", "columns"):
        raise InputError(f'--trains-in is "{choice.trains_in}". Write rows or columns.')
    sheets = _named(path, list(read_workbook(path)), choice) if is_workbook else [read_csv(path)]
    pages = [page for sheet in sheets if (page := _page(sheet, choice)).tables or page.error]
    if not pages:
        message = (
            "no timetable was found: a table of times such as 07:05, with a row or a column for "
            "each station. In a workbook, formulas need their values saved."
        )
        raise InputError(message, str(path))
    best = max(pages, key=lambda page: (page.has(choice.stops), not page.error))
    if best.error:
        raise best.error
    source = _source(best, choice)
    source.blocks = [block for page in pages for block in _listed(page)]
    if not choice.stops:
        source.notes += [f"Cannot be read: {page.error}" for page in pages if page.error]
    if len(pages) > 1:
        rivals = [
            p.sheet.name
            for p in pages
            if p is not best and p.has(choice.stops) == len(choice.stops)
        ]
        others = f"; --sheet takes another: {listing(rivals, 12)}" if rivals else ""
        source.notes.insert(0, f'Took the sheet "{best.sheet.name}"{others}.')
    return source


def _named(path: Path, sheets: list[Sheet], choice: Choice) -> list[Sheet]:
    if choice.sheet is None:
        return sheets
    found = [sheet for sheet in sheets if sheet.name == choice.sheet]
    found += [sheet for sheet in sheets if folded(sheet.name) == folded(choice.sheet)]
    if not found:
        hint = suggestion(choice.sheet, [sheet.name for sheet in sheets])
        raise InputError(f'there is no sheet "{choice.sheet}". {hint}', str(path))
    return found[:1]


def _page(sheet: Sheet, choice: Choice) -> _Page:
    times = read_times(sheet)
    try:
        return _Page(sheet, times, list(layouts(sheet, times, choice.trains_in)))
    except InputError as error:
        return _Page(sheet, times, [], error)


def _listed(page: _Page) -> Iterator[ListedBlock]:
    for number, table in enumerate(page.tables, 1):
        cells = ":".join(cell_name(*corner) for corner in table.corners)
        ends = table.stations[0].name, table.stations[-1].name
        yield ListedBlock(page.sheet.name, number, cells, *ends, len(table.trains))


def _source(page: _Page, choice: Choice) -> Source:
    for number in choice.blocks:
        if not 1 <= number <= len(page.tables):
            message = (
                f"there is no block {number}, only 1 to {len(page.tables)}. --list shows them."
            )
            raise InputError(message, page.sheet.file)
    tables = {n: t for n, t in enumerate(page.tables, 1) if n in choice.blocks or not choice.blocks}
    source = Source(page.sheet.file, {}, [], sheet=page.sheet.name or None)
    orders: list[_Order] = []
    spans: dict[int, tuple[Trip, int, int]] = {}
    for number, table in tables.items():
        orders.append(_add_stations(source, table))
        if trips := _add_trips(source, table, page.times, choice):
            starts_s = [trip.depart_s[0] for trip in trips]
            spans[number] = (
                max(trips, key=lambda t: len(t.stations)),
                min(starts_s),
                max(starts_s),
            )
    if choice.day and not source.day:
        message = "--date cannot pick trains here: the table does not say on which days they run."
        raise InputError(f"{message} Leave it out, or choose with --sheet or --block.", source.file)
    if not choice.blocks and (rivals := _rival_blocks(spans)):
        source.warnings.append(
            f"blocks {listing(map(str, rivals))} cover the same hours in the same direction, and "
            "all are taken. If they are different days, choose with --block; --list shows them."
        )
    source.notes = list(dict.fromkeys(source.notes))
    source.keeps_kinds = any(table.across.headed(words.CLASS) for table in tables.values())
    source.orders, source.measure = orders, partial(_measure, orders)
    return source


def _add_stations(source: Source, table: Layout) -> _Order:
    order: _Order = {}
    for entry in table.stations:
        key = folded(entry.name)
        known = source.stations.setdefault(key, Station(key, entry.name))
        aliases = dict.fromkeys([*known.aliases, *table.aliases(entry)])
        source.stations[key] = replace(known, aliases=tuple(aliases))
        given = table.along.km[entry.rank : entry.rank + len(entry.lines)]
        order.setdefault(key, next((km for km in given if km is not None), None))
    return order


def _add_trips(source: Source, table: Layout, times: Times, choice: Choice) -> list[Trip]:
    reading, strip, trips = Reading(table, times), table.weekdays(), []
    for train, trip in reading.trips():
        days = weekdays_of(strip.texts[train.rank]) if strip else None
        if not (choice.day and days) or choice.day.weekday() in days:
            trips.append(trip)
        if days and len(days) < 7 and not choice.day:
            source.notes.append("Some trains run on certain days only; --date picks one day's.")
    if strip:
        source.day = choice.day
    source.trips += trips
    source.notes += reading.doubts
    return trips


def _rival_blocks(spans: dict[int, tuple[Trip, int, int]]) -> list[int]:
    """Blocks whose longest trains run alike, and whose hours overlap."""
    found = set()
    for number, (trip, start_s, end_s) in spans.items():
        for other, (rival, rival_start_s, rival_end_s) in spans.items():
            alike = not set(pairwise(trip.stations)).isdisjoint(pairwise(rival.stations))
            if other > number and alike and start_s <= rival_end_s and rival_start_s <= end_s:
                found |= {number, other}
    return sorted(found)


def _measure(orders: Sequence[_Order], line: Sequence[str]) -> Distances | None:
    """Each direction may count its km from its own end, so one table is tried before all."""
    merged: _Order = {key: km for order in orders for key, km in order.items() if km is not None}
    for order in (*orders, merged):
        km = [known for key in line if (known := order.get(key)) is not None]
        if len(km) == len(line) and km[0] != km[-1] and km in (sorted(km), sorted(km)[::-1]):
            return Distances(km, "the table")
    return None
