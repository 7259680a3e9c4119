"""Which sheets of a workbook are read, and how their trips go together."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from capopt.formats.files.grid import Grid
from capopt.formats.timetables.source import (
    NO_TIME,
    Trip,
    folded,
)
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.page import Page
from capopt.formats.timetables.table.times import CLOCK
from capopt.railway.durations import DAY_S
from capopt.railway.errors import InputError, listing, suggestion


def sheet_named(grids: Sequence[Grid], name: str) -> Grid:
    found = [grid for grid in grids if grid.name == name]
    found += [grid for grid in grids if folded(grid.name) == folded(name)]
    if not found:
        hint = suggestion(name, [grid.name for grid in grids])
        raise InputError(f'there is no sheet "{name}". {hint}', grids[0].file)
    return found[0]


def likeliest(pages: Sequence[Page], stops: Sequence[str]) -> list[Page]:
    """The first sheet with the stops; with its twin, if one has arrivals and one departures."""

    def rank(page: Page) -> tuple[bool, int, bool, bool]:
        runs, bad = (sum(len(getattr(t, part)) for t in page.tables) for part in ("runs", "bad"))
        return runs > 0, page.has(stops), page.spelling is CLOCK, bad < runs

    best = max(pages, key=rank)
    name, event = words.split_event(best.grid.name)
    marks = ((page, words.split_event(page.grid.name)) for page in pages)
    twins = [
        page for page, mark in marks if event and mark[0] == name and mark[1] not in (None, event)
    ]
    return [best, *twins[:1]]


def about_sheets(chosen: Sequence[Page], pages: Sequence[Page]) -> Iterator[str]:
    stations = {each.name for table in chosen[0].tables for each in table.stations}
    rivals = [page.grid.name for page in pages if page not in chosen and page.has(stations) > 1]
    names = " and the sheet ".join(f'"{page.grid.name}"' for page in chosen)
    others = f" Others have trains at the same stations: {listing(rivals, 12)}." * bool(rivals)
    yield f"Took the sheet {names}.{others} --sheet takes another, and may be repeated."


def all_trips(sheets: dict[str, list[Trip]]) -> list[Trip]:
    """All their trips. A sheet of arrivals and one of departures hold two halves of each."""
    marked = {words.split_event(name)[1]: trips for name, trips in sheets.items()}
    if len(sheets) != 2 or marked.keys() != {"arrive", "depart"}:
        return [trip for trips in sheets.values() for trip in trips]
    arrivals: dict[str, list[Trip]] = defaultdict(list)
    for trip in marked["arrive"]:
        arrivals[trip.id].append(trip)
    joined = []
    for trip in marked["depart"]:
        if arrivals[trip.id]:
            arrive_s, depart_s = _timed(arrivals[trip.id].pop(0)), _timed(trip)
            start_s = min(depart_s.values()) - DAY_S // 4
            arrive_s = {key: start_s + (s - start_s) % DAY_S for key, s in arrive_s.items()}
            first, last = depart_s | arrive_s, arrive_s | depart_s
            stations = tuple(sorted(first, key=first.__getitem__))
            comes_s, goes_s = ([each[key] for key in stations] for each in (first, last))
            trip = Trip(trip.id, trip.kind, stations, comes_s, goes_s, days=trip.days)
        joined.append(trip)
    return [*joined, *(trip for rest in arrivals.values() for trip in rest)]


def _timed(trip: Trip) -> dict[str, int]:
    return {key: s for key, s in zip(trip.stations, trip.depart_s, strict=True) if s != NO_TIME}
