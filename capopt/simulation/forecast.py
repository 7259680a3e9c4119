"""When each event of the list happens, if the order stands and no other train starts late."""

from typing import Any

from capopt.native import inlined, inner
from capopt.simulation.records import NONE, Records, Separations

_MOST_POSTPONEMENTS = 20


@inlined
def take(events: Records, places: Records, slot: int) -> None:
    """Let an event happen next, and note the events that it has to wait for."""
    event = events[slot]
    way = places[event.way]
    event.clears = event.blocked_by = NONE
    if event.departs:
        event.ahead, way.last_entry = way.last_entry, slot
        event.ticket = way.entered
        way.entered += 1
        if event.opposite != NONE:
            event.clears = places[event.opposite].last_exit
        if event.block:
            event.blocked_by = way.last_exit
        if not event.first:
            row = events[event.previous].pool
            pool = places[row]
            places[row + 1 + pool.left % pool.tracks].last_exit = slot
            pool.left += 1
    else:
        event.ahead, way.last_exit = way.last_exit, slot
        way.left += 1
        if not event.last:
            pool = places[event.pool]
            event.clears = places[event.pool + 1 + pool.entered % pool.tracks].last_exit
            pool.entered += 1


@inner
def forecast(
    events: Records,
    order: Records,
    places: Records,
    scratch: Records,
    rules: Separations,
    now_s: int,
) -> None:
    """Give every event of `order` its earliest time from `now_s` on. `places` stay as they are."""
    for row in range(len(places)):
        scratch[row] = places[row]
    for slot in order:
        take(events, scratch, slot)
    set_times(events, order, rules, now_s)


@inner
def set_times(events: Records, order: Records, rules: Separations, now_s: int) -> None:
    """The same, for events that have just been taken in this order."""
    for slot in order:
        events[slot].halts = events[slot].stops
        events[slot].postponed = 0
    rank = 0
    while rank < len(order):
        event = events[order[rank]]
        _time(events, event, rules, now_s)
        if not event.first and _mended(events[event.previous], event, rules):
            while order[rank] != event.previous:
                rank -= 1
        else:
            rank += 1


@inlined
def _time(events: Records, event: Any, rules: Separations, now_s: int) -> None:
    time_s, root = event.planned_s, event.index
    if event.first:
        time_s += event.least_s
    else:
        before = events[event.previous]
        least_s = event.least_s
        if event.departs and rules.stops_matter:
            event.halts = before.halts
            least_s = max(least_s, int(event.halts and not event.stops))
        if before.time_s + least_s > time_s:
            time_s, root = before.time_s + least_s, before.root
    own_s, cause = time_s, event.cause
    for link in (event.clears, event.blocked_by):
        if link != NONE:
            other = events[link]
            free_s = other.time_s + _needed_s(other, event, rules.clearing_s)
            if free_s > time_s:
                time_s, root, cause = free_s, other.root, other.kind
    link = event.ahead
    while link != NONE:
        other = events[link]
        apart_s = max(
            event.headway_s,
            rules.between_classes_s[other.group, event.group],
            rules.between_events_s[int(event.departs), int(other.halts), int(event.halts)],
        )
        free_s = other.time_s + _needed_s(other, event, apart_s)
        if free_s > time_s:
            time_s, root, cause = free_s, other.root, other.kind
        link = other.ahead if other.time_s + rules.reach_s > time_s else NONE
    time_s = max(time_s, now_s)
    event.held_s, event.cause, event.root = min(time_s - own_s, 2**31 - 1), cause, root
    event.time_s = max(time_s, event.time_s) if event.postponed else time_s


@inlined
def _needed_s(other: Any, event: Any, stated_s: int) -> int:
    """Today's timetable is a fact: two trains may run as close as they do in it."""
    planned_s: int = event.planned_s - other.planned_s
    return planned_s if event.excused and other.excused and 0 <= planned_s < stated_s else stated_s


@inner
def open_from_s(departure: Any, time_s: int, takes_s: int, rules: Separations) -> int:
    """The end of the closure that a passage would run into, or else `time_s`."""
    for row in range(departure.closures_from, departure.closures_to):
        begin_s, length_s = rules.closures[row, 0], rules.closures[row, 1]
        opened_s = (time_s - begin_s - length_s) % rules.period_s
        if opened_s + takes_s > rules.period_s - length_s:
            return int(time_s + rules.period_s - opened_s)
    return time_s


@inlined
def _mended(before: Any, event: Any, rules: Separations) -> bool:
    """Mend the train's event before this one, if this one's time shows it to be wrong.

    A train that turns out to halt needed the headway of an arrival, not of a pass. One that would
    still be on a section when it closes must wait before it.
    """
    if before.happened:
        return False
    if event.departs:
        if rules.stops_matter and not before.halts and event.time_s > before.time_s:
            before.halts = True
            return True
    elif before.closures_to > before.closures_from and before.postponed < _MOST_POSTPONEMENTS:
        open_s = open_from_s(before, before.time_s, event.time_s - before.time_s, rules)
        if open_s > before.time_s:
            before.time_s = open_s
            before.postponed += 1
            return True
    return False


@inner
def sort_by_time(events: Records, order: Records) -> None:
    """The list is nearly sorted already, and the events of one second keep their order."""
    for rank in range(1, len(order)):
        slot = order[rank]
        while rank and events[order[rank - 1]].time_s > events[slot].time_s:
            order[rank] = order[rank - 1]
            rank -= 1
        order[rank] = slot
