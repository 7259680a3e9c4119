"""The greedy heuristic: insert trains at trial cycles, and re-time whatever fits."""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, cycle

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.placing import READABLE, assemble
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.heuristics.convoy import convoy, convoy_order
from capopt.solvers.heuristics.insertion import insert
from capopt.solvers.heuristics.occupancy import Occupancy
from capopt.solvers.outcome import Outcome
from capopt.solvers.retime import Fixed, retimed

_KEPT_CALL_WORK_S = 1e-4
"""A kept train has a path of its own, so it shares no work with the others of its class."""
_Attempt = Callable[[int, Budget], Timetable | None]


def greedy(
    traffic: Traffic, order: Sequence[str], outcome: Outcome, budget: Budget, effort_s: float
) -> None:
    """Offer timetables to `outcome` for about `effort_s` of counted work, whatever the clock."""
    in_order = bool(order)
    if not traffic.allows(Premise.MENDING | READABLE):
        return

    def offer(timetable: Timetable | None) -> bool:
        if timetable is not None and not traffic.allows(Premise.PATHING):
            fixed, cycle_s = Fixed.of(traffic, timetable, in_order, budget), timetable.cycle_s
            timetable = fixed.shortest(cycle_s, cycle_s, budget) if fixed else None
        if timetable is not None:
            outcome.offer(retimed(traffic, timetable, outcome.bound_s, budget, in_order), "greedy")
            outcome.report(budget, "greedy")
        return timetable is not None

    spaced = any(copies_of(path) > 1 for path in traffic.paths)
    if spaced and in_order:
        return
    attempts: list[_Attempt] = [partial(_in_order, traffic, order)]
    attempts = attempts if in_order else _attempts(traffic, budget.seed)
    plain = None
    if traffic.allows(Premise.TIME_SHIFT):
        plain = convoy(traffic, order or convoy_order(traffic, budget), outcome.bound_s, in_order)
    plain_s = plain.cycle_s if plain else outcome.bound_s
    with suppress(OutOfTimeError):
        if plain and not spaced:
            offer(plain)
        elif outcome.timetable is None:
            _grow(attempts[0], plain_s, outcome.most_s, offer, budget)
        ends_s = budget.work_s + effort_s
        for cycle_s, attempt in zip(_trial_cycles(outcome, plain_s), cycle(attempts), strict=False):
            if outcome.settled or budget.work_s >= ends_s:
                break
            budget.charge(3e-4)
            offer(attempt(cycle_s, budget))


def copies_of(path: Path) -> int:
    """An evenly spaced class is inserted all at once."""
    return 1 if path.leeway.even_within_s is None else path.train_class.count


def _grow(
    attempt: _Attempt,
    cycle_s: int,
    most_s: int,
    offer: Callable[[Timetable | None], bool],
    budget: Budget,
) -> None:
    while cycle_s <= most_s and not offer(attempt(cycle_s, budget)):
        cycle_s += cycle_s // 4 + 1


def _trial_cycles(outcome: Outcome, plain_s: int) -> Iterator[int]:
    """Spread over the gap, and denser near its top. What fits is not monotone, so no bisection."""
    for trial in count(1):
        top_s = min(outcome.wanted_s, 8 * max(plain_s, outcome.bound_s))
        depth = (trial * 0.6180339887 % 1) ** 3
        yield top_s - round(depth * max(top_s - outcome.bound_s, 0))


def _attempts(traffic: Traffic, seed: int) -> list[_Attempt]:
    chance = random.Random(seed)
    most = max(path.train_class.count for path in traffic.paths)
    platoons = sorted({1, min(2, most), min(3, most), most})
    steady = [partial(_in_platoons, traffic, number, None) for number in platoons]
    return [*steady, *(partial(_in_platoons, traffic, number, chance) for number in platoons)]


def _in_platoons(
    traffic: Traffic, platoons: int, chance: random.Random | None, cycle_s: int, budget: Budget
) -> Timetable | None:
    """Trains that cannot give way go first; each class is dealt out to the platoons in turn."""

    def rank(path: Path) -> tuple[int, bool, bool, float]:
        pace_s = path.train_class.journey_s / len(path.train_class.run_s)
        first_s, last_s = path.leeway.window_s or (0, cycle_s)
        return (
            -1 if path.leeway.fixed else last_s - first_s,
            copies_of(path) == 1,
            bool(path.waits),
            pace_s * (chance.uniform(1, 1.3) if chance else 1),
        )

    occupancy = Occupancy(traffic, cycle_s)
    cursors_s = {
        way: [number * cycle_s // platoons for number in range(platoons)] for way in (True, False)
    }
    dealer = cycle(range(platoons))
    for path in sorted(traffic.paths, key=rank):
        cursor_s = cursors_s[path.train_class.forward]
        if chance and chance.random() < 0.3:
            shift_s = chance.randrange(cycle_s)
            cursor_s[:] = [time_s + shift_s for time_s in cursor_s]
        for _ in range(path.train_class.count // copies_of(path)):
            platoon = next(dealer)
            from_s = cursor_s[platoon]
            if path.leeway.wished_s is not None and not chance:
                from_s = path.leeway.wished_s
            start_s = insert_from(occupancy, path, from_s, budget)
            if start_s is None:
                return None
            cursor_s[platoon] = start_s
    return timetable_of(occupancy)


def insert_from(occupancy: Occupancy, path: Path, from_s: int, budget: Budget) -> int | None:
    """Place a train at the first start that works, going round the cycle or its window."""
    cycle_s, copies, window_s = occupancy.cycle_s, copies_of(path), path.leeway.window_s
    if window_s is None:
        return insert(occupancy, path, copies, from_s, from_s + cycle_s, budget)
    first_s, last_s = window_s
    budget.charge(_KEPT_CALL_WORK_S * len(path.points) * (path.train_class.count == 1))
    if path.leeway.fixed:
        occupancy.place(path, path.calls([first_s]))
        return first_s
    last_s -= (copies - 1) * cycle_s // copies
    from_s = first_s + (from_s - first_s) % cycle_s
    start_s = insert(occupancy, path, 1, from_s, last_s, budget) if copies == 1 else None
    return insert(occupancy, path, copies, first_s, last_s, budget) if start_s is None else start_s


def _in_order(
    traffic: Traffic, order: Sequence[str], cycle_s: int, budget: Budget
) -> Timetable | None:
    occupancy = Occupancy(traffic, cycle_s)
    start_s: int | None = 0
    for path in traffic.in_turn(order):
        start_s = insert(occupancy, path, 1, start_s or 0, cycle_s - 1, budget)
        if start_s is None:
            return None
    return timetable_of(occupancy)


def timetable_of(occupancy: Occupancy) -> Timetable:
    runs = ((path.train_class.id, calls) for path, calls in occupancy.placed)
    return assemble(occupancy.traffic, occupancy.cycle_s, runs)
