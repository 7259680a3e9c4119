"""How far apart two of today's trains must be on a section, by each rule."""

from collections.abc import Iterator
from typing import NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.studies.compress.today import ClassTimes


class Separation(NamedTuple):
    """The follower's event is `needs_s` after the leader's, at least.

    If both entered the section together, it would be `offset_s` after it.
    """

    rule: str
    offset_s: int
    needs_s: int


def separations(
    instance: Instance, line: Line, section: int, leader: ClassTimes, follower: ClassTimes
) -> Iterator[Separation]:
    leader_s, follower_s = (e.leave_s[section] - e.enter_s[section] for e in (leader, follower))
    if leader.is_closure or follower.is_closure:
        yield Separation("closure", -leader_s, 0)
        return
    if leader.forward != follower.forward:
        yield Separation("clearing", -leader_s, instance.clearing_s)
        return
    by_class_s = instance.headways_s.get(leader.class_id, {}).get(follower.class_id, 0)
    headway_s = max(line.sections[section].headway_s, by_class_s)
    yield Separation("headway", min(0, follower_s - leader_s), headway_s)
    if line.sections[section].absolute_block:
        yield Separation("absolute block", -leader_s, instance.clearing_s)
    start, end = (section, section + 1) if leader.forward else (section + 1, section)
    for place, event, offset_s in ((start, "depart", 0), (end, "arrive", follower_s - leader_s)):
        pair = "-".join(event if place in each.stops else "pass" for each in (leader, follower))
        if pair in instance.station_headways_s:
            yield Separation(f"{pair} headway", offset_s, instance.station_headways_s[pair])
