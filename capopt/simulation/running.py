"""Events join the list cycle after cycle, and leave it as they happen."""

import math

from capopt.native import compiled, inner
from capopt.simulation.forecast import forecast, take
from capopt.simulation.records import (
    DELAYED,
    ENTRY_S,
    EXIT_S,
    KNOCK_ON_S,
    NONE,
    PUNCTUAL,
    TRAINS,
    EventList,
    Records,
    ScratchSpace,
    Separations,
    Tally,
)

_LEAST_BLUR_S = 20.0


@inner
def next_planned_s(window: EventList) -> int:
    """The planned time of the next event to join the list."""
    admitted, size = window.clock[0].admitted, len(window.plan)
    lap, index = admitted // size, admitted % size
    return int(window.plan[index].planned_s + lap * window.cycle_s)


@inner
def admit(window: EventList, entries_s: Records, first_cycle: int, until_s: int) -> bool:
    """Append the events planned before `until_s`. False if the list has no room for them.

    `entries_s` has the entry delays by cycle, from `first_cycle`, and by train.
    """
    plan, events, order, clock = window.plan, window.events, window.order, window.clock[0]
    for rank in range(clock.head, clock.tail):
        order[rank - clock.head] = order[rank]
    clock.head, clock.tail = 0, clock.tail - clock.head
    oldest = clock.admitted
    for rank in range(clock.tail):
        oldest = min(oldest, clock.admitted - 1 - (clock.admitted - 1 - order[rank]) % len(events))
    while next_planned_s(window) < until_s:
        if clock.admitted - oldest == len(order):
            return False
        lap, index = clock.admitted // len(plan), clock.admitted % len(plan)
        slot = clock.admitted % len(events)
        events[slot] = plan[index]
        event = events[slot]
        event.planned_s = event.time_s = event.planned_s + lap * window.cycle_s
        event.cycle += lap
        if event.cycle >= 0:
            if event.first:
                event.entry_s = event.least_s = entries_s[event.cycle - first_cycle, event.train]
            else:
                event.previous = (clock.admitted - event.previous) % len(events)
                events[event.previous].next = slot
                event.entry_s = events[event.previous].entry_s
            order[clock.tail] = slot
            clock.tail += 1
        clock.admitted += 1
    return True


@inner
def happen(window: EventList, tally: Tally) -> None:
    """The first event of the list happens at its forecast time."""
    clock = window.clock[0]
    slot = window.order[clock.head]
    event = window.events[slot]
    take(window.events, window.places, slot)
    event.happened = True
    clock.head += 1
    if event.time_s > event.planned_s:
        clock.most_late_s = max(clock.most_late_s, event.time_s - event.planned_s)
        clock.last_late_s = max(clock.last_late_s, event.time_s)
    if event.cycle < len(tally.times_s):
        tally.times_s[event.cycle, event.index] = event.time_s
    sums = tally.by_class[event.kind]
    sums[KNOCK_ON_S] += event.held_s
    tally.knock_on_s[event.point, event.cause] += event.held_s
    if event.last:
        exit_s = event.time_s - event.planned_s
        sums[TRAINS] += 1
        sums[PUNCTUAL] += exit_s <= tally.threshold_s
        sums[DELAYED] += exit_s > 0
        sums[ENTRY_S] += event.entry_s
        sums[EXIT_S] += exit_s
        # Only the trains near the threshold are won or lost by a small change of the timetable.
        blur_s = max(tally.threshold_s / 3, _LEAST_BLUR_S)
        weight = math.exp(-abs(exit_s - tally.threshold_s) / blur_s)
        tally.gradient[event.root] += weight
        tally.gradient[event.index] -= weight


@compiled
def run_as_planned(
    window: EventList,
    rules: Separations,
    scratch: ScratchSpace,
    tally: Tally,
    entries_s: Records,
    first_cycle: int,
) -> bool:
    """Run a cycle for each row of `entries_s`, with every train in its planned order."""
    clock = window.clock[0]
    for cycle in range(first_cycle, first_cycle + len(entries_s)):
        until_s = (cycle + 1) * window.cycle_s
        admit(window, entries_s, first_cycle, until_s)
        order = window.order[: clock.tail]
        forecast(window.events, order, window.places, scratch.places, rules, NONE)
        for slot in order:
            if window.events[slot].planned_s >= until_s - window.horizon_s:
                break
            happen(window, tally)
    return True
