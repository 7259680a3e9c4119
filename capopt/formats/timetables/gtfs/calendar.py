"""Which services run on a day, and which day is an ordinary one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from itertools import islice
from typing import NamedTuple

from capopt.formats.timetables.days import ordinary_day, parse_day
from capopt.formats.timetables.gtfs.feed import Feed, whole
from capopt.railway.errors import InputError

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MOST_DAYS = 800


class _Weekly(NamedTuple):
    service: str
    start: date
    end: date
    runs: tuple[bool, ...]


class Calendar:
    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self._weekly = list(self._read_weekly()) if feed.has("calendar.txt") else []
        self._changes: dict[date, dict[str, bool]] = defaultdict(dict)
        if feed.has("calendar_dates.txt"):
            self._read_changes()
        self._spans = [(each.start, each.end) for each in self._weekly if any(each.runs)]
        self._spans += [(day, day) for day, runs in self._changes.items() if any(runs.values())]
        if not self._spans:
            message = "neither calendar.txt nor calendar_dates.txt names a day on which trains run."
            raise InputError(message, str(feed.path))

    @property
    def known(self) -> set[str]:
        """Every service that either file names."""
        changed = (service for day in self._changes.values() for service in day)
        return {*changed, *(each.service for each in self._weekly)}

    def services(self, day: date) -> frozenset[str]:
        runs = {
            each.service: True
            for each in self._weekly
            if each.start <= day <= each.end and each.runs[day.weekday()]
        }
        return frozenset(key for key, on in (runs | self._changes.get(day, {})).items() if on)

    def ordinary_day(self, trips: Mapping[str, int]) -> date:
        counts = {
            day: sum(trips.get(service, 0) for service in self.services(day))
            for day in islice(self._days_from_last_change(trips), _MOST_DAYS)
        }
        if day := ordinary_day(counts):
            return day
        message = "no trip runs on any day: the calendar has no service_id that trips.txt uses."
        raise InputError(message, str(self._feed.path))

    def no_service(self, day: date) -> InputError:
        start, end = min(self._spans)[0], max(end for _, end in self._spans)
        message = (
            f"no train runs on {day}. The feed covers {start} to {end}: give a --date with "
            "service, or leave it out for an ordinary weekday."
        )
        return InputError(message, str(self._feed.path))

    def _days_from_last_change(self, trips: Mapping[str, int]) -> Iterator[date]:
        """The feed's days, from no more than a year before its newest service begins."""
        starts = [each.start for each in self._weekly if each.service in trips]
        newest = max(starts, default=date.min).toordinal()
        reached = max(newest - 366, 0)
        for start, end in sorted(self._spans):
            for ordinal in range(max(start.toordinal(), reached + 1), end.toordinal() + 1):
                yield date.fromordinal(ordinal)
                reached = ordinal

    def _read_weekly(self) -> Iterator[_Weekly]:
        name = "calendar.txt"
        columns = ("service_id", "start_date", "end_date", *_WEEKDAYS)
        for service, start, end, *flags in self._feed.rows(name, columns):
            flags = list(map(whole, flags))
            if odd := [flag for flag in flags if flag not in ("0", "1", "")]:
                raise self._feed.error(name, f'a weekday has "{odd[0]}". Write 1 or 0.')
            runs = tuple(flag == "1" for flag in flags)
            yield _Weekly(service, self._day(name, start), self._day(name, end), runs)

    def _read_changes(self) -> None:
        name = "calendar_dates.txt"
        for service, day, kind in self._feed.rows(name, ("service_id", "date", "exception_type")):
            if whole(kind) not in ("1", "2"):
                message = f'exception_type is "{kind}". Write 1 to add the day or 2 to remove it.'
                raise self._feed.error(name, message)
            self._changes[self._day(name, day)][service] = whole(kind) == "1"

    def _day(self, name: str, text: str) -> date:
        try:
            return parse_day(whole(text))
        except ValueError as error:
            raise self._feed.error(name, str(error)) from None
