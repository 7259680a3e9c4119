"""The classes' least times along a line, as arrays: a line may have a million of them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from capopt.railway.instance import Instance
from capopt.railway.train_class import TrainClass

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


class LeastTimes:
    """Each table has a row for each point and a column for each class.

    Times count from the class's start, with no waiting. `waits` says where it may stand for
    longer than planned, and `slower_s` how much longer it may take from its start to there.
    """

    def __init__(self, instance: Instance) -> None:
        assert instance.line is not None
        line, classes = instance.line, instance.running
        self.line, self.clearing_s = line, instance.clearing_s
        self.station_headways_s = instance.station_headways_s
        self.max_wait_s: Integers = np.array([each.max_wait_s for each in classes])
        self.counts: Integers = np.array([each.count for each in classes])
        self.forward: Flags = np.array([each.forward for each in classes])
        self.low: Integers = np.array([min(each.route[0], each.route[-1]) for each in classes])
        self.high: Integers = np.array([max(each.route[0], each.route[-1]) for each in classes])
        self.brake_loss_s: Integers = np.array([each.brake_loss_s for each in classes])
        self.start_loss_s: Integers = np.array([each.start_loss_s for each in classes])
        shape = (len(line.points), len(classes))
        self.depart_s: Integers = np.zeros(shape, np.int64)
        self.dwell_s: Integers = np.zeros(shape, np.int64)
        self.slower_s: Integers = np.zeros(shape, np.int64)
        self.stops: Flags = np.zeros(shape, bool)
        for column, each in enumerate(classes):
            route, planned_s = np.array(each.route), np.array(each.dwell_s, float)
            dwell_s = np.nan_to_num(planned_s).astype(np.int64)
            self.stops[route, column] = ~np.isnan(planned_s)
            self.dwell_s[route, column] = dwell_s
            self.depart_s[route, column] = np.cumsum(dwell_s + np.array((0, *each.run_s)))
            if each.max_run_s:
                self.slower_s[route[1:], column] = np.cumsum(
                    np.subtract(each.max_run_s, each.run_s)
                )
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
        affords = self.max_wait_s > np.where(self.stops, 0, self.brake_loss_s + self.start_loss_s)
        affords &= self.stops | np.array([each.halts for each in classes])
        affords &= self.dwell_s < [
            np.inf if e.max_dwell_s is None else e.max_dwell_s for e in classes
        ]
        room_m = np.array([[point.loop_length_m or np.inf] for point in line.points])
        fits = np.array([each.length_m for each in classes]) <= room_m
        holds = np.array([[each.hold or line.is_junction(n)] for n, each in enumerate(line.points)])
        waits: Flags = inside & affords & ((self.has_loop & fits) | holds)
        return waits
