"""The trains of a table with one row for each call, in any order."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise
from statistics import median

from capopt.formats.files.grid import Grid
from capopt.formats.timetables.days import weekdays_of
from capopt.formats.timetables.source import NO_TIME, Station, folded
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.call_columns import CallColumns
from capopt.formats.timetables.table.labels import KM_A_MILE, number_in
from capopt.formats.timetables.table.runs import Timesheet, Timing
from capopt.formats.timetables.table.times import Spelling, Times
from capopt.railway.durations import DAY_S, HOUR_S

# Such lists hold night trains that run for half a day without a call.
_LONGEST_HOP_S = 18 * HOUR_S
_SHORTEST_REST_S = 6 * HOUR_S
_Call = list[Timing]
"""The times of one row. Their `rank` is its place among the table's rows."""


def read_calls(grid: Grid, times: Times, spelling: Spelling, columns: CallColumns) -> Timesheet:
    rows, texts = columns.rows, columns.texts
    corners = (rows[0], min(columns.timed)), (rows[-1], max(columns.timed))
    table = Timesheet(grid, times, spelling, corners, lists_calls=True)
    table.names_classes = bool(columns.under(words.CLASS))
    if not any(text[-1:].isalpha() for at in columns.timed for text in texts[at][:50]):
        table.longest_hop_s = _LONGEST_HOP_S
    table.used = {
        (row, at) for at in (columns.train, columns.station) for row in rows if (row, at) in times
    }
    table.stations = list(_stations(columns))
    kinds, days = columns.under(words.KIND), _days(columns)
    trains: dict[tuple[str, str], list[_Call]] = defaultdict(list)
    for rank, name in enumerate(texts[columns.train]):
        if name and texts[columns.station][rank] and (call := _call(table, columns, rank)):
            trains[name, days[rank] if days else ""].append(call)
    runs = [(key, run) for key, calls in trains.items() for run in _runs(table, calls)]
    in_order = _ordering(table, columns, [run for _, run in runs])
    for (name, when), calls in runs:
        run = in_order(calls)
        table.add(name, kinds[run[0][0].rank] if kinds else "", when, _running(table, run))
        _add_km(table, columns, run)
    return table


def _stations(columns: CallColumns) -> Iterator[Station]:
    """A column of words that goes one to one with the stations holds their other names."""
    names = columns.texts[columns.station]
    aliases, count = [], len(set(names))
    for at, texts in columns.texts.items():
        is_name = words.STATION.fullmatch(columns.headings.get(at, ""))
        is_own = (
            texts[0][:1].isalpha() and len(set(texts)) == count and set(texts).isdisjoint(names)
        )
        if is_name or (is_own and len(set(zip(names, texts, strict=True))) == count):
            aliases.append(dict(zip(names, texts, strict=True)))
    for name in filter(None, dict.fromkeys(names)):
        yield Station(folded(name), name, tuple(filter(None, (each[name] for each in aliases))))


def _days(columns: CallColumns) -> list[str] | None:
    """The column that says on which days a train runs. One number may run on several."""
    for at, texts in columns.texts.items():
        given = set(texts) - {""}
        if at in (columns.train, columns.station) or not given:
            continue
        # A column of 1, 2 and 3 counts the days of a long journey.
        is_headed = words.DAYS.fullmatch(columns.headings.get(at, "")) and max(map(len, given)) > 1
        if is_headed or all(map(weekdays_of, given)):
            return texts
    return None


def _call(table: Timesheet, columns: CallColumns, rank: int) -> _Call:
    events: Sequence[words.Event | None] = ("arrive", "depart")
    keys = [(columns.rows[rank], at) for at in columns.timed]
    keys = [keys[rank % 2]] if columns.hops else keys
    marked = list(zip(keys, events if len(keys) > 1 else [None], strict=True))
    call = list(table.timings(columns.texts[columns.station][rank], rank, marked))
    # Where a train begins or ends, its other time is often a word or 0:00.
    for key in keys:
        if call and all(each.key != key for each in call):
            table.bad.pop(key, None)
    times_s = [each.seconds for each in call]
    if len(call) == 2 and any(times_s) and (times_s[1] - times_s[0]) % DAY_S > HOUR_S // 2:
        table.used.update(each.key for each in call if table.is_bare_zero(each))
        return [each for each in call if not table.is_bare_zero(each)]
    return call


