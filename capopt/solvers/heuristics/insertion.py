"""Threading one more train through those already placed, waiting where it must."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from capopt.solvers.budget import Budget
from capopt.solvers.graph.path import Path, Wait
from capopt.solvers.heuristics.occupancy import Occupancy, SectionUse

_STEP_WORK_S = 2e-6


def insert(
    occupancy: Occupancy, path: Path, copies: int, earliest_s: int, latest_s: int, budget: Budget
) -> int | None:
    """Place `copies` evenly spaced trains at the first start that works, and return it.

    After None the occupancy is of no more use. Raises OutOfTimeError.
    """
    threading = _Threading(occupancy, path, copies)
    times = threading.earliest(earliest_s, latest_s, path.max_wait_s, budget)
    if times is None:
        return None
    for shift_s in threading.shifts_s:
        occupancy.place(path, path.calls([time_s + shift_s for time_s in times]))
    # The copies were tried one by one, but together they may overtake one train too often.
    return None if copies > 1 and occupancy.overtakes_too_often(path) else times[0]


def earliest_times(
    occupancy: Occupancy, path: Path, earliest_s: int, latest_s: int, wait_s: int, budget: Budget
) -> list[int] | None:
    """The nodes of the first train that fits with at most this wait. It is not placed."""
    return _Threading(occupancy, path, 1).earliest(earliest_s, latest_s, wait_s, budget)


class _Threading:
    """A leg runs from one point where the train may wait to the next.

    Its time is the value of its node. Each leg takes the first free time; where that would need
    a stand that is not possible, an earlier leg is pushed later and the search goes on from it.
    """

    def __init__(self, occupancy: Occupancy, path: Path, copies: int) -> None:
        self._occupancy, self._path = occupancy, path
        self._waits = list(path.waits.values())
        self._ends = list(pairwise([0, *path.waits, len(path.points) - 1]))
        self._spacing_s = occupancy.cycle_s // copies
        self.shifts_s = [copy * occupancy.cycle_s // copies for copy in range(copies)]
        self._passages = cache(self._find_passages)

    def earliest(
        self, earliest_s: int, latest_s: int, wait_s: int, budget: Budget
    ) -> list[int] | None:
        legs = len(self._ends)
        if not self._clears_its_stops():
            return None
        lowest, halts, times = [earliest_s] * legs, [False] * (legs + 1), [0] * legs
        leg = 0
        while leg < legs:
            budget.charge(_STEP_WORK_S * self._occupancy.work)
            budget.check()
            self._occupancy.work = 0
            wait = self._waits[leg - 1] if leg else None
            ready_s = times[leg - 1] + (wait.brake_s + wait.start_s + 1) * halts[leg] if wait else 0
            from_s = max(lowest[leg], ready_s) if wait else lowest[0]
            until_s = from_s + self._occupancy.cycle_s if wait else latest_s
            time_s = self._first_free(leg, halts[leg], halts[leg + 1], from_s, until_s)
            if time_s is None and not (wait and (halts[leg] or halts[leg + 1])):
                return None
            if time_s is None or (wait and time_s - times[0] > wait_s):
                start_s = times[0] + 1 if time_s is None else time_s - wait_s
                lowest, halts, leg = [start_s] * legs, [False] * (legs + 1), 0
            elif wait and time_s > ready_s and wait.halt_matters and not halts[leg]:
                halts[leg], lowest[leg - 1], leg = True, times[leg - 1], leg - 1
            elif wait and (
                delay_s := self._stand_delay_s(wait, halts[leg], times[leg - 1], time_s)
            ):
                lowest[leg - 1], leg = times[leg - 1] + delay_s, leg - 1
            else:
                times[leg], leg = time_s, leg + 1
        return self._nodes(times, halts)

    def _clears_its_stops(self) -> bool:
        """Before its own next copy arrives."""
        dwells_s = self._path.train_class.dwell_s[1:-1]
        clearing_s = self._occupancy.traffic.instance.clearing_s
        return all((dwell_s or 0) + clearing_s <= self._spacing_s for dwell_s in dwells_s)

    def _first_free(
        self, leg: int, started: bool, brakes: bool, time_s: int, until_s: int
    ) -> int | None:
        if (passages := self._passages(leg, started, brakes)) is None:
            return None
        barred = self._occupancy.barred(self._path, passages)
        first, last = self._ends[leg]
        arrive, depart, route = self._path.arrive, self._path.depart, self._path.train_class.route
        while time_s <= until_s:
            delay_s = 0
            for shift_s in self.shifts_s:
                at_s = time_s + shift_s
                if (end_s := barred.blocks_until(at_s, at_s + 1)) is not None:
                    delay_s = end_s - at_s
                for step in range(first + 1, last):
                    delay_s = delay_s or self._occupancy.delay_s(
                        self._path,
                        route[step],
                        at_s + arrive[step].offset_s,
                        at_s + depart[step].offset_s,
                    )
                if delay_s:
                    break
            else:
                return time_s
            time_s += delay_s
        return None

    def _find_passages(
        self, leg: int, started: bool, brakes: bool
    ) -> tuple[SectionUse, ...] | None:
        """None if the train's own next copy would be too close."""
        path, (first, last) = self._path, self._ends[leg]
        route = path.train_class.route
        start_s = path.waits[first].start_s if started else 0
        brake_s = path.waits[last].brake_s if brakes else 0
        passages = tuple(
            SectionUse(
                min(route[step : step + 2]),
                (
                    path.depart[step].offset_s - start_s * (step == first),
                    path.arrive[step + 1].offset_s + brake_s * (step + 1 == last),
                ),
                (
                    bool(path.stops(step)) or (started and step == first),
                    bool(path.stops(step + 1)) or (brakes and step + 1 == last),
                ),
            )
            for step in range(first, last)
        )
        own = self._occupancy.conflicts(path, passages, path, {p.section: p for p in passages})
        return passages if all(behind_s <= self._spacing_s for _, behind_s in own) else None

    def _stand_delay_s(self, wait: Wait, halts: bool, before_s: int, after_s: int) -> int:
        path = self._path
        arrive_s = before_s + wait.brake_s * halts + path.arrive[wait.step].offset_s
        depart_s = after_s - wait.start_s * halts + path.depart[wait.step].offset_s
        # The train must have cleared the point before its own next copy arrives.
        over_s = depart_s - arrive_s + self._occupancy.traffic.instance.clearing_s - self._spacing_s
        over_s = max(
            over_s, after_s - before_s - (wait.brake_s + wait.start_s) * halts - wait.most_s
        )
        if over_s > 0:
            return over_s
        place = path.train_class.route[wait.step]
        delays = (
            self._occupancy.delay_s(path, place, arrive_s + s, depart_s + s) for s in self.shifts_s
        )
        return next(filter(None, delays), 0)

    def _nodes(self, times: Sequence[int], halts: Sequence[bool]) -> list[int]:
        nodes = [times[0]] * len(self._path.nodes)
        for leg, wait in enumerate(self._waits, 1):
            nodes[wait.arrival] = times[leg - 1] + wait.brake_s * halts[leg]
            nodes[wait.departure] = times[leg] - wait.start_s * halts[leg]
            nodes[wait.after :] = [times[leg]] * (len(nodes) - wait.after)
        return nodes
