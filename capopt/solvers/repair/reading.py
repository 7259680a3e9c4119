"""The rows of a plan, read off the event graph and what `Traffic` says of gaps and pools."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product

from capopt.solvers.budget import Budget
from capopt.solvers.graph.build import OWN_KINDS
from capopt.solvers.graph.gaps import Gap, Halt
from capopt.solvers.graph.model import MIDNIGHT, Arc, EventGraph
from capopt.solvers.graph.path import Moment, Path
from capopt.solvers.graph.rule import Pool
from capopt.solvers.repair.blocks import (
    TrackBlock,
    blocks_of,
    gaps_on,
    kind_of,
    reach_of,
    too_close,
)
from capopt.solvers.repair.fixed_trains import tracks_taken

Rows = list[dict[str, int]]
_GAP_WORK_S = 5e-6
NO_LIMIT = 10**6


class TableRows:
    """Each table's rows, with 0 for any field that a row leaves out. Raises OutOfTimeError."""

    def __init__(self, graph: EventGraph, budget: Budget) -> None:
        self.graph, self.traffic, self.members = graph, graph.traffic, graph.members()
        self.blocks = list(blocks_of(graph.traffic))
        self.trains, self.passages, self.queues, self.entries = Rows(), Rows(), Rows(), Rows()
        self.gaps, self.gaps_at = Rows(), [0]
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
            | {"passers": NO_LIMIT if leeway.most_passers is None else leeway.most_passers}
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

    def own_arcs(self) -> Rows:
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


def _gap_row(gap: Gap) -> dict[str, int]:
    def side(name: str, moment: Moment, halt: Halt | None) -> dict[str, int]:
        halts = halt[1] if halt else -1
        return {name: moment.node, f"{name}_back": moment.departs, f"{name}_halts": halts}

    sides = side("leader", gap.leader, gap.leader_halt)
    return {"seconds": gap.seconds} | sides | side("follower", gap.follower, gap.follower_halt)
