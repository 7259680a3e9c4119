"""Letting one train go first, and finding out whether every train can then still arrive."""

from typing import Any

from capopt.native import inlined, inner
from capopt.simulation.forecast import take
from capopt.simulation.records import NONE, Records, ScratchSpace


@inner
def propose(
    events: Records,
    order: Records,
    places: Records,
    scratch: ScratchSpace,
    departure: int,
    end: int,
) -> int:
    """Put a train ahead of all who were to enter the section before its `departure`.

    It stays ahead of them until its arrival `end`. The new order goes to `scratch.proposed`.
    Returns on how many sections it moved up, or 0 if it would pass a train of its own class.
    """
    marks, passed, train = scratch.places, scratch.waiting, events[departure]
    for row in range(len(places)):
        marks[row] = places[row]
    count = 0
    for slot in order:
        if slot == departure:
            break
        if events[slot].departs and events[slot].section == train.section:
            if count == len(passed):
                return 0
            passed[count] = slot
            count += 1
    slot = end
    while slot != NONE and not events[slot].happened:
        if events[slot].departs:
            marks[events[slot].section].claim = slot
        slot = events[slot].previous
    size = sections = 0
    allowed = True
    for slot in order:
        event = events[slot]
        mark = marks[event.section]
        if event.departs and mark.claim == slot:
            mark.claim = NONE
        elif event.departs and mark.claim != NONE:
            if not mark.disturbed and _among(events, event, passed[:count]):
                mark.disturbed = True
                sections += 1
                for moved in (mark.claim, events[mark.claim].next):
                    events[moved].moved = True
                    scratch.proposed[size] = moved
                    size += 1
            allowed &= not (mark.disturbed and event.kind == train.kind)
        if event.moved:
            event.moved = False
        else:
            scratch.proposed[size] = slot
            size += 1
    return sections if allowed else 0


@inlined
def _among(events: Records, event: Any, slots: Records) -> bool:
    found = False
    for slot in slots:
        found |= events[slot].train == event.train and events[slot].cycle == event.cycle
    return found


@inner
def untangle(events: Records, order: Records, scratch: ScratchSpace) -> bool:
    """Play the proposed order through, putting off each event until it can happen.

    If that ends with nothing put off, the trains stand where the old order would have left them,
    and the rest of the timetable can follow. The result goes to `scratch.order`.
    """
    places, waiting = scratch.places, scratch.waiting
    for slot in order:
        events[slot].moved = True  # Here it marks the events that are still to happen.
    size = count = 0
    for rank in range(len(order)):
        if count == len(waiting):
            break
        waiting[count] = scratch.proposed[rank]
        count += 1
        turn = count - 1
        while turn < count:
            slot = waiting[turn]
            if _can_happen(events, places, slot, waiting[:turn]):
                take(events, places, slot)
                events[slot].moved = False
                scratch.order[size] = slot
                size += 1
                count -= 1
                for later in range(turn, count):
                    waiting[later] = waiting[later + 1]
                turn = 0
            else:
                places[events[slot].section].disturbed = True
                turn += 1
    if size < len(order):
        for slot in order:
            events[slot].moved = False
    return size == len(order)


@inlined
def _can_happen(events: Records, places: Records, slot: int, put_off: Records) -> bool:
    """A section whose order stands is not checked: today's trains may overlap on it."""
    event = events[slot]
    if not event.first and events[event.previous].moved:
        return False
    way, checked = places[event.way], places[event.section].disturbed
    if event.departs:
        for other in put_off:
            if events[other].departs and events[other].section == event.section:
                return False
        if checked and event.opposite != NONE:
            opposite = places[event.opposite]
            if opposite.entered > opposite.left:
                return False
        return not (checked and event.block and way.entered > way.left)
    if checked and events[event.previous].ticket != way.left:
        return False
    if event.last or _has_room(places[event.pool]):
        return True
    if event.other_pool != NONE and event.next != NONE and _has_room(places[event.other_pool]):
        event.pool, event.other_pool = event.other_pool, event.pool
        return True
    return False


@inlined
def _has_room(pool: Any) -> bool:
    return bool(pool.entered - pool.left < pool.tracks)
