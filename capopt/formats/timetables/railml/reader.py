"""A railML 2 file as the trips of one day: its train parts, joined into trains."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

from capopt.formats.files.text import tidy
from capopt.formats.timetables.days import ANY_WEEK, ordinary_day
from capopt.formats.timetables.kinds import not_read
from capopt.formats.timetables.railml.elements import Element, read_elements
from capopt.formats.timetables.railml.parts import (
    SCOPES,
    PartCall,
    TrainPart,
    in_sequence,
    metres,
    read_part,
)
from capopt.formats.timetables.railml.periods import OperatingPeriods
from capopt.formats.timetables.source import (
    NO_TIME,
    Order,
    Selection,
    Source,
    Station,
    Trip,
    measure_on,
)
from capopt.railway.durations import DAY_S
from capopt.railway.errors import InputError, listing

_Found = Mapping[str, Sequence[Element]]


class _Chain(NamedTuple):
    """A train. The parts of one stage are coupled, or run on different days."""

    name: str
    stages: list[list[TrainPart]]


def read_railml(path: Path, choice: Selection) -> Source:
    found = read_elements(path, choice)
    if not found["trainPart"]:
        what = "railML 1" if found["entry"] else "railML with no trainPart, and so no timetable"
        raise not_read(path, what, "Export the timetable as railML 2.")
    stations = {each.get("id"): _station(each) for each in found["ocp"]}
    # A timetable may come without the infrastructure that names its points.
    refs = dict.fromkeys(each.get("ocpRef") for each in found["ocpTT"])
    source = Source(str(path), stations or {ref: Station(ref, tidy(ref)) for ref in refs}, [])
    periods = OperatingPeriods(source.file, found)
    parts = [read_part(source, each, periods.periods) for each in found["trainPart"]]
    chains = list(_chains(source, found, parts))
    day = _day(source, choice, periods, chains)
    kinds = {
        each.get("id"): tidy(each.get("code", "abbreviation", "name")) for each in found["category"]
    }
    for chain in chains:
        if day is None:
            source.trips += _trips(chain, periods, kinds, lambda part, later: True, None)
            continue
        for offset in choice.days(day, lambda _: True):
            runs = partial(_runs, periods, day + timedelta(offset))
            source.trips += _trips(chain, periods, kinds, runs, (offset,))
    if day and not source.trips:
        span = f" The file covers {periods.days[0]} to {periods.days[-1]}." if periods.days else ""
        raise InputError(f"no train runs on {day}.{span} Give another --date.", source.file)
    if scopes := {part.scope for part in parts} - {SCOPES[0]}:
        source.notes.append(f"Where there are no scheduled times, took: {listing(sorted(scopes))}.")
    if own := [
        str(e.line) for e in found["operatingPeriodRef"] if e.get("bitMask", "startDate", "endDate")
    ]:
        lines = listing(own)
        source.warnings.append(f"an operatingPeriodRef's own dates are not read, on line {lines}.")
    source.leave_out((e.get("id") for e in found["patternTrainPart"]), "patterns are not read")
    orders = [*_positions(found), *(part.km for part in parts if part.km)]
    source.has_km = any(orders)
    source.measure = partial(measure_on, orders, "the file")
    return source


def _station(ocp: Element) -> Station:
    names = [ocp.get(key) for key in ("name", "code", "abbrevation", "abbreviation", "description")]
    names += [each.get("entry", "name", "value") for each in ocp.inner]
    known = tuple(dict.fromkeys(filter(None, map(tidy, names))))
    return Station(ocp.get("id"), known[0] if known else tidy(ocp.get("id")), known[1:])


def _is_cancelled(element: Element) -> bool:
    return element.get("cancellation") in ("true", "1") or element.get("pathStatus") == "cancelled"


def _name(element: Element) -> str:
    return tidy(element.get("trainNumber", "name", "code", "id"))


def _chains(source: Source, found: _Found, parts: Sequence[TrainPart]) -> Iterator[_Chain]:
    """Operational trains come first: a commercial train is another view of the same parts."""
    by_id = {part.element.get("id"): part for part in parts}
    source.leave_out(
        (_name(part.element) for part in parts if len(part.times_s) < 2),
        "these train parts have under two times",
    )
    free = {key for key, part in by_id.items() if len(part.times_s) > 1}
    cancelled = [_name(part.element) for part in parts if _is_cancelled(part.element)]
    free -= {key for key, part in by_id.items() if _is_cancelled(part.element)}
    for train in sorted(found["train"], key=lambda each: each.get("type") == "commercial"):
        stages = []
        for stage in in_sequence(list(train.all("trainPartSequence"))):
            refs = list(stage.all("trainPartRef"))
            source.faults += [
                f'line {each.line}: there is no trainPart "{each.get("ref")}".'
                for each in refs
                if each.get("ref") not in by_id
            ]
            own = [by_id[each.get("ref")] for each in refs if each.get("ref") in free]
            free -= {each.get("ref") for each in refs}
            if _is_cancelled(train) or _is_cancelled(stage):
                cancelled.append(_name(train))
            elif own:
                stages.append(own)
        yield _Chain(_name(train), stages)
    yield from (_Chain(_name(part.element), [[part]]) for key, part in by_id.items() if key in free)
    if cancelled:
        source.notes.append(f"Left out, as cancelled: {listing(dict.fromkeys(cancelled))}.")


def _day(
    source: Source, choice: Selection, periods: OperatingPeriods, chains: Sequence[_Chain]
) -> date | None:
    """None if no train part says when it runs."""
    used = Counter(part.period for chain in chains for stage in chain.stages for part in stage)
    if not any(used):
        if choice.day:
            message = "--date cannot pick trains here: no trainPart has an operatingPeriodRef."
            raise InputError(f"{message} Leave it out.", source.file)
        return None
    day = choice.day
    if day is None:
        days = periods.days or ANY_WEEK
        counts = {d: sum(n for key, n in used.items() if periods.runs(key, d)) for d in days}
        day = ordinary_day(counts) or days[0]
        named = f"{day:%A} {day}" if periods.days else f"{day:%A}"
        source.notes.append(f"Took {named}, an ordinary day of the file; --date takes another.")
    source.day = day if choice.day or periods.days else None
    return day


def _runs(periods: OperatingPeriods, day: date, part: TrainPart, later: int) -> bool:
    return periods.runs(part.period, day + timedelta(later))


def _trips(
    chain: _Chain,
    periods: OperatingPeriods,
    kinds: Mapping[str, str],
    runs: Callable[[TrainPart, int], bool],
    days: tuple[int, ...] | None,
) -> Iterator[Trip]:
    """The train as it runs on one day. It breaks off where a stage does not run or join on.

    A part after midnight has day offsets, or else times from 00:00 and a period of its own.
    """
    pieces: list[tuple[str, list[PartCall]]] = []
    clock_s = None
    for stage in chain.stages:
        ended_s, taken = clock_s, set()
        for part in stage:
            first_s = part.times_s[0] + periods.offset(part.period) * DAY_S
            later = -(first_s // DAY_S) * (first_s < 0)
            if ended_s is not None:
                later = max(0, -((first_s - ended_s + DAY_S // 2) // DAY_S))
            shift_s = first_s - part.times_s[0] + later * DAY_S
            clock_s = part.times_s[-1] + shift_s
            calls = [c._replace(times_s=tuple(s + shift_s for s in c.times_s)) for c in part.calls]
            if runs(part, later) and (ends := (calls[0].station, calls[-1].station)) not in taken:
                taken.add(ends)
                if pieces and len(taken) == 1 and pieces[-1][1][-1].station == ends[0]:
                    _join(pieces[-1][1], calls)
                else:
                    pieces.append((kinds.get(part.element.get("categoryRef"), ""), calls))
    for kind, calls in pieces:
        arrive_s, depart_s = (
            [c.times_s[n] if c.times_s else NO_TIME for c in calls] for n in (0, -1)
        )
        passes = [step for step, call in enumerate(calls) if call.passes]
        stations = tuple(call.station for call in calls)
        yield Trip(chain.name, kind, stations, arrive_s, depart_s, passes, days=days)


def _join(calls: list[PartCall], following: Sequence[PartCall]) -> None:
    """Where two parts meet, the first has the arrival and the second the departure."""
    times_s = calls[-1].times_s[:1] + following[0].times_s[-1:]
    passes = calls[-1].passes or following[0].passes
    calls[-1:] = [PartCall(following[0].station, times_s, passes), *following[1:]]


def _positions(found: _Found) -> list[Order]:
    """The km of the points on each track, and then on all tracks together."""
    tracks: list[Order] = [
        {
            each.get("ocpRef"): place_m / 1000
            for each in track.all("crossSection")
            if (place_m := metres(each.get("absPos"))) is not None
        }
        for track in found["track"]
    ]
    return [*tracks, {key: km for track in tracks for key, km in track.items()}]