def _ordering(
    table: Timesheet, columns: CallColumns, trains: Sequence[list[_Call]]
) -> Callable[[list[_Call]], list[_Call]]:
    """By a column of sequence numbers, by the rows, or else by the clock: the first that fits."""

    def by(numbers: Sequence[float]) -> Callable[[list[_Call]], list[_Call]]:
        return lambda calls: sorted(calls, key=lambda call: numbers[call[0].rank])

    def fits(numbers: Sequence[float]) -> bool:
        sample = trains[:300]
        distinct = all(len({numbers[c[0].rank] for c in calls}) == len(calls) for calls in sample)
        hops_s = [
            (b[0].seconds - a[0].seconds) % DAY_S
            for calls in sample
            for a, b in pairwise(by(numbers)(calls))
        ]
        return (
            distinct and 12 * sum(each > table.longest_hop_s for each in hops_s) <= len(hops_s) - 1
        )

    counted = (texts for at, texts in columns.texts.items() if at not in columns.timed)
    numbers = [list(map(int, t)) for t in counted if all(x.isdecimal() and len(x) < 6 for x in t)]
    if (found := next(filter(fits, numbers), None)) is not None:
        return by(found)
    by_clock, is_listed = _by_clock(table, columns, trains), fits(range(len(columns.rows)))

    def by_rows(calls: list[_Call]) -> list[_Call]:
        """Rows that were added at the end of a sorted table still find their places."""
        together = calls[-1][0].rank - calls[0][0].rank == len(calls) - 1
        sound = not table.faults(call[0] for call in calls)
        return calls if is_listed and (together or sound) else by_clock(calls)

    return by_rows


def _by_clock(
    table: Timesheet, columns: CallColumns, trains: Sequence[list[_Call]]
) -> Callable[[list[_Call]], list[_Call]]:
    """A train begins after its longest gap. Other trains settle calls in the same minute."""
    timed = [{call[0].station: call[0].seconds for call in calls} for calls in trains]

    days = columns.under(words.DAYS) or []
    days = days if set(days) <= set("01234") else []

    def apart_s(one: str, other: str) -> float:
        gaps_s = ((t[one] - t[other]) % DAY_S for t in timed if one in t and other in t)
        return median(min(gap_s, DAY_S - gap_s) for gap_s in gaps_s)

    def in_order(calls: list[_Call]) -> list[_Call]:
        def clock(call: _Call) -> tuple[int, int]:
            times_s = [each.seconds for each in call if each.seconds != NO_TIME] or [0]
            return times_s[0] % DAY_S, (times_s[-1] - times_s[0]) % DAY_S

        calls = sorted(calls, key=clock)
        gaps_s = [(clock(b)[0] - clock(a)[0]) % DAY_S for a, b in pairwise(calls[-1:] + calls)]
        start = gaps_s.index(max(gaps_s))
        calls = calls[start:] + calls[:start]
        if days:
            calls.sort(key=lambda call: (days[call[0].rank], clock(call)))
        elif max(gaps_s) < _SHORTEST_REST_S or len({c[0].station for c in calls}) < len(calls):
            name = columns.texts[columns.train][calls[0][0].rank]
            table.doubts.append(name)
        for step in range(len(calls) - 1):
            if clock(calls[step]) == clock(calls[step + 1]):
                end, way = (calls[0], 1) if step else (calls[-1], -1)
                calls[step : step + 2] = sorted(
                    calls[step : step + 2],
                    key=lambda c: way * apart_s(c[0].station, end[0].station),
                )
        return calls

    return in_order


def _runs(table: Timesheet, calls: list[_Call]) -> Iterator[list[_Call]]:
    """One name may stand for several trains, each in rows of its own.

    The next begins at a station that the last has had, unless that one has just turned back.
    """
    adjacent = [b[0].rank == a[0].rank + 1 for a, b in pairwise(calls)]
    start, seen, hops = 0, {calls[0][0].station}, set[frozenset[str]]()
    for step, (last, call) in enumerate(pairwise(calls), 1):
        hop = frozenset((last[0].station, call[0].station))
        goes_on = adjacent[step - 1] and not table.faults([last[-1], call[0]])
        is_new = call[0].station in seen and not (goes_on and (len(hop) == 1 or hop in hops))
        if is_new and 2 * sum(adjacent) > len(adjacent) and start + 1 < step < len(calls) - 1:
            yield calls[start:step]
            start, seen, hops = step, set(), set()
        else:
            hops.add(hop)
        seen.add(call[0].station)
    yield calls[start:]


def _running(table: Timesheet, calls: Sequence[_Call]) -> list[Timing]:
    """Without the arrival at the first station and the departure from the last."""
    timings = list(chain.from_iterable(calls))
    for call, end in ((calls[0], 0), (calls[-1], -1)):
        if len(call) > 1 and len(calls) > 1 and NO_TIME not in (each.seconds for each in call):
            table.used.add(timings.pop(end).key)
    return timings


def _add_km(table: Timesheet, columns: CallColumns, calls: Sequence[_Call]) -> None:
    for word, unit_km in ((words.KM, 1.0), (words.MILES, KM_A_MILE)):
        if texts := columns.under(word):
            given = {folded(call[0].station): number_in(texts[call[0].rank]) for call in calls}
            table.orders.append({key: km and km * unit_km for key, km in given.items()})
