"""What a researcher would write first. These share nothing with capopt but the instance.

The line models cover the benchmark's corridors: trains that run the whole line either way, with
headways, waiting at loops, station tracks and single track. Both merge the sections between
loops, pin one train and keep each class in order, as any careful first model would. Both are
given the same plain range for the cycle, and their solver's default settings.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations, pairwise, permutations
from typing import Any, NamedTuple

import highspy
from ortools.sat.python import cp_model

from capopt.railway.instance import Instance
from capopt.railway.train_class import TrainClass

Answer = tuple[int | None, int]
"""The best cycle found, and a lower bound."""


class _Time(NamedTuple):
    """A train's start plus its first `leg` waits, plus a constant."""

    train: int
    leg: int
    offset_s: int


class _Pair(NamedTuple):
    """For some q, copy q of `second` is `ahead_s` after `first`, itself `behind_s` after q - 1."""

    first: _Time
    second: _Time
    ahead_s: int
    behind_s: int


class _Line:
    """The timing of the trains, and the pairs that must be kept apart."""

    def __init__(self, instance: Instance) -> None:
        assert instance.line is not None
        self.instance, self.line = instance, instance.line
        self.trains = [each for each in instance.classes for _ in range(each.count)]
        self.headway_s = self.line.sections[0].headway_s
        self.single = self.line.sections[0].tracks == 1
        last = len(self.line.points) - 1
        self.loops = [place for place in range(1, last) if self.line.points[place].loops_forward]
        self.stretches = list(pairwise([0, *self.loops, last]))
        self.pairs = {
            (i, j, stretch): self._pair(i, j, *stretch)
            for i, j in combinations(range(len(self.trains)), 2)
            for stretch in self.stretches
            if self.single or self.trains[i].forward == self.trains[j].forward
        }
        forward = sum(each.forward for each in self.trains)
        self.least_s = max(forward, len(self.trains) - forward) * self.headway_s
        self.most_s = self._convoy_s()

    def legs(self, train: int) -> int:
        return 1 + len(self.loops) * bool(self.trains[train].max_wait_s)

    def at(self, train: int, place: int, departs: bool) -> _Time:
        each = self.trains[train]
        step = each.route.index(place)
        passed = each.route[: step + departs]
        leg = sum(loop in passed for loop in self.loops) * bool(each.max_wait_s)
        dwells_s = sum(dwell or 0 for dwell in each.dwell_s[: step + departs])
        return _Time(train, leg, sum(each.run_s[:step]) + dwells_s)

    def _pair(self, i: int, j: int, low: int, high: int) -> _Pair:
        first, second = (self.at(t, low if self.trains[t].forward else high, True) for t in (i, j))
        return _Pair(first, second, self._gap_s(i, j, low, high), self._gap_s(j, i, low, high))

    def _gap_s(self, leader: int, follower: int, low: int, high: int) -> int:
        one, other = (_passage_s(self.trains[train], low, high) for train in (leader, follower))
        if self.trains[leader].forward != self.trains[follower].forward:
            return one[-1] + self.instance.clearing_s
        platforms_s = (
            a - b + self.instance.clearing_s for a, b in zip(one[2::2], other[1::2], strict=False)
        )
        return max(
            self.headway_s + max(a - b for a, b in zip(one, other, strict=True)), *platforms_s, 0
        )

    def _convoy_s(self) -> int:
        """Fastest first with no waiting, one direction after the other, is always possible."""
        order = sorted(
            range(len(self.trains)),
            key=lambda t: (self.trains[t].forward, self.trains[t].journey_s),
        )
        return sum(
            self._gap_s(a, b, 0, len(self.line.sections)) for a, b in pairwise([*order, order[0]])
        )

    def visits(self) -> Iterator[tuple[int, list[tuple[_Time, _Time]]]]:
        """For each loop: its tracks, and each train's arrival and departure."""
        for place in self.loops:
            trains = range(len(self.trains))
            times = [
                (self.at(train, place, False), self.at(train, place, True)) for train in trains
            ]
            yield 1 + self.line.points[place].loops_forward, times

    def laps(self, pair: _Pair) -> range:
        """The values that q can take."""
        first, second = pair.first, pair.second
        waits_s = [self.trains[time.train].max_wait_s * bool(time.leg) for time in (first, second)]
        low_s = first.offset_s - second.offset_s + pair.ahead_s - waits_s[1]
        high_s = first.offset_s - second.offset_s - pair.behind_s + waits_s[0]
        cycles_s = (self.least_s, self.most_s)
        return range(
            min(math.ceil(low_s / s) for s in cycles_s) - 1, max(high_s // s for s in cycles_s) + 3
        )

    def same_class(self, i: int, j: int) -> bool:
        return self.trains[i] is self.trains[j]


def _passage_s(train_class: TrainClass, low: int, high: int) -> list[int]:
    """Entering and leaving each section of a stretch, counted from entering it."""
    first, last = sorted(train_class.route.index(place) for place in (low, high))
    steps = [(train_class.run_s[s], train_class.dwell_s[s + 1] or 0) for s in range(first, last)]
    return list(accumulate([0, *(seconds for step in steps for seconds in step)]))[:-1]


def pairwise_cpsat(instance: Instance, time_limit_s: float, workers: int, seed: int) -> Answer:
    """One literal for each pair, stretch and copy says which goes first. Loops are cumulatives."""
    line, model = _Line(instance), cp_model.CpModel()
    cycle = model.new_int_var(line.least_s, line.most_s, "")
    legs = []
    for train, each in enumerate(line.trains):
        legs.append(
            [
                model.new_int_var(0, line.most_s + each.max_wait_s, "")
                for _ in range(line.legs(train))
            ]
        )
        model.add(legs[-1][0] <= (cycle - 1 if train else 0))
        model.add(legs[-1][-1] - legs[-1][0] <= each.max_wait_s)
        for earlier, later in pairwise(legs[-1]):
            model.add(later >= earlier)

    def value(time: _Time) -> Any:
        return legs[time.train][time.leg] + time.offset_s

    for (i, j, _), pair in line.pairs.items():
        apart = value(pair.second) - value(pair.first)
        if line.same_class(i, j):
            model.add(apart >= pair.ahead_s)
            model.add(cycle - apart >= pair.behind_s)
            continue
        for lap in range(line.laps(pair).start - 1, line.laps(pair).stop):
            follows = model.new_bool_var("")
            model.add(apart + lap * cycle >= pair.ahead_s).only_enforce_if(follows)
            model.add(-apart - lap * cycle >= pair.behind_s).only_enforce_if(~follows)
    for tracks, visits in line.visits():
        spread_s = max(d.offset_s + line.trains[d.train].max_wait_s for _, d in visits) - min(
            a.offset_s for a, _ in visits
        )
        copies, intervals = 2 + (spread_s + instance.clearing_s) // line.least_s, []
        for arrive, depart in visits:
            horizon_s = (copies + 1) * line.most_s + spread_s + depart.offset_s
            stays = model.new_int_var(0, horizon_s, "")
            model.add(stays == value(depart) - value(arrive) + instance.clearing_s)
            for lap in range(copies):
                begins, ends = (model.new_int_var(0, horizon_s, "") for _ in range(2))
                model.add(begins == value(arrive) + lap * cycle)
                intervals.append(model.new_interval_var(begins, stays, ends, ""))
        model.add_cumulative(intervals, [1] * len(intervals), tracks)
    model.minimize(cycle)
    return _solved(model, time_limit_s, workers, seed)


def circuit(gaps: Sequence[Sequence[int]], time_limit_s: float, workers: int, seed: int) -> Answer:
    """One literal an arc, under CP-SAT's circuit constraint."""
    model = cp_model.CpModel()
    arcs = [(i, j, model.new_bool_var("")) for i, j in permutations(range(len(gaps)), 2)]
    model.add_circuit(arcs)
    model.minimize(
        cp_model.LinearExpr.weighted_sum([a[2] for a in arcs], [gaps[i][j] for i, j, _ in arcs])
    )
    return _solved(model, time_limit_s, workers, seed)


def _solved(model: cp_model.CpModel, time_limit_s: float, workers: int, seed: int) -> Answer:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit_s
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if found else None, round(solver.best_objective_bound)


def periodic_event_mip(instance: Instance, time_limit_s: float, workers: int, seed: int) -> Answer:
    """The textbook model: times as shares of the cycle, one integer a pair, most cycles an hour."""
    line, mip = _Line(instance), highspy.Highs()
    for option, setting in (
        ("output_flag", False),
        ("time_limit", float(time_limit_s)),
        ("threads", workers),
        ("random_seed", seed),
        ("mip_rel_gap", 1e-5),
    ):
        mip.setOptionValue(option, setting)
    rate = mip.addVariable(3600 / line.most_s, 3600 / line.least_s)
    legs = []
    for train, each in enumerate(line.trains):
        legs.append(
            [mip.addVariable(0, bool(train))]
            + [mip.addVariable() for _ in range(line.legs(train) - 1)]
        )
        for earlier, later in pairwise(legs[-1]):
            mip.addConstr(later >= earlier)
        if len(legs[-1]) > 1:
            mip.addConstr(legs[-1][-1] - legs[-1][0] <= each.max_wait_s / 3600 * rate)

    def apart(first: _Time, second: _Time, less_s: int) -> Any:
        seconds = second.offset_s - first.offset_s - less_s
        return legs[second.train][second.leg] - legs[first.train][first.leg] + seconds / 3600 * rate

    def ordered(pair: _Pair, fixed: bool) -> Any:
        laps = range(1) if fixed else line.laps(pair)
        q = mip.addIntegral(laps[0], laps[-1])
        mip.addConstr(apart(pair.first, pair.second, pair.ahead_s) + q >= 0)
        mip.addConstr(apart(pair.second, pair.first, pair.behind_s) - q >= -1)
        return q

    offsets = {key: ordered(pair, line.same_class(*key[:2])) for key, pair in line.pairs.items()}
    for number, (tracks, visits) in enumerate(line.visits()):
        present: list[list[Any]] = [[] for _ in visits]
        for i, j in combinations(range(len(visits)), 2):
            if line.trains[i].forward == line.trains[j].forward:
                q = offsets[i, j, line.stretches[number + (not line.trains[i].forward)]]
            else:
                q = ordered(_Pair(visits[i][0], visits[j][0], 0, 1), False)
            for leader, follower, laps in ((i, j, q), (j, i, 1 - q)):
                present[follower].append(mip.addIntegral(0, tracks - 1))
                cleared = apart(visits[leader][1], visits[follower][0], instance.clearing_s)
                mip.addConstr(cleared + laps + present[follower][-1] >= 0)
        for others in present:
            mip.addConstr(mip.qsum(others) <= tracks - 1)
    mip.minimize(-1000 * rate)
    info = mip.getInfo()
    best = 3.6e6 / -info.objective_function_value if info.primal_solution_status == 2 else None
    bound = 3.6e6 / -info.mip_dual_bound if info.mip_dual_bound < 0 else 0
    return None if best is None else math.ceil(best - 0.05), max(
        math.ceil(bound - 0.2), line.least_s
    )
