"""Spacings that bind only trains that stop, or only those that pass."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from capopt.railway.instance import Instance
from capopt.railway.line import Section
from capopt.solvers.graph.assumptions import EVERYTHING, Premise
from capopt.solvers.graph.rule import ENTERS, LEAVES, Leeway, Rule, Spacing
from capopt.solvers.graph.traffic import Traffic

_STOPPING = {ENTERS: "depart", LEAVES: "arrive"}


class StationHeadways(Rule):
    def in_use(self, instance: Instance) -> bool:
        return bool(instance.station_headways_s)

    def allows(self, traffic: Traffic) -> Premise:
        return EVERYTHING

    def leeways(self, instance: Instance, leeway: Leeway) -> Iterator[Leeway]:
        yield leeway._replace(halts_matter=True)

    def spacings(self, instance: Instance, section: Section, same_way: bool) -> Iterator[Spacing]:
        """Whatever holds for both of a train's events is stated without naming either."""
        for end in (ENTERS, LEAVES) if same_way else ():
            stated_s: dict[tuple[bool | None, bool | None], int] = {}
            for leader, follower in product((None, True, False), repeat=2):
                seconds = _least_s(instance, end, leader, follower)
                wider = product({None, leader}, {None, follower})
                if seconds > max(section.headway_s, *(stated_s.get(each, 0) for each in wider)):
                    stated_s[leader, follower] = seconds
                    yield Spacing("station headway", end, end, seconds, leader, follower)

    def clipped(self, whole: Instance, part: Instance) -> Instance:
        """A train that starts or ends at the cut may really pass there."""
        table_s = {
            f"{_event(end, leader)}-{_event(end, follower)}": _least_s(
                whole, end, leader and None, follower and None
            )
            for end, leader, follower in product(_STOPPING, (True, False), (True, False))
        }
        return replace(part, station_headways_s=table_s)


def _event(end: int, stops: bool) -> str:
    return _STOPPING[end] if stops else "pass"


def _least_s(instance: Instance, end: int, leader: bool | None, follower: bool | None) -> int:
    """The least entry for two trains that stop, pass, or (None) may do either."""
    cases = product(*((True, False) if each is None else (each,) for each in (leader, follower)))
    table_s = instance.station_headways_s
    return min(table_s.get(f"{_event(end, a)}-{_event(end, b)}", 0) for a, b in cases)


RULE = StationHeadways()
