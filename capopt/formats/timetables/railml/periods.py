"""The days on which a railML train part runs."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from capopt.formats.timetables.days import parse_day
from capopt.formats.timetables.railml.elements import Element
from capopt.railway.errors import InputError

_MOST_DAYS = 800
_WEEKLY = ("operatingDay", "operatingDayDeviance")


class OperatingPeriods:
    """`days` are those that the file speaks of; none if it knows only days of the week."""

    def __init__(self, file: str, found: Mapping[str, Sequence[Element]]) -> None:
        self._file = file
        self.periods = {each.get("id"): each for each in found["operatingPeriod"]}
        self._seasons = {each.get("id"): each for each in found["timetablePeriod"]}
        self._known: dict[tuple[str, date], bool] = {}
        for each in (element for tag in _WEEKLY for element in found[tag]):
            if not re.fullmatch("[01]{7}", each.get("operatingCode")):
                raise self._error(each, "operatingCode needs a 0 or 1 for Monday to Sunday.")
        tags = ("timetablePeriod", "operatingPeriod", "operatingDay", "specialService")
        dates = [
            day
            for tag in tags
            for each in found[tag]
            for key in ("startDate", "endDate", "singleDate")
            if (day := self._date(each, key))
        ]
        self.days: list[date] = []
        if dates:
            longest = max((len(each.get("bitMask")) for each in self.periods.values()), default=0)
            count = max((max(dates) - min(dates)).days + 1, longest, 7)
            count = min(count, _MOST_DAYS, (date.max - min(dates)).days)
            self.days = [min(dates) + timedelta(n) for n in range(count)]

    def offset(self, key: str) -> int:
        """The days by which its trains run later than the period says."""
        text = self.periods[key].get("dayOffset") if key in self.periods else ""
        return int(text) if re.fullmatch(r"[-+]?\d", text) else 0

    def runs(self, key: str, day: date) -> bool:
        """With no period, a train runs every day."""
        if (key, day) not in self._known:
            self._known[key, day] = not key or self._runs(self.periods[key], day)
        return self._known[key, day]

    def _runs(self, period: Element, day: date) -> bool:
        only = next(iter(self._seasons.values()), period)
        season = self._seasons.get(period.get("timetablePeriodRef"), only)
        start = self._date(season, "startDate") or self._date(period, "startDate")
        mask, weeks = period.get("bitMask"), list(period.all("operatingDay"))
        if mask and (start or not weeks):
            if not start or mask.strip("01"):
                message = "a bitMask needs 0s and 1s, and a timetablePeriod with a startDate."
                raise self._error(period, message)
            return 0 <= (day - start).days < len(mask) and mask[(day - start).days] == "1"
        specials = list(period.all("specialService"))
        for special in specials:
            single = self._date(special, "singleDate")
            if day == single or (not single and self._covers(special, day)):
                return special.get("type") == "include"
        if not (self._covers(season, day) and self._covers(period, day)):
            return False
        if not weeks:
            return not any(each.get("type") == "include" for each in specials)
        holidays = {self._date(each, "holidayDate") for each in season.all("holiday")}
        return any(self._covers(week, day) and _in_week(week, day, holidays) for week in weeks)

    def _covers(self, element: Element, day: date) -> bool:
        start, end = self._date(element, "startDate"), self._date(element, "endDate")
        return (start or day) <= day <= (end or day)

    def _date(self, element: Element, key: str) -> date | None:
        try:
            return parse_day(text[:10]) if (text := element.get(key)) else None
        except ValueError as error:
            raise self._error(element, f"{key} {error}") from None

    def _error(self, element: Element, message: str) -> InputError:
        return InputError(f"<{element.tag}>: {message}", self._file, element.line)


def _in_week(week: Element, day: date, holidays: set[date | None]) -> bool:
    """On and near a holiday, the deviance with the lowest ranking replaces the week's own code."""
    after = {str((day - holiday).days) for holiday in holidays if holiday}
    deviances = week.all("operatingDayDeviance")
    apply = [each for each in deviances if (each.get("holidayOffset").lstrip("+") or "0") in after]
    ruling = min(apply, key=lambda each: each.get("ranking").zfill(9), default=week)
    return ruling.get("operatingCode")[day.weekday()] == "1"
