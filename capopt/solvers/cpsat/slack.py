"""A second, implied view of a corridor, in which all headways are paid in advance.

Number the trains as they pass, and take one headway for each place off every time. What is
left, the slack, never falls from one train to the next, and grows in a cycle by the spare time:
the cycle less the sum of headways. Pairwise arcs find that sum only once every train between two
others is known. In slack it is there from the start, so a few choices already give a conflict.
"""

from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise, product

from ortools.sat.python.cp_model import IntVar

from capopt.solvers.cpsat.encoding import Encoding
from capopt.solvers.graph.corridors import Corridor
from capopt.solvers.graph.path import Path


class SlackLayer:
    """A block lies between two of the corridor's places. A train has a slack for each block and
    node: the node's time, less a headway for each place in that block's order."""

    def __init__(
        self, encoding: Encoding, corridor: Corridor, pairs: Collection[tuple[int, int]] | None
    ) -> None:
        self._encoding, self._corridor, self._pairs = encoding, corridor, pairs
        graph, model = encoding.graph, encoding.model
        self._members = {
            path: trains for path, trains in graph.members().items() if path in corridor.paths
        }
        paid_s = corridor.headway_sum_s
        self._spare = model.new_int_var(0, max(encoding.most_s - paid_s, 0), "")
        model.add(self._spare == encoding.cycle - paid_s)
        self._passed: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        self._passes: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        for each in graph.overtakes:
            if {graph.paths[each.standing], graph.paths[each.passing]} <= self._members.keys():
                self._passed[each.standing, each.place].append((each.choice, 1))
                self._passes[each.passing, each.place].append((each.choice, 1))
        longest_s = max(path.max_wait_s + path.train_class.journey_s for path in corridor.paths)
        loops = sum(graph.traffic.loops(place, corridor.paths[0]) for place in corridor.places)
        self._reach_s = 4 * (encoding.most_s + longest_s) + corridor.headway_s * loops
        self._slack: dict[tuple[int, int, int], IntVar] = {}

    def add(self) -> None:
        for trains in self._members.values():
            for train in trains:
                self._add_train(train)
        self._encoding.model.add(next(iter(self._slack.values())) == 0)
        for block in range(len(self._corridor.places) - 1):
            for one, other in product(self._members, repeat=2):
                self._add_pairs(block, one, other)

    def _add_train(self, train: int) -> None:
        graph, model = self._encoding.graph, self._encoding.model
        path, times = graph.paths[train], self._encoding.times[graph.first_node[train] :]
        chain: list[tuple[IntVar, int]] = []
        gained = []
        for block, (first, last) in enumerate(pairwise(self._corridor.places)):
            nodes = range(path.depart[path.step(first)].node, path.arrive[path.step(last)].node + 1)
            for node in nodes:
                slack = self._slack[train, block, node] = model.new_int_var(
                    -self._reach_s, self._reach_s, ""
                )
                if chain:
                    before, earlier = chain[-1]
                    wait = model.new_int_var(0, path.max_wait_s * (node != earlier), "")
                    model.add(wait == times[node] - times[earlier])
                    if node == nodes[0]:
                        gained.append(self._add_place(train, first, wait, before, slack))
                    else:
                        model.add(slack - before == wait)
                chain.append((slack, node))
        if path.max_wait_s:
            model.add(
                chain[-1][0] - chain[0][0] - self._corridor.headway_s * sum(gained)
                <= path.max_wait_s
            )

    def _add_place(
        self, train: int, place: int, wait: IntVar, before: IntVar, after: IntVar
    ) -> IntVar:
        """Overtaking adds a headway of slack. Being overtaken takes one off for each train, but
        needs a stand of one headway more than that. Returns how many the train overtakes."""
        encoding, headway_s = self._encoding, self._corridor.headway_s
        model, path = encoding.model, encoding.graph.paths[train]
        loops, dwell_s = encoding.graph.traffic.loops(place, path), path.least_stand_s(place)
        passes = model.new_int_var(0, loops, "")
        model.add(passes == encoding.total(self._passes[train, place]))
        most = max(path.most_stand_s(place) // headway_s - 1, 0)
        passed = model.new_int_var(0, most, "")
        model.add(passed == encoding.total(self._passed[train, place]))
        step = model.new_int_var(
            min(headway_s - dwell_s, 0), path.max_wait_s + headway_s * loops, ""
        )
        model.add(step == wait - headway_s * passed + headway_s * passes)
        model.add(after - before == step)
        if most:
            is_passed = model.new_bool_var("")
            model.add(passed <= most * is_passed)
            model.add(passed >= is_passed)
            model.add(step >= headway_s - dwell_s).only_enforce_if(is_passed)
            model.add(wait + dwell_s >= headway_s * passed + headway_s * is_passed)
        return passes

    def _add_pairs(self, block: int, one: Path, other: Path) -> None:
        encoding, leaders = self._encoding, self._members[one]
        low, high = sorted(self._corridor.places[block : block + 2])
        gaps = encoding.graph.traffic.gaps(low, high, one, other, additive=True)
        pairs = (
            pairwise([*leaders, leaders[0]])
            if one is other
            else product(leaders, self._members[other])
        )
        for leader, follower in pairs:
            if (
                self._pairs is not None
                and (min(leader, follower), max(leader, follower)) not in self._pairs
            ):
                continue
            lap = encoding.graph.first_behind(leader, follower, low)
            for gap, (laps, literals) in product(gaps, encoding.cases(lap.terms)):
                ends = (
                    self._slack[follower, block, gap.follower.node],
                    self._slack[leader, block, gap.leader.node],
                )
                least_s = gap.seconds - self._corridor.headway_s
                encoding.require([*ends, self._spare], [1, -1, lap.laps + laps], least_s, literals)
