"""The dispatcher's one kind of decision: whether a train that is held up goes first."""

from capopt.native import inner
from capopt.simulation.forecast import open_from_s, set_times, sort_by_time
from capopt.simulation.records import NONE, EventList, Records, ScratchSpace, Separations
from capopt.simulation.reordering import propose, untangle

_LOOPS_TRIED = 2
_FORBIDDEN_S = 10**12


@inner
def try_going_first(
    window: EventList, rules: Separations, scratch: ScratchSpace, departure: int
) -> None:
    """Try it to the next loop, the one after, and all the way. Take the best, if any gains."""
    events, clock = window.events, window.clock[0]
    order = window.order[clock.head : clock.tail]
    best_s, tried, loops, saved = 0, 0, 0, False
    end = events[departure].next
    while end != NONE:
        leaves = events[end].next
        onward = NONE if leaves == NONE else events[leaves].next
        if onward == NONE or (events[end].room and loops < _LOOPS_TRIED):
            loops += 1
            sections = propose(events, order, window.places, scratch, departure, end)
            if not sections:
                break
            if sections > tried:
                tried = sections
                if not saved:
                    best_s, saved = _delay_s(events, order, rules), True
                    _keep(events, order, scratch)
                if untangle(events, order, scratch):
                    new = scratch.order[: len(order)]
                    set_times(events, new, rules, clock.now_s)
                    delay_s = _delay_s(events, new, rules)
                    if delay_s < best_s:
                        best_s = delay_s
                        _keep(events, new, scratch)
                for rank in range(len(order)):
                    events[scratch.best[rank]] = scratch.events[rank]
        end = onward
    if saved:
        for rank in range(len(order)):
            order[rank] = scratch.best[rank]
        sort_by_time(events, order)


@inner
def _keep(events: Records, order: Records, scratch: ScratchSpace) -> None:
    for rank in range(len(order)):
        scratch.best[rank] = order[rank]
        scratch.events[rank] = events[order[rank]]


@inner
def _delay_s(events: Records, order: Records, rules: Separations) -> int:
    """The lateness of all trains, each at the last of its events that the list reaches.

    A train on a closed section, or one overtake too many, outweighs any lateness.
    """
    total_s = 0
    for slot in order:
        event = events[slot]
        if event.next == NONE:
            total_s += event.time_s - event.planned_s
        if event.closures_to > event.closures_from and not event.departs:
            entry = events[event.previous]
            open_s = open_from_s(entry, entry.time_s, event.time_s - entry.time_s, rules)
            total_s += _FORBIDDEN_S * (open_s > entry.time_s)
        if rules.most_overtakes != NONE and event.departs and not event.first:
            arrived_s, link, overtakes = events[event.previous].time_s, event.ahead, 0
            while link != NONE and events[link].time_s > arrived_s:
                other = events[link]
                overtakes += not other.first and events[other.previous].time_s > arrived_s
                link = other.ahead
            total_s += _FORBIDDEN_S * max(overtakes - rules.most_overtakes, 0)
    return total_s
