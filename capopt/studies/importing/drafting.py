"""The keys of the instance file, with every assumed value marked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from capopt.formats.instance.spec import INSTANCE_FORMAT
from capopt.formats.instance.writer import Commented, as_clock, as_minutes
from capopt.formats.timetables.source import Source
from capopt.railway.durations import DAY_S, HOUR_S, format_minutes
from capopt.railway.errors import listing
from capopt.results.imported import Assumption
from capopt.studies.importing.classes import TrainGroup
from capopt.studies.importing.loops import Meetings
from capopt.studies.importing.track import spans
from capopt.studies.importing.traffic import CorridorTraffic
from capopt.studies.importing.window import Window

_ASSUMED_HEADWAY_S = 180
_MOST_NAMED = 6


@dataclass(frozen=True)
class Draft:
    """`given_headway_s`, `tracks` and `max_wait_s` are None unless the user gave them.

    `single` says for each section whether it is single track. A `window` that is shorter than the
    period holds the trains that may be added, and today's are then fixed.
    """

    name: str
    source: Source
    traffic: CorridorTraffic
    groups: Sequence[TrainGroup]
    meetings: Meetings
    period_s: int
    given_headway_s: int | None
    tracks: int | None
    max_wait_s: int | None
    single: Sequence[bool]
    closures: Sequence[dict[str, Any]]
    window: Window | None

    @property
    def is_cut(self) -> bool:
        """The period is a part of a day, which does not really repeat."""
        return self.window is not None and self.period_s < DAY_S

    def fields(self) -> dict[str, Any]:
        assumed = {each.key for each in self.assumptions()}
        hours, rest_s = divmod(self.period_s, HOUR_S)
        fields = {
            "format": INSTANCE_FORMAT,
            "name": self.name,
            "period": Commented(
                as_minutes(self.period_s), f"{hours} h {rest_s / 60:g} min".removesuffix(" 0 min")
            ),
            "repeats": self.is_cut and Commented(False, "a part of a day"),
            "headway": as_minutes(self._headway_s),
            "headways": self._headways(),
            "clearing": 1,
            "tracks": 1 if all(self.single) else 2,
            "block": any(self.single) and "headway",
            "line_type": "mixed",
            "points": [self._point(place) for place in range(len(self.traffic.names))],
            "sections": [
                ends | {"tracks": 1}
                for ends, is_single in spans(self.traffic.names, self.single)
                if is_single and not all(self.single)
            ],
            "closures": list(self.closures),
            "trains": [self._train(group) for group in self.groups],
        }
        if "km" in assumed:
            fields["points"] = Commented(fields["points"], "km assumed")
        return {
            key: Commented(value, "assumed") if key in assumed - {"period"} else value
            for key, value in fields.items()
            if value
        }

    def assumptions(self) -> Iterator[Assumption]:
        if self.given_headway_s is None and not self._stated_headways_s():
            text = f"{format_minutes(_ASSUMED_HEADWAY_S)} between trains. --headway sets it."
            yield Assumption("headway", text)
        yield Assumption("clearing", "1 min until a track can be used again.")
        if self.tracks is None and not any(self.single):
            yield Assumption("tracks", "double track throughout. --tracks 1 makes it single.")
        if any(self.single):
            text = "trains may follow each other into a section. Most single lines have `absolute`."
            yield Assumption("block", text)
        yield Assumption("line_type", "mixed traffic, which selects the UIC 406 limits.")
        for each in self.source.assumptions:
            if each.key != "tracks" or (self.tracks is None and any(self.single)):
                yield each
        trips = [each.piece.trip for group in self.groups for each in group.journeys]
        if inexact := sum("departs" in trip.guessed for trip in trips):
            text = f"for {inexact} of the trains the feed gives only the time between them."
            yield Assumption("departs", f"{text} They start evenly from its start_time.")
        yield Assumption("loops", self._about_loops())
        distances = self.traffic.distances
        if distances and distances.assumed:
            yield Assumption("km", f"measured on {distances.basis}.")
        if estimated := sum(each.estimated for group in self.groups for each in group.journeys):
            by = "distance" if distances else "the running times of stopping trains"
            text = f"missing times, for {estimated} of the trains, are interpolated by {by}."
            if any("run" in trip.guessed for trip in trips):
                text += " The feed marks some of its own times as approximate."
            yield Assumption("run", text)
        if self.max_wait_s is None:
            text = "no train may wait."
            if any(map(self._wait_s, self.groups)):
                text = "two headways for each time that a train is overtaken or crossed today."
            yield Assumption("max_wait", f"{text} --max-wait sets it for all.")

    def _about_loops(self) -> str:
        names = [name for place, name in enumerate(self.traffic.names) if any(self._loops(place))]
        if not names:
            return "none, since no train overtakes or crosses at a point today."
        return f"one where trains overtake or cross today: {listing(names, 20)}."

    def _stated_headways_s(self) -> dict[str, int]:
        """By leading class, where the source gives headways and the user does not."""
        stated = {
            group.id: max(each.piece.trip.headway_s or 0 for each in group.journeys)
            for group in self.groups
        }
        return {key: s for key, s in stated.items() if s and self.given_headway_s is None}

    @property
    def _headway_s(self) -> int:
        stated_s = min(self._stated_headways_s().values(), default=_ASSUMED_HEADWAY_S)
        return self.given_headway_s or stated_s

    def _headways(self) -> dict[str, dict[str, float]]:
        least_s = self._headway_s
        ways = {group.id: group.shape.route.step for group in self.groups}
        return {
            leader: {key: as_minutes(seconds) for key, way in ways.items() if way == ways[leader]}
            for leader, seconds in self._stated_headways_s().items()
            if seconds > least_s
        }

    def _loops(self, place: int) -> tuple[int, int]:
        """Forward and backward. They differ only where both directions have their own tracks."""
        forward, backward = (int((place, way) in self.meetings.overtakes) for way in (True, False))
        is_shared = all(self.single[max(place - 1, 0) : place + 1])
        if is_shared or all(group.shape.route.step > 0 for group in self.groups):
            forward = backward = max(forward, backward, int(place in self.meetings.crossings))
        return forward, backward

    def _point(self, place: int) -> Any:
        point: dict[str, Any] = {"id": self.traffic.names[place]}
        if self.traffic.distances:
            point["km"] = self.traffic.distances.km[place]
        forward, backward = self._loops(place)
        if not (forward or backward):
            return point
        point["loops"] = (
            forward if forward == backward else {"forward": forward, "backward": backward}
        )
        seen = {
            "overtakes": sum(self.meetings.overtakes[place, way] for way in (True, False)),
            "crossings": self.meetings.crossings[place],
        }
        reasons = ", ".join(f"{kind}: {count}" for kind, count in seen.items() if count)
        return Commented(point, f"loops assumed; the day's {reasons}")

    def _wait_s(self, group: TrainGroup) -> int:
        yields = max(self.meetings.yields.get(each.shape, 0) for each in group.journeys)
        return yields and 2 * self._headway_s * yields

    def _train(self, group: TrainGroup) -> dict[str, Any]:
        names, shape = self.traffic.names, group.shape
        run = [as_minutes(seconds) for seconds in shape.run_s]
        estimated = any(each.estimated for each in group.journeys)
        trips = dict.fromkeys(each.piece.trip.id for each in group.journeys)
        named = [trip for trip in trips if trip not in ("", group.kind)]
        about = [format_minutes(shape.times_s[-1]), listing(named, _MOST_NAMED)]
        wait: Any = self.max_wait_s and as_minutes(self.max_wait_s)
        if self.max_wait_s is None and (wait_s := self._wait_s(group)):
            wait = Commented(as_minutes(wait_s), "assumed")
        departs = [as_clock(s) for s in sorted(each.start_s for each in group.journeys)]
        is_inexact = any("departs" in each.piece.trip.guessed for each in group.journeys)
        whole_way = shape.route == range(len(names))
        train = {
            "id": Commented(group.id, "; ".join(filter(None, about))),
            "from": None if whole_way else names[shape.route[0]],
            "to": None if whole_way else names[shape.route[-1]],
            "run": Commented(run, "passing times assumed") if estimated else run,
            "stops": {
                names[place]: as_minutes(dwell_s)
                for place, dwell_s in zip(shape.route, shape.dwell_s, strict=True)
                if dwell_s is not None
            },
            "max_wait": wait,
            "departs": Commented(departs, "assumed") if is_inexact else departs,
        }
        train = {key: value for key, value in train.items() if value}
        if self.window and self.window.period_s < self.period_s:
            ends_s = self.window.start_s, sum(self.window) - 1
            train |= {"keep_within": 0, "between": list(map(as_clock, ends_s))}
        return train
