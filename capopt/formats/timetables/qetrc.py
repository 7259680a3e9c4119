"""A train diagram of qETRC or pyETRC: its lines, with km and single track, and its trains."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import partial
from itertools import pairwise

from pydantic import ConfigDict, Field

from capopt.formats.files.document import Document
from capopt.formats.files.fields import Flag, Id, Number, Spec, validate
from capopt.formats.files.text import tidy
from capopt.formats.timetables.source import (
    NO_TIME,
    Hop,
    Order,
    Selection,
    Source,
    Station,
    Trip,
    measure_on,
)
from capopt.railway.durations import DAY_S, HOUR_S, parse_clock
from capopt.railway.errors import InputError
from capopt.results.imported import Assumption

_SINGLE_LINE = "单线"
_LONGEST_HOP_S = 18 * HOUR_S


class _Keys(Spec):
    model_config = ConfigDict(extra="ignore")


class _LineStation(_Keys):
    name: Id = Field(alias="zhanming")
    km: Number = Field(alias="licheng")
    single_before: Flag = Field(False, alias="prevSingle")


class _ClosedSection(_Keys):
    first: str = Field(alias="fazhan")
    last: str = Field(alias="daozhan")
    begin: str
    end: str


class _Closures(_Keys):
    by_direction: Flag = Field(True, alias="different")
    nodes: list[_ClosedSection] = Field(default_factory=list)


class _Railway(_Keys):
    name: str = ""
    stations: list[_LineStation] = Field(default_factory=list)
    forbid: _Closures = _Closures.model_validate({})
    forbid2: _Closures = _Closures.model_validate({})


class _TrainCall(_Keys):
    station: str = Field(alias="zhanming")
    arrives: str = Field("", alias="ddsj")
    departs: str = Field("", alias="cfsj")
    business: Flag = False


class _DiagramTrain(_Keys):
    numbers: list[str] = Field(alias="checi")
    type: str = ""
    timetable: list[_TrainCall] = Field(default_factory=list)


class _Diagram(_Keys):
    line: _Railway
    lines: list[_Railway] = Field(default_factory=list)
    trains: list[_DiagramTrain]


def read_qetrc(document: Document, choice: Selection) -> Source:
    source = Source(document.file or "", {}, [], has_ids=False, has_km=True)
    if choice.day:
        raise InputError("a qETRC diagram has no dates. Leave out --date.", source.file)
    diagram = validate(_Diagram, document)
    railways = [diagram.line, *diagram.lines]
    lines: list[Order] = [{tidy(s.name): float(s.km) for s in each.stations} for each in railways]
    source.lines, source.measure = lines, partial(measure_on, lines, "the diagram")
    known = dict.fromkeys(name for line in lines for name in line)
    source.trips = [_trip(source, train, known) for train in diagram.trains]
    source.leave_out(
        (trip.id for trip in source.trips if len(trip.stations) < 2), "they have under two calls"
    )
    source.trips = [trip for trip in source.trips if len(trip.stations) > 1]
    called = (name for trip in source.trips for name in trip.stations)
    source.stations = {name: Station(name, name) for name in (*known, *called)}
    closures = source.closures = defaultdict[Hop, set[tuple[int, int]]](set)
    for railway in railways:
        _add_single_track(source, railway)
        for hop, times_s in _closures(source, railway):
            closures[hop].add(times_s)
    return source


def _add_single_track(source: Source, railway: _Railway) -> None:
    """Older files have no mark for it, and newer ones mark nothing unless their author did."""
    marked = any(each.single_before for each in railway.stations)
    by_name = _SINGLE_LINE in railway.name and not marked
    for before, station in pairwise(railway.stations):
        if station.single_before or by_name:
            hop = tidy(before.name), tidy(station.name)
            source.single_track |= {hop, hop[::-1]}
    if by_name:
        text = f'single track, by the name "{tidy(railway.name)}": no section is marked so.'
        source.assumptions.append(Assumption("tracks", f"{text} --tracks 2 makes it double."))


def _closures(source: Source, railway: _Railway) -> Iterator[tuple[Hop, tuple[int, int]]]:
    for kind in (railway.forbid, railway.forbid2):
        for each in kind.nodes:
            hop = tidy(each.first), tidy(each.last)
            place = f"the closure of {hop[0]} - {hop[1]}"
            begin_s, end_s = (_clock_s(source, place, text) for text in (each.begin, each.end))
            if begin_s != end_s and NO_TIME not in (begin_s, end_s):
                for way in [hop] if kind.by_direction else [hop, hop[::-1]]:
                    yield way, (begin_s, end_s)


def _clock_s(source: Source, place: str, text: str) -> int:
    try:
        return parse_clock(text) if text else NO_TIME
    except ValueError as error:
        source.faults.append(f"{place}: {error}")
        return NO_TIME


def _trip(source: Source, train: _DiagramTrain, known: Collection[str]) -> Trip:
    """Times start again at midnight. A train whose two times are equal passes."""
    name = tidy(next(filter(None, train.numbers), ""))
    stations, arrive_s, depart_s, passes = [], [], [], []
    clock_s = NO_TIME
    for step, call in enumerate(train.timetable):
        station = tidy(call.station)
        place = f"train {name} at {station}"
        # A yard, after the two colons, belongs to its station unless the line lists it.
        stations.append(station if station in known else station.partition("::")[0])
        given_s = [_clock_s(source, place, text) for text in (call.arrives, call.departs)]
        times_s = [seconds for seconds in given_s if seconds != NO_TIME][-1 if not step else 0 :]
        later_s = [max(clock_s, 0)]
        for seconds in times_s:
            later_s.append(later_s[-1] + (seconds - later_s[-1]) % DAY_S)
        if clock_s != NO_TIME and later_s[-1] - clock_s > _LONGEST_HOP_S:
            source.faults.append(f"{place}: the train would run back in time. Correct its times.")
            times_s = []
        arrive_s.append(later_s[1] if times_s else NO_TIME)
        depart_s.append(later_s[-1] if times_s else NO_TIME)
        clock_s = max(clock_s, depart_s[-1])
        if given_s[0] == given_s[1] and not call.business:
            passes.append(step)
    return Trip(name, tidy(train.type), tuple(stations), arrive_s, depart_s, passes)
