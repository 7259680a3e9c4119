"""The classes' least times along a line, as arrays: a line may have a million of them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from capopt.railway.line import Line
from capopt.railway.train_class import TrainClass

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


class LeastTimes:
    """Each table has a row for each point and a column for each class.

    Times count from the class's start, with no waiting. `waits` says where it may stand for
    longer than planned.
    """

    def __init__(self, line: Line, classes: Sequence[TrainClass]) -> None:
        self.line = line
        self.counts: Integers = np.array([each.count for each in classes])
        self.forward: Flags = np.array([each.forward for each in classes])
        self.low: Integers = np.array([min(each.route[0], each.route[-1]) for each in classes])
        self.high: Integers = np.array([max(each.route[0], each.route[-1]) for each in classes])
        self.brake_loss_s: Integers = np.array([each.brake_loss_s for each in classes])
        self.start_loss_s: Integers = np.array([each.start_loss_s for each in classes])
        shape = (len(line.points), len(classes))
        self.depart_s: Integers = np.zeros(shape, np.int64)
        self.dwell_s: Integers = np.zeros(shape, np.int64)
        self.stops: Flags = np.zeros(shape, bool)
        for column, each in enumerate(classes):
            route, planned_s = np.array(each.route), np.array(each.dwell_s, float)
            dwell_s = np.nan_to_num(planned_s).astype(np.int64)
            self.stops[route, column] = ~np.isnan(planned_s)
            self.dwell_s[route, column] = dwell_s
            self.depart_s[route, column] = np.cumsum(dwell_s + np.array((0, *each.run_s)))
        self.arrive_s: Integers = self.depart_s - self.dwell_s
        loops = np.array([(point.loops_forward, point.loops_backward) for point in line.points])
        self.has_loop: Flags = np.where(self.forward, loops[:, :1] > 0, loops[:, 1:] > 0)
        self.waits = self._waits(classes)

    def route_ends(self, forward: bool) -> set[int]:
        way = self.forward == forward
        return {*self.low[way].tolist(), *self.high[way].tolist()}

    def _waits(self, classes: Sequence[TrainClass]) -> Flags:
        line = self.line
        places = np.arange(len(line.points))[:, None]
        inside = (self.low < places) & (places < self.high)
        max_wait_s = np.array([each.max_wait_s for each in classes])
        affords = max_wait_s > np.where(self.stops, 0, self.brake_loss_s + self.start_loss_s)
        room_m = np.array([[point.loop_length_m or np.inf] for point in line.points])
        fits = np.array([each.length_m for each in classes]) <= room_m
        holds = np.array([[each.hold or line.is_junction(n)] for n, each in enumerate(line.points)])
        waits: Flags = inside & affords & ((self.has_loop & fits) | holds)
        return waits
