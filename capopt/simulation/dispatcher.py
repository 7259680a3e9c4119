"""A dispatcher who knows the delays so far, and changes the order where that saves delay.

It looks again whenever a train arrives, is about to leave, or fails to start on time.
"""

from capopt.native import compiled, inner
from capopt.simulation.choices import try_going_first
from capopt.simulation.forecast import forecast, sort_by_time
from capopt.simulation.records import (
    NEVER_S,
    NONE,
    EventList,
    Records,
    ScratchSpace,
    Separations,
    Tally,
)
from capopt.simulation.running import admit, happen, next_planned_s

_LEAST_EXPECTED_S = 60


@compiled
def run_dispatched(
    window: EventList,
    rules: Separations,
    scratch: ScratchSpace,
    tally: Tally,
    entries_s: Records,
    first_cycle: int,
) -> bool:
    """Run until a cycle beyond `entries_s` comes into view. False if late trains fill the list."""
    events, clock = window.events, window.clock[0]
    end_s = (first_cycle + len(entries_s)) * window.cycle_s
    while True:
        due_s = events[window.order[clock.head]].time_s if clock.head < clock.tail else NEVER_S
        extend_s = max(next_planned_s(window) - window.horizon_s, clock.now_s)
        now_s = min(due_s, clock.news_s, extend_s)
        clock.now_s = now_s
        extends = now_s == extend_s
        if extends:
            if next_planned_s(window) >= end_s:
                return True
            until_s = min(now_s + window.horizon_s * 5 // 4 + 1, end_s)
            if not admit(window, entries_s, first_cycle, until_s):
                return False
        order, count = window.order[clock.head : clock.tail], 0
        if extends or now_s == clock.news_s:
            clock.news_s, changed = _hear_news(events, order, now_s)
            if extends or changed:
                forecast(events, order, window.places, scratch.places, rules, now_s)
                sort_by_time(events, order)
            count = _standing(events, order, now_s, changed, scratch.held_up)
        rank = 0
        while count or (rank < len(order) and events[order[rank]].time_s == now_s):
            if count:
                count -= 1
                try_going_first(window, rules, scratch, scratch.held_up[count])
            elif events[order[rank]].examined:
                rank += 1
            else:
                events[order[rank]].examined = True
                count = _affected(events, order, rank, scratch.held_up)
                rank = 0
        for _ in range(rank):
            happen(window, tally)


@inner
def _hear_news(events: Records, order: Records, now_s: int) -> tuple[int, bool]:
    """Estimate the entry delays from what has been seen by now. No other code reads the true ones.

    Returns when there may next be news, and whether an estimate has changed.
    """
    news_s, changed = NEVER_S, False
    for slot in order:
        event = events[slot]
        if event.first:
            overdue_s = now_s - event.planned_s
            if overdue_s < 0:
                estimate_s, news_s = 0, min(news_s, event.planned_s)
            elif overdue_s < event.entry_s:
                # An exponential delay has its mean still to go, however long it has lasted.
                more_s = event.expected_s or max(overdue_s, _LEAST_EXPECTED_S)
                estimate_s = overdue_s + more_s
                news_s = min(news_s, event.planned_s + event.entry_s, now_s + (more_s + 1) // 2)
            else:
                estimate_s = event.entry_s
            changed |= estimate_s != event.least_s
            event.least_s = estimate_s
    return news_s, changed


@inner
def _standing(events: Records, order: Records, now_s: int, all_: bool, found: Records) -> int:
    """The departures of the trains that become ready to start now, or of all that stand."""
    count = 0
    for slot in order[::-1]:
        event = events[slot]
        if event.departs and event.held_s and event.room:
            if event.first:
                ready_s = event.planned_s + event.least_s
                stands = ready_s == now_s or (all_ and ready_s < now_s)
            else:
                stands = all_ and events[event.previous].happened
            if stands:
                found[count] = slot
                count += 1
    return count


@inner
def _affected(events: Records, order: Records, rank: int, found: Records) -> int:
    """The departures worth a look before an event happens.

    For an arrival, those of the trains held at its point. For a departure, that of the next train
    on the section, if it is held up anywhere before the next loop.
    """
    event, count = events[order[rank]], 0
    for slot in order[rank + 1 :] if event.room else order[:0]:
        other = events[slot]
        if event.departs and other.departs and other.section == event.section:
            held_s = other.held_s
            while other.next != NONE and (other.departs or not other.room):
                other = events[other.next]
                held_s = max(held_s, other.held_s)
            found[0] = slot
            return int(held_s > 0)
        if not event.departs and other.departs and other.point == event.point and other.held_s:
            if other.first:
                stands = other.planned_s + other.least_s <= event.time_s
            else:
                stands = events[other.previous].time_s <= event.time_s
            if stands:
                found[count] = slot
                count += 1
    return count
