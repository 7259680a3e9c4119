"""The speed difference δ over a whole corridor, less all that overtaking can win back.

Follow a slow train down the corridor. Only so many trains can overtake it, so within m cycles
some fast train starts behind it and also arrives behind it. Trace that one back up: the two close
a chain of m cycles, which holds every train's headway m times and the difference in journeys.
The fast train's waiting shortens the chain, and so does a headway for each train that it overtakes.
"""

from bisect import bisect_left
from itertools import accumulate, combinations

from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.corridors import Corridor, corridors
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.traffic import Traffic

_MOST_ENDS = 12
_MOST_CLASSES = 300


def overtaking_bound_s(traffic: Traffic) -> int:
    if len(traffic.paths) > _MOST_CLASSES or not traffic.allows(Premise.ALWAYS_APART):
        return 0
    bound_s = 0
    for corridor in corridors(traffic):
        last = len(corridor.places) - 1
        ends = sorted({round(n * last / _MOST_ENDS) for n in range(_MOST_ENDS + 1)})
        spare_s = max(
            _spare_s(traffic, corridor, corridor.places[a : b + 1])
            for a, b in combinations(ends, 2)
        )
        bound_s = max(bound_s, corridor.headway_sum_s + spare_s)
    return bound_s


def _spare_s(traffic: Traffic, corridor: Corridor, places: list[int]) -> int:
    """What the cycle needs beyond the sum of headways, between the first and last of `places`."""
    headway_s, inner = corridor.headway_s, places[1:-1]
    gained_s = headway_s * sum(traffic.loops(place, corridor.paths[0]) for place in inner)
    slowest = sorted(
        (_takes_s(p, places) + p.max_wait_s + gained_s, p.train_class.count) for p in corridor.paths
    )
    trains = list(accumulate(count for _, count in slowest))
    spare_s = 0
    for slow in corridor.paths:
        # A planned dwell beyond one headway can hide the headways of trains that overtake.
        hidden_s = sum(max(slow.least_stand_s(place) - headway_s, 0) for place in inner)
        passers = _most_passers(slow, inner, headway_s, hidden_s)
        for cycles in (1, 2, 3, 4):
            if (rank := bisect_left(trains, passers // cycles + 1)) < len(trains):
                spare_s = max(
                    spare_s, -(-(_takes_s(slow, places) - hidden_s - slowest[rank][0]) // cycles)
                )
    return spare_s


def _takes_s(path: Path, places: list[int]) -> int:
    return path.arrive[path.step(places[-1])].offset_s - path.depart[path.step(places[0])].offset_s


def _most_passers(path: Path, places: list[int], headway_s: int, hidden_s: int) -> int:
    """To let k trains by, a train stands for k + 1 headways."""
    limit = path.leeway.most_passers
    each = [max(path.most_stand_s(place) // headway_s - 1, 0) for place in places]
    by_place = sum(most if limit is None else min(most, limit) for most in each)
    first_s = max(headway_s - max((path.least_stand_s(place) for place in places), default=0), 0)
    return min(by_place, max((path.max_wait_s + hidden_s - first_s) // headway_s, 0))
