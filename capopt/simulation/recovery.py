"""Whether a delay dies out once no more trains start late."""

import math
from collections.abc import Callable

import numpy as np

from capopt.railway.instance import Instance
from capopt.railway.meetings import waiting_s
from capopt.railway.timetable import Timetable
from capopt.simulation.engine import BacklogError, Simulator
from capopt.simulation.layout import EventLayout, least_run_s, mean_delay_s
from capopt.simulation.records import Ints

Spend = Callable[[float], None]
"""Is told of each piece of work, in rough seconds, and may raise to end it."""

_LONGEST_MEANS = 40
"""No draw is longer than 37 means, as a float has 53 bits."""
_SHOCK_MEANS = 10
_DISPATCHER_CYCLES = 50


def backlog_s(instance: Instance, late_s: int = 0) -> int:
    """Trains that fall this far behind are taken to fall behind without end."""
    late_s = late_s or _LONGEST_MEANS * max(map(mean_delay_s, instance.running))
    held_s = max(each.journey_s + each.max_wait_s for each in instance.running)
    return 2 * late_s + 4 * held_s + 2 * instance.period_s * bool(instance.closures)


def dies_out(run: Simulator, late_s: Ints, spend: Spend, down_to_s: int = 0) -> bool:
    """Fill the line with `run.lag` cycles, delay the trains of the next, and watch.

    In planned order, lateness stays the same only along a chain of events with no buffer. If it
    lasts longer than such a chain could without repeating, the chain is closed, and it lasts for
    ever. The dispatcher and closures get a generous time on top of that.
    """
    layout, rules = run.layout, run.layout.rules
    cycle_s = layout.timetable.cycle_s
    links_s = np.maximum(layout.plan["least_s"], layout.plan["headway_s"])
    links_s = np.maximum(links_s, max(rules.reach_s, rules.clearing_s))
    chain = int(links_s.sum()) // cycle_s + 1 if layout.instance.line else 1
    patience = 2 * chain + _DISPATCHER_CYCLES * (run.adaptive or len(rules.closures) > 0)

    def on_time(cycles: int) -> None:
        for done in range(0, cycles, run.stride):
            part = min(run.stride, cycles - done)
            run.advance(np.zeros((part, len(late_s)), np.int64))
            spend(part * run.work_s)

    block = run.lag + int(links_s.max()) // cycle_s
    try:
        on_time(run.lag)
        run.advance(late_s[np.newaxis])
        on_time(int(late_s.max()) // cycle_s)
        least_s, since = math.inf, run.cycles
        while run.cycles - since <= patience + 2 * block:
            on_time(block)
            now_s = run.lateness_s()
            if now_s <= down_to_s:
                return True
            if now_s < least_s:
                least_s, since = now_s, run.cycles
                # A slow recovery is looked at less and less often.
                block += block // 8 + 1
    except BacklogError:
        pass
    return False


def lacks_buffer(layout: EventLayout, spend: Spend) -> bool:
    """In planned order, one second of delay is never won back."""
    late_s = np.minimum(_means_s(layout), 1)
    return not dies_out(Simulator(layout, False, 0, 0), late_s, spend)


def grows_without_end(layout: EventLayout, adaptive: bool, spend: Spend) -> bool:
    """A line that wins nothing back is as late as its worst delay so far, which has no limit.

    That growth is too slow to tell from a run's figures, so it is tested for. The dispatcher may
    still find an order that wins time back, and a closure may stop any from doing so.
    """
    shock_s = _SHOCK_MEANS * int(_means_s(layout).max())
    run = Simulator(layout, adaptive, 0, backlog_s(layout.instance))
    if not layout.instance.closures:
        tight = lacks_buffer(layout, spend)
        if not (tight and run.adaptive):
            return tight
    return not dies_out(run, shock_s * np.minimum(_means_s(layout), 1), spend, shock_s // 2)


def _means_s(layout: EventLayout) -> Ints:
    means_s = {each.id: mean_delay_s(each) for each in layout.instance.classes}
    return np.array([means_s[train.class_id] for train in layout.timetable.trains], np.int64)


def most_punctuality(instance: Instance, threshold_s: int, timetable: Timetable | None) -> float:
    """The share of trains that would be punctual if none held up another.

    A train wins back its `recovery` and its planned waiting. With no timetable that is taken to be
    all of its `max_wait`, so the figure bounds every timetable.
    """
    classes = {each.id: each for each in instance.running}
    if timetable is None:
        waits = [(each, each.max_wait_s, each.count) for each in classes.values()]
    else:
        waited = waiting_s(instance, timetable)
        waits = [(classes[train.class_id], waited[train.id], 1) for train in timetable.trains]
    late = 0.0
    for each, wait_s, trains in waits:
        if each.delay and each.delay.mean_s:
            # A draw is rounded to whole seconds.
            spare_s = threshold_s + wait_s + sum(each.run_s) - sum(least_run_s(each)) + 0.5
            late += trains * each.delay.chance * math.exp(-spare_s / each.delay.mean_s)
    return 1 - late / instance.train_count
