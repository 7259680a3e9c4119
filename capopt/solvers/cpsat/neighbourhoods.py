"""Neighbourhood search: free the choices of a few trains, and keep all others.

This finds timetables, and proves nothing.
"""

import random
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from threading import Event

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.cpsat.encoding import Encoding
from capopt.solvers.cpsat.line_model import add_implied
from capopt.solvers.cpsat.running import fitting, run
from capopt.solvers.graph.implied import implied_limits
from capopt.solvers.graph.model import MIDNIGHT, Arc, EventGraph, Limit
from capopt.solvers.graph.neighbours import neighbours
from capopt.solvers.graph.placing import choice_values, origins, placed
from capopt.solvers.retime import Fixed

_Pair = tuple[int, int]
_FIRST_SIZE = 14
_SOLVE_S = 1.5
_FIRST_STEP_SHARE = 0.004


@dataclass
class _Kind:
    """A window reorders `size` successive trains among themselves. Where trains cross, each meets
    most others, so there the other kind takes any `size` trains out and puts them back anywhere."""

    window: bool
    size: int
    least_size: int
    successes: int = 1


class Neighbourhoods:
    def __init__(self, graph: EventGraph, seed: int) -> None:
        self._graph, self._chance = graph, random.Random(seed)
        count = len(graph.paths)
        self._kinds = [_Kind(True, min(_FIRST_SIZE, max(2 * count // 3, 2)), 4)]
        if graph.arrival_orders:
            self._kinds.append(_Kind(False, min(_FIRST_SIZE, count) // 3 + 1, 1, successes=3))
        self._arcs: dict[_Pair, list[Arc]] = defaultdict(list)
        self._limits: dict[_Pair | None, list[Limit]] = defaultdict(list)
        self._at_stations = {*graph.presence.values(), *graph.arrival_orders.values()}
        for arc in graph.arcs:
            self._arcs[_pair((graph.train_of[arc.tail], graph.train_of[arc.head]))].append(arc)
        for limit in [*graph.limits, *implied_limits(graph)]:
            trains = [graph.choices[choice].trains for choice, _ in limit.terms]
            self._limits[_pair(trains[0]) if 1 < len(trains) <= 3 and trains[0] else None].append(
                limit
            )

    def improve(
        self, timetable: Timetable, least_s: int, budget: Budget, unwanted: Event
    ) -> Timetable | None:
        """Try one neighbourhood. It grows when it is exhausted, and shrinks when it is too hard."""
        best, step_s = None, max(round(_FIRST_STEP_SHARE * timetable.cycle_s), 1)
        (kind,) = self._chance.choices(self._kinds, [each.successes for each in self._kinds])
        with suppress(OutOfTimeError):
            encoding = self._encode(timetable, kind, least_s, budget)
            while (best_s := (best or timetable).cycle_s) > least_s:
                model = encoding.model.clone()
                model.add(encoding.cycle == (cycle_s := max(best_s - step_s, least_s)))
                share = budget.slice(most_s=_SOLVE_S)
                solver, found, finished = run(model, share, fitting(self._graph), unwanted)
                if found:
                    values = {
                        c: solver.value(encoding.total([(c, 1)])) if low < high else low
                        for c, (low, high) in enumerate(encoding.ranges)
                    }
                    # Distant pairs were left out, so the whole graph has the last word.
                    fixed = Fixed(
                        self._graph, values, [solver.value(time) for time in encoding.times]
                    )
                    if (better := fixed.shortest(least_s, best_s - 1, budget)) is None:
                        break
                    best, step_s = better, 2 * step_s
                elif finished and cycle_s < best_s - 1:
                    step_s = 1
                else:
                    change = (finished and best is None) - 2 * (not finished)
                    kind.size = min(max(kind.size + change, kind.least_size), len(timetable.trains))
                    break
        kind.successes += best is not None
        return best

    def _encode(self, timetable: Timetable, kind: _Kind, least_s: int, budget: Budget) -> Encoding:
        graph = self._graph
        origin = self._chance.choice(origins(graph, timetable))
        slot, times = placed(graph, timetable, origin)
        values = choice_values(graph, times, timetable.cycle_s)
        budget.charge(2e-6 * len(graph.choices))
        if kind.window:
            free = {slot[rank] for rank in self._window(timetable, kind.size)}
            pairs = self._neighbours(timetable, slot, set())
            around = free.union(*(pair for pair in pairs if not free.isdisjoint(pair)))
        else:
            free = set(self._chance.sample(slot, kind.size))
            pairs, around = self._neighbours(timetable, slot, free), set(slot)
        pairs |= {_pair((one, other)) for one in free for other in around}
        pairs |= {(train, train) for train in range(len(graph.paths))}
        pairs |= {
            _pair(p)
            for ts in graph.members().values()
            for p in zip(ts, ts[1:] + ts[:1], strict=True)
        }

        def is_free(choice: int) -> bool:
            trains = graph.choices[choice].trains
            moves = free.issuperset(trains) if kind.window else not free.isdisjoint(trains)
            return moves or (choice in self._at_stations and _pair(trains) in pairs)

        fixed = {choice: value for choice, value in values.items() if not is_free(choice)}
        encoding = Encoding(graph, least_s, timetable.cycle_s, budget, fixed)
        ordered = sorted(pairs)
        encoding.add_arcs(arc for pair in ordered for arc in self._arcs.get(pair, ()))
        encoding.add_limits(
            limit for pair in (None, *ordered) for limit in self._limits.get(pair, ())
        )
        add_implied(encoding, pairs)
        return encoding

    def _neighbours(self, timetable: Timetable, slot: list[int], absent: set[int]) -> set[_Pair]:
        ranks = [rank for rank, train in enumerate(slot) if train not in absent]
        rest = replace(timetable, trains=tuple(timetable.trains[rank] for rank in ranks))
        pairs = neighbours(self._graph.traffic, rest, [self._graph.paths[slot[r]] for r in ranks])
        return {_pair((slot[ranks[a]], slot[ranks[b]])) for a, b in pairs}

    def _window(self, timetable: Timetable, size: int) -> list[int]:
        """Trains that pass some point one after another, often round its longest idle time."""
        point = self._chance.choice(self._chance.choice(timetable.trains).times).point
        cycle_s = timetable.cycle_s
        passing = sorted(
            (call.depart_s % cycle_s, rank)
            for rank, train in enumerate(timetable.trains)
            for call in train.times
            if call.point == point
        )
        idle_s = [(passing[n][0] - passing[n - 1][0]) % cycle_s + 1 for n in range(len(passing))]
        (middle,) = self._chance.choices(range(len(passing)), [seconds**1.5 for seconds in idle_s])
        first = middle - round(size * self._chance.uniform(0.15, 0.6))
        return [passing[(first + n) % len(passing)][1] for n in range(size)]


def _pair(trains: Iterable[int]) -> _Pair:
    ordered = sorted(train for train in trains if train != MIDNIGHT)
    return ordered[0], ordered[-1]
