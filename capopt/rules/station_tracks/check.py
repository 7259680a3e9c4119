"""The trains at a point as each one arrives."""

from collections.abc import Iterable, Iterator
from math import inf

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements, Visit
from capopt.railway.line import Point

_Copy = tuple[int, int]
"""A visit's rank in order of arrival, and the cycle in which this copy of it arrives."""


def check(movements: Movements) -> Iterator[Conflict]:
    line = movements.line
    for place in movements.close_places[1]:
        point, visits = line.points[place], movements.visits(place)
        if line.sections[place - 1].tracks == line.sections[place].tracks == 1:
            yield from _overfull(movements, point, visits, point.loops_forward)
        else:
            for forward, loops in ((True, point.loops_forward), (False, point.loops_backward)):
                one_way = [visit for visit in visits if visit.forward == forward]
                yield from _overfull(movements, point, one_way, loops)


def _crowds(visits: list[Visit], clearing_s: int, cycle_s: int, most: int) -> list[list[_Copy]]:
    """Who is at the point as each train arrives, itself last; old copies past `most` are cut."""

    def free_at(copy: _Copy) -> int:
        visit = visits[copy[0]]
        return visit.phase_s + copy[1] * cycle_s + visit.stands_s + clearing_s

    present = [
        (rank, -back)
        for rank, visit in enumerate(visits)
        for back in range(1, min((free_at((rank, 0)) - 1) // cycle_s, most + 1) + 1)
    ]
    crowds = []
    for rank, visit in enumerate(visits):
        present = [copy for copy in present if free_at(copy) > visit.phase_s] + [(rank, 0)]
        crowds.append(present)
    return crowds


def _overfull(
    movements: Movements, point: Point, visits: list[Visit], loops: int
) -> Iterator[Conflict]:
    def conflict(crowd: Iterable[_Copy], message: str) -> Conflict:
        here = [visits[rank] for rank, _ in crowd][::-1]
        return Conflict(6, tuple(v.train.id for v in here), (point.id,), here[0].arrive_s, message)

    crowds = _crowds(visits, movements.instance.clearing_s, movements.cycle_s, 1 + loops)
    fixed = [visit.train.id in movements.fixed for visit in visits]
    overfull = [crowd for crowd in crowds if len(crowd) > 1 + loops]
    for crowd in overfull:
        yield conflict(crowd, f"{len(crowd)} trains are here at once; it holds {1 + loops}")
    room_m = point.loop_length_m or inf
    too_long = [movements.classes[visit.train.class_id].length_m > room_m for visit in visits]
    if not (loops and any(too_long)) or not all(fixed[r] for each in overfull for r, _ in each):
        return
    message = "no use of main track and loops suits the over-length trains"
    if stuck := _no_main_track_plan(crowds, loops, too_long, fixed):
        # The train to blame may have left by the time that the plan fails.
        free = [(rank, 0) for rank, is_fixed in enumerate(fixed) if not is_fixed]
        yield conflict(free + stuck if all(fixed[rank] for rank, _ in stuck) else stuck, message)
    elif any(fixed) and not overfull:
        today = [[copy for copy in crowd if fixed[copy[0]]] for crowd in crowds]
        if stuck := _no_main_track_plan(today, loops, too_long, [False] * len(visits)):
            yield conflict(stuck, message)


def _no_main_track_plan(
    crowds: list[list[_Copy]], loops: int, too_long: list[bool], fixed: list[bool]
) -> list[_Copy]:
    """The crowd at which every plan for the main track fails; empty if one plan works.

    A plan says which of the trains present use the main track. It must come round to its own
    beginning, since each train uses the same track in every cycle.
    """

    def suits(on_main: frozenset[int], crowd: list[_Copy]) -> bool:
        main = [rank for rank, _ in crowd if rank in on_main]
        beside = [rank for rank, _ in crowd if rank not in on_main]
        return not any(too_long[rank] for rank in beside) and all(
            len(ranks) <= most or all(fixed[rank] for rank in ranks)
            for ranks, most in ((main, 1), (beside, loops))
        )

    def plans(crowd: list[_Copy], known: set[int], on_main: frozenset[int]) -> list[frozenset[int]]:
        found = [on_main]
        for rank in {rank for rank, _ in crowd} - known:
            wider = (each | {rank} for each in found)
            found += [each for each in wider if len(each) == 1 or all(fixed[r] for r in each)]
        return [each for each in found if suits(each, crowd)]

    last, furthest = {rank for rank, _ in crowds[-1]}, 0
    for opening in plans(crowds[-1], set(), frozenset()):
        holders, known = {opening}, last
        for number, crowd in enumerate(crowds):
            here = {rank for rank, _ in crowd}
            holders = {
                plan
                for each in holders
                for plan in plans(crowd, known, each & here)
                if plan & last == opening & here
            }
            known = here
            if not holders:
                furthest = max(furthest, number + 1)
                break
        else:
            return []
    return crowds[furthest - 1]
