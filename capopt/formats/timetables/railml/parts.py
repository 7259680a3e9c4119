"""A railML train part: its points in order, with the times of one scope."""

import re
from collections.abc import Collection
from itertools import accumulate
from typing import NamedTuple

from capopt.formats.timetables.railml.elements import Element
from capopt.formats.timetables.source import NO_TIME, Order, Source
from capopt.railway.durations import DAY_S, parse_clock

SCOPES = ("scheduled", "published", "calculated", "expected", "actual", "earliest", "latest")
_TIME = re.compile(r"(\d\d?:\d\d(?::\d\d)?)(\.\d+)?(?:Z|[-+]\d\d:\d\d)?")


class PartCall(NamedTuple):
    """`times_s` is the arrival and the departure, one time, or none. They may be negative."""

    station: str
    times_s: tuple[int, ...]
    passes: bool


class TrainPart(NamedTuple):
    element: Element
    period: str
    calls: list[PartCall]
    scope: str
    km: Order

    @property
    def times_s(self) -> list[int]:
        return [seconds for call in self.calls for seconds in call.times_s]


def read_part(source: Source, element: Element, periods: Collection[str]) -> TrainPart:
    points = in_sequence(list(element.all("ocpTT")))
    for point in points:
        if point.get("ocpRef") not in source.stations:
            source.faults.append(f'line {point.line}: there is no ocp "{point.get("ocpRef")}".')
    points = [point for point in points if point.get("ocpRef") in source.stations]
    given = [each for point in points for each in point.all("times")]
    scopes = [each.get("scope") for each in given if each.get("arrival", "departure")]
    scope = next((each for each in (*SCOPES, *scopes) if scopes.count(each) > 1), SCOPES[0])
    calls, clock_s = [], None
    for point in points:
        times_s = []
        for times in (each for each in point.all("times") if each.get("scope") == scope):
            for event in ("arrival", "departure"):
                if (seconds := _seconds(source, times, event)) is not None:
                    # Some programs leave out the day, and start again at 00:00.
                    while clock_s is not None and seconds < clock_s - DAY_S // 2:
                        seconds += DAY_S
                    times_s.append(clock_s := seconds)
        kind = point.get("ocpType")
        calls.append(
            PartCall(point.get("ocpRef"), tuple(times_s), kind == "pass" or not (kind or times_s))
        )
    period = next((each.get("ref") for each in element.all("operatingPeriodRef")), "")
    if period and period not in periods:
        source.faults.append(
            f'line {element.line}: there is no operatingPeriod "{period}", so the train part is '
            "taken to run every day."
        )
    return TrainPart(element, period if period in periods else "", calls, scope, _km(points))


def in_sequence(elements: list[Element]) -> list[Element]:
    """By their `sequence`, where all have one."""
    if all(re.fullmatch(r"\d{1,9}", each.get("sequence")) for each in elements):
        return sorted(elements, key=lambda each: int(each.get("sequence")))
    return elements


def _seconds(source: Source, times: Element, event: str) -> int | None:
    text, days = times.get(event), times.get(f"{event}Day") or "0"
    match, seconds = _TIME.fullmatch(text), NO_TIME
    if match and re.fullmatch(r"[-+]?\d\d?", days):
        try:
            seconds = parse_clock(match[1]) + (float(match[2] or 0) >= 0.5)
        except ValueError:
            seconds = NO_TIME
    if text and seconds == NO_TIME:
        source.faults.append(f'line {times.line}: {event} "{text}" on day {days} is not a time.')
    return None if seconds == NO_TIME else seconds + int(days) * DAY_S


def metres(text: str) -> float | None:
    return float(text) if re.fullmatch(r"-?\d{1,9}(\.\d*)?", text) else None


def _km(points: list[Element]) -> Order:
    """Each point may give the metres to the next."""
    given = [next((metres(s.get("distance")) for s in p.all("sectionTT")), None) for p in points]
    lengths_km = [each / 1000 for each in given[:-1] if each]
    if len(lengths_km) < len(points) - 1:
        return {}
    return dict(
        zip((p.get("ocpRef") for p in points), accumulate(lengths_km, initial=0.0), strict=False)
    )
