"""The tables of a plan, read off the event graph and what `Traffic` says of gaps and pools."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from capopt.solvers.budget import Budget
from capopt.solvers.graph.build import OWN_KINDS, build_graph
from capopt.solvers.graph.gaps import Gap, Halt
from capopt.solvers.graph.model import MIDNIGHT, Arc, EventGraph
from capopt.solvers.graph.path import Moment, Path
from capopt.solvers.graph.rule import Pool
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.repair.blocks import (
    TrackBlock,
    blocks_of,
    gaps_on,
    kind_of,
    reach_of,
    too_close,
)
from capopt.solvers.repair.fixed_trains import tracks_taken
from capopt.solvers.repair.loops import tables as t

_Rows = list[dict[str, int]]
_MOST_LIFTS = 12
_GAP_WORK_S = 5e-6
_NO_LIMIT = 10**6


def read(traffic: Traffic, cycle_s: int, budget: Budget) -> tuple[EventGraph, t.Plan]:
    """The journeys, and a plan in which only fixed trains have a place. Raises OutOfTimeError."""
    paths = [path for path in traffic.paths for _ in range(path.train_class.count)]
    graph = build_graph(traffic, paths, cycle_s, cycle_s, budget, pairs=())
    return graph, _Reader(graph, budget).plan()


class _Reader:
    def __init__(self, graph: EventGraph, budget: Budget) -> None:
        self.graph, self.traffic, self.members = graph, graph.traffic, graph.members()
        self.blocks = list(blocks_of(graph.traffic))
        self.trains, self.passages, self.queues, self.entries = _Rows(), _Rows(), _Rows(), _Rows()
        self.gaps, self.gaps_at = _Rows(), [0]
        self.order: list[int] = []
        self.passage_at: dict[tuple[int, int], int] = {}
        """By train and the step at which a block ends."""
        self.pools: dict[Pool, list[int]] = defaultdict(list)
        """The entries of the arrivals, each of which its release follows."""
        for train in range(len(graph.paths)):
            budget.check()
            self._add_train(train)
        for block in self.blocks:
            self._add_block(block, budget)
        self._add_pools()

    def _add_train(self, train: int) -> None:
        path, base = self.graph.paths[train], self.graph.first_node[train]
        leeway, forward = path.leeway, path.train_class.forward
        mates = [train] if leeway.even_within_s is None else self.members[path]
        earliest_s, latest_s = leeway.window_s or (0, -1)
        route = [block for block in self.blocks if path in block.paths][:: 1 if forward else -1]
        self.trains.append(
            {"wait": path.max_wait_s, "earliest": earliest_s, "window": latest_s - earliest_s}
            | {"passage": len(self.passages), "passages": len(route), "forward": forward}
            | {"node": base, "nodes": len(path.nodes), "mate": mates[0], "mates": len(mates)}
            | {"placed": leeway.fixed, "fixed": leeway.fixed, "weight": 1}
            | {"class_id": self.members[self.traffic.class_paths[path.train_class.id][0]][0]}
            | {"passers": _NO_LIMIT if leeway.most_passers is None else leeway.most_passers}
        )
        for block in route:
            enters, arrives = block.ends(path)
            step, wait = arrives.step, path.waits.get(arrives.step)
            pools = self.traffic.pools(path.train_class.route[step], path)
            self.passage_at[train, step] = len(self.passages)
            self.passages.append(
                {"train": train, "block": block.number, "start": base, "halts": -1}
                | {"first": base + enters.node, "last": base + arrives.node}
                | {"arrives": arrives.offset_s, "leaves": path.depart[step].offset_s}
                | ({"stand": wait.most_s, "loss": wait.brake_s + wait.start_s} if wait else {})
                | {"pool": 0 if pools and leeway.fixed else -1, "pool_entry": len(self.entries)}
                | {"pools": 0 if leeway.fixed else len(pools)}
            )
            for pool in () if leeway.fixed else pools:
                self.pools[pool].append(len(self.entries))
                self._add_entry(base, arrives)
                self._add_entry(base, path.depart[step], pool.clearing_s)

    def _add_entry(self, base: int, moment: Moment, later_s: int = 0, **more: int) -> None:
        self.entries.append(
            {"node": base + moment.node, "offset": moment.offset_s + later_s} | more
        )

    def _add_queue(self, entries: Sequence[int], **more: int) -> None:
        for entry in entries:
            self.entries[entry]["queue"] = len(self.queues)
        self.queues.append({"first": len(self.order), "length": len(entries)} | more)
        self.order += entries

    def _add_block(self, block: TrackBlock, budget: Budget) -> None:
        traffic, graph, first = self.traffic, self.graph, len(self.entries)
        closed, kinds = traffic.closed[block.low], {kind_of(path): path for path in block.paths}
        users: list[Path | int] = [*kinds.values(), *range(len(closed))]
        rows = [len(self.gaps_at) - 1 + kind * len(users) for kind in range(len(users))]
        found: list[Gap] = []
        for leader, follower in product(users, repeat=2):
            budget.charge(_GAP_WORK_S * (block.high - block.low))
            budget.check()
            found += (gaps := gaps_on(traffic, block, leader, follower))
            self.gaps += map(_gap_row, gaps)
            self.gaps_at.append(len(self.gaps))
        crowded, numbers = (
            too_close(traffic, block, graph.most_s),
            {k: n for n, k in enumerate(kinds)},
        )
        for path in block.paths:
            (enters, arrives), kind = block.ends(path), numbers[kind_of(path)]
            for train in self.members[path]:
                number = self.passage_at[train, arrives.step]
                self.passages[number] |= {
                    "entry": len(self.entries),
                    "kind": kind,
                    "row": rows[kind],
                }
                more = {"passage": number, "on": path.leeway.fixed, "counts": path not in crowded}
                self._add_entry(graph.first_node[train], enters, **more)
        for kind, (begin_s, _) in enumerate(closed, len(kinds)):
            self.entries.append(
                {"node": graph.origin, "offset": begin_s, "passage": len(self.passages), "on": 1}
            )
            self.passages.append(
                {"train": len(self.trains), "start": graph.origin, "pool": -1}
                | {"kind": kind, "row": rows[kind]}
            )
        self._add_queue(range(first, len(self.entries)), reach=reach_of(traffic, block, found))

    def _add_pools(self) -> None:
        for pool, spans_s in tracks_taken(self.traffic).items():
            for span_s in spans_s:
                self.pools[pool].append(len(self.entries))
                self.entries += ({"node": self.graph.origin, "offset": s, "on": 1} for s in span_s)
        for pool, arrivals in self.pools.items():
            self._add_queue(arrivals, tracks=pool.tracks)
            self._add_queue([entry + 1 for entry in arrivals])

    def _own_arcs(self) -> _Rows:
        """Those of a halt come in a row, which its passage names."""
        halts = {choice: self.passage_at[at] for at, choice in self.graph.halts.items()}
        rows = [
            {"tail": arc.tail, "head": arc.head, "seconds": arc.seconds, "laps": arc.laps}
            | {"part": arc.part, "passage": halts[arc.when[0][0]] if arc.when else -1}
            | {"halts": arc.when[0][1] if arc.when else 0}
            for arc in self.graph.arcs
            if self._is_own(arc)
        ]
        rows.sort(key=lambda row: row["passage"])
        for number, row in enumerate(rows):
            if row["passage"] >= 0:
                passage = self.passages[row["passage"]]
                passage["halt_arcs"] = number + 1 - passage.setdefault("halt_arc", number)
        return rows

    def _is_own(self, arc: Arc) -> bool:
        """Of one journey, a start's window, or an evenly spaced class, which keeps its order."""
        trains = {self.graph.train_of[arc.tail], self.graph.train_of[arc.head]}
        paths = {self.graph.paths[train] for train in trains - {MIDNIGHT}}
        if arc.terms or len(paths) != 1:
            return False
        leeway = paths.pop().leeway
        if MIDNIGHT in trains:
            return leeway.window_s is not None
        spaced = leeway.even_within_s is not None and len(trains) > 1 and not arc.when
        return arc.kind in OWN_KINDS or spaced

    def plan(self) -> t.Plan:
        graph, own = self.graph, self._own_arcs()
        nodes = t.table(t.NODE, len(graph.train_of))
        nodes.start = [graph.first_node[n] if n >= 0 else graph.origin for n in graph.train_of]
        nodes.passage = -1
        for number, passage in enumerate(self.passages[: len(self.passage_at)]):
            nodes.passage[passage["first"] : passage["last"] + 1] = number
        widest = int(np.diff(self.gaps_at).max())
        links = [
            widest * (min(queue["reach"], queue["length"]) + 1 + self._passed_over(queue))
            for queue in self.queues
            if "reach" in queue
        ]
        most = len(own) + len(self.entries)
        most += sum(n * queue["length"] for n, queue in zip(links, self.queues, strict=False))
        state = t.table(t.STATE, 1)
        state.cycle, state.origin = graph.most_s, graph.origin
        state.spare = 4 * max(links) + max(queue["length"] for queue in self.queues) + 8
        state.conditional = any(g["leader_halts"] + g["follower_halts"] > -2 for g in self.gaps)
        state.counted = any(train["passers"] < _NO_LIMIT for train in self.trains)
        headway_s = np.median([each.headway_s for each in self.traffic.line.sections]).item()
        depth = max(train["passages"] for train in self.trains) + 1
        return t.Plan(
            state=state,
            nodes=nodes,
            arcs=t.table(t.ARC, most + 4 * depth * int(state.spare[0])),
            own_arcs=_filled(t.OWN_ARC, own),
            gaps=_filled(t.GAP, self.gaps),
            gaps_at=np.array(self.gaps_at, np.int32),
            trains=_filled(t.TRAIN, [*self.trains, {"fixed": 1, "placed": 1, "class_id": -1}]),
            passages=_filled(t.PASSAGE, self.passages),
            queues=_filled(t.QUEUE, self.queues),
            entries=_filled(t.ENTRY, self.entries),
            order=np.array(self.order, np.int32),
            levels=t.table(t.LEVEL, depth),
            options=t.table(t.OPTION, depth * t.OPTIONS),
            trail=t.table(t.CHANGE, 100 * len(nodes) + 10_000),
            lifts=t.table(t.LIFT, _MOST_LIFTS),
            pending=np.zeros(2 << len(nodes).bit_length(), np.int32),
            heap=np.zeros(most + 2, np.int64),
            critical=np.zeros(len(nodes), np.int32),
            tuning=np.array([t.Tuning(headway_s)], t.TUNING).view(np.recarray),
        )

    def _passed_over(self, queue: Mapping[str, int]) -> int:
        entries = self.order[queue["first"] : queue["first"] + queue["length"]]
        return sum(not self.entries[entry].get("counts") for entry in entries)


def _gap_row(gap: Gap) -> dict[str, int]:
    def side(name: str, moment: Moment, halt: Halt | None) -> dict[str, int]:
        halts = halt[1] if halt else -1
        return {name: moment.node, f"{name}_back": moment.departs, f"{name}_halts": halts}

    sides = side("leader", gap.leader, gap.leader_halt)
    return {"seconds": gap.seconds} | sides | side("follower", gap.follower, gap.follower_halt)


def _filled(record: np.dtype[np.void], rows: _Rows) -> t.Table:
    names = record.names or ()
    return np.array([tuple(row.get(name, 0) for name in names) for row in rows], record).view(
        np.recarray
    )
