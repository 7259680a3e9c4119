"""Neighbourhood search: free the choices among a few successive trains, and keep all others.

This finds timetables, and proves nothing.
"""

import random
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from threading import Event

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.cpsat.encoding import Encoding
from capopt.solvers.cpsat.line_model import add_implied
from capopt.solvers.cpsat.running import FITTING, run
from capopt.solvers.graph.implied import implied_limits
from capopt.solvers.graph.model import Arc, EventGraph, Limit
from capopt.solvers.graph.neighbours import neighbours
from capopt.solvers.graph.placing import choice_values, node_times, origins, slots
from capopt.solvers.retime import Fixed

_Pair = tuple[int, int]
_FIRST_SIZE = 14
_SOLVE_S = 1.5
_FIRST_STEP_SHARE = 0.004


class Neighbourhoods:
    def __init__(self, graph: EventGraph, seed: int) -> None:
        self._graph, self._chance = graph, random.Random(seed)
        self._size = min(_FIRST_SIZE, max(2 * len(graph.paths) // 3, 2))
        self._arcs: dict[_Pair, list[Arc]] = defaultdict(list)
        self._limits: dict[_Pair | None, list[Limit]] = defaultdict(list)
        self._presence = set(graph.presence.values())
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
        with suppress(OutOfTimeError):
            encoding = self._encode(timetable, least_s, budget)
            while (best_s := (best or timetable).cycle_s) > least_s:
                model = encoding.model.clone()
                model.add(encoding.cycle == (cycle_s := max(best_s - step_s, least_s)))
                share = budget.slice(most_s=_SOLVE_S)
                solver, found, finished = run(model, share, FITTING, unwanted)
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
                    self._size = min(max(self._size + change, 4), len(self._graph.paths))
                    break
        return best

    def _encode(self, timetable: Timetable, least_s: int, budget: Budget) -> Encoding:
        graph = self._graph
        origin = self._chance.choice(origins(graph, timetable))
        times, slot = node_times(graph, timetable, origin), slots(graph, timetable, origin)
        values = choice_values(graph, times, timetable.cycle_s)
        budget.charge(2e-6 * len(graph.choices))
        free = {slot[rank] for rank in self._window(timetable)}
        pairs = {_pair((slot[a], slot[b])) for a, b in neighbours(graph.traffic, timetable)}
        around = free.union(*(pair for pair in pairs if not free.isdisjoint(pair)))
        pairs |= {_pair((one, other)) for one in free for other in around}
        pairs |= {(train, train) for train in range(len(graph.paths))}
        pairs |= {
            _pair(p)
            for ts in graph.members().values()
            for p in zip(ts, ts[1:] + ts[:1], strict=True)
        }

        def is_free(choice: int) -> bool:
            trains = graph.choices[choice].trains
            return free.issuperset(trains) or (choice in self._presence and _pair(trains) in pairs)

        fixed = {choice: value for choice, value in values.items() if not is_free(choice)}
        encoding = Encoding(graph, least_s, timetable.cycle_s, budget, fixed)
        ordered = sorted(pairs)
        encoding.add_arcs(arc for pair in ordered for arc in self._arcs.get(pair, ()))
        encoding.add_limits(
            limit for pair in (None, *ordered) for limit in self._limits.get(pair, ())
        )
        add_implied(encoding, pairs)
        return encoding

    def _window(self, timetable: Timetable) -> list[int]:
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
        first = middle - round(self._size * self._chance.uniform(0.15, 0.6))
        return [passing[(first + n) % len(passing)][1] for n in range(self._size)]


def _pair(trains: Iterable[int]) -> _Pair:
    ordered = sorted(trains)
    return ordered[0], ordered[-1]
