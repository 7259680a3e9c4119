"""One run of a timetable, fed with entry delays a few cycles at a time."""

from collections.abc import Callable

import numpy as np

from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.simulation.layout import EventLayout
from capopt.simulation.records import CLOCK, EVENT, KNOCK_ON_S, EventList, Ints, ScratchSpace, Tally

_MOST_EVENTS = 4_000_000
_MOST_PUT_OFF = 64
_EVENT_WORK_S = 5e-8
_MOST_EVENTS_LOOKED_AT = 100
_STRIDE_S = 0.05
_BEYOND_A_JOURNEY_S = 600
"""Looking further ahead makes the dispatcher slower, and no better."""


class BacklogError(Exception):
    """Trains are later than the dispatcher's list has room for."""


class Simulator:
    """Its memory is set at the start, and does not grow with the cycles run.

    The dispatcher can hold trains that are up to `backlog_s` late. The times of the first
    `traced` cycles are kept in `tally.times_s`. A train is counted when it arrives, which is at
    most `lag` cycles after its own if it is on time.
    """

    def __init__(
        self, layout: EventLayout, adaptive: bool, threshold_s: int, backlog_s: int, traced: int = 0
    ) -> None:
        instance, plan, cycle_s = layout.instance, layout.plan, layout.timetable.cycle_s
        self.layout, self.cycles = layout, 0
        self.adaptive = adaptive and can_reorder(instance)
        journey_s = max(
            train.times[-1].arrive_s - train.start_s if train.times else 0
            for train in layout.timetable.trains
        )
        # In planned order, only a closure can make a later event change an earlier one.
        horizon_s = journey_s * bool(instance.closures)
        if self.adaptive:
            horizon_s = journey_s + min(journey_s // 2 + 1, _BEYOND_A_JOURNEY_S)
        # Cycles to run at a time, and roughly the seconds that one takes.
        looked_at = min(len(plan) * horizon_s / cycle_s / 2, _MOST_EVENTS_LOOKED_AT) * self.adaptive
        self.work_s = (len(plan) * (1 + looked_at) + 8) * _EVENT_WORK_S
        self.stride = 1 << max(int(_STRIDE_S / self.work_s).bit_length() - 1, 0)
        self.lag = (journey_s + horizon_s) // cycle_s + 2
        listed = (horizon_s * 5 // 4 + backlog_s * self.adaptive) // cycle_s + 2
        remembered = (journey_s + layout.rules.reach_s) // cycle_s + 2
        size = len(plan) * (listed + remembered + int(layout.places["tracks"].max()))
        if size > _MOST_EVENTS:
            message = (
                f"simulate would have to hold {size:,} arrivals and departures at once; the limit "
                f"is {_MOST_EVENTS:,}. Use --dispatch planned, shorter delays or fewer trains."
            )
            raise InputError(message, instance.source)
        order, *lists = (np.zeros(len(plan) * listed, np.int32) for _ in range(5))
        proposed, new, held_up, best = lists
        events, places = np.zeros(size, EVENT), layout.places.copy()
        self._window = EventList(
            plan, cycle_s, horizon_s, events, order, places, np.zeros(1, CLOCK)
        )
        kept, waiting = np.zeros(len(order), EVENT), np.zeros(_MOST_PUT_OFF, np.int32)
        self._scratch = ScratchSpace(places.copy(), kept, proposed, new, waiting, held_up, best)
        classes, points = len(instance.classes), len(instance.line.points) if instance.line else 1
        self.tally = Tally(
            threshold_s,
            np.zeros((classes, KNOCK_ON_S + 1), np.int64),
            np.zeros((points, classes), np.int64),
            np.zeros(len(plan)),
            np.full((traced, len(plan)), -1, np.int64),
        )

    def advance(self, entries_s: Ints) -> None:
        """Run a cycle for each row, which has each train's entry delay. Raises BacklogError."""
        arguments = (self._window, self.layout.rules, self._scratch, self.tally)
        if not self._loop()(*arguments, np.ascontiguousarray(entries_s, np.int64), self.cycles):
            raise BacklogError
        self.cycles += len(entries_s)

    def lateness_s(self) -> int:
        """The most that any event has been late since the last call, or is expected to be."""
        window, clock = self._window, self._window.clock[0]
        coming = window.events[window.order[clock["head"] : clock["tail"]]]
        most_s, clock["most_late_s"] = int(clock["most_late_s"]), 0
        return int((coming["time_s"] - coming["planned_s"]).max(initial=most_s))

    @property
    def last_late_s(self) -> int:
        """When the last event happened that was late."""
        return int(self._window.clock[0]["last_late_s"])

    def _loop(self) -> Callable[..., bool]:
        # Importing numba takes a second, and each loop is compiled only if it is used.
        if self.adaptive:
            from capopt.simulation.dispatcher import run_dispatched

            return run_dispatched
        from capopt.simulation.running import run_as_planned

        return run_as_planned


def can_reorder(instance: Instance) -> bool:
    """A gap table has no crossings or overtakes to move, and a class keeps its order."""
    return instance.line is not None and len(instance.running) > 1
