"""The tables that the compiled loops work on. Times are seconds, and -1 is none."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Table = Any
"""A record array with one of the types below."""
Row = Any


def _record(wide: str, narrow: str = "", real: str = "") -> np.dtype[np.void]:
    sorts = ((wide, "i8"), (real, "f8"), (narrow, "i4"))
    return np.dtype([(name, sort) for names, sort in sorts for name in names.split()], align=True)


NODE = _record(
    "time due before_move before_settling best", "arc reached_by walk queued start passage"
)
"""`arc` is the last added that leaves it. `start` is its train's first node."""

ARC = _record("weight seconds", "head next tail laps part entry")
"""As in the event graph. `weight` is its length at the present cycle, and `next` another arc from
its tail. An arc that hands a station track on names the `entry` that releases it."""

OWN_ARC = _record("seconds", "tail head laps part passage halts")
"""An arc that no order changes. One that names a passage holds only if that `halts` so."""

GAP = _record("seconds", "leader follower leader_back leader_halts follower_back follower_halts")
"""Between nodes that count from each train's first. It may depend on whether a train halts after
its passage, or after the one `back` from it."""

TRAIN = _record(
    "wait earliest window weight",
    "passage passages node nodes mate mates placed lifted fixed class_id forward passers",
)
"""It starts up to `window` after `earliest`. Its `mates`, from `mate` on, are evenly spaced and so
move together. `weight` grows while it finds no place."""

PASSAGE = _record(
    "stand loss arrives leaves",
    "train block kind row start first last entry halt_arc halt_arcs pool_entry pools"
    " halts pool halted pooled place among",
)
"""A train on a block, from its node `first` to `last`, and then at the point that ends the block.

There it `arrives` after `last`, may `stand` longer, and `leaves` after the next passage's `first`.
It `halts` or not, and takes one of its `pools`, each with an entry for arrival and one for release.
`halted` and `pooled` are those two before a move. It goes in at `place`, `among` so many others."""

QUEUE = _record("", "first length tracks reach")
"""The entries of a block, or a pool's arrivals, or (the next queue) its releases. On a block a
train is kept apart from the next `reach` others."""

ENTRY = _record("offset phase lap", "node passage queue on counts")
"""A moment in a queue, `lap` cycles and `phase` after the first. Only one that `counts` uses up
the reach."""

OPTIONS = 4
LEVEL = _record("time stand", "passage joint way decides options tried arcs trail")
"""A step in placing a train: a passage, and the passage after which it joins what is placed."""
OPTION = _record("time", "place halts pool", "cost")
CHANGE = _record("index old")
"""Of a node's time, or of the weight of the arc `~index`."""
LIFT = _record("", "train low high was_placed")
"""The passages from `low` to `high` are lifted."""

STATE = _record(
    "cycle least shortest best chance work",
    "arcs trail origin missing critical conditional counted spare overflowed",
    "heat noise boldness",
)
"""`cycle` may fall to `least`. The orders last allowed the `shortest`, and annealing adds a mean of
`heat` seconds to that. `missing` trains have no place. `arcs`, `trail` and `critical` count rows in
use. Some gaps are `conditional` on halts, or overtakes are `counted`. A level needs at most `spare`
arcs. In one move, costs vary by `noise`, and none above `boldness` is tried. The move is given up
if the trail has `overflowed` where there is no going back."""


class Tuning(NamedTuple):
    """How moves are chosen. Lengths of time are in headways."""

    headway_s: float
    aimed: float = 0.85
    """The share of moves that lift a train on the binding chain."""
    tightening: float = 0.5
    """The share of those that must shorten the cycle, if lifting does."""
    whole: float = 0.5
    """The share that lift whole trains, and not parts."""
    roaming: float = 0.7
    """The share of those in which the first train goes to any time of the cycle."""
    another: float = 0.5
    """The chance of lifting one more train."""
    adding: float = 0.5
    """The share of moves that are for a missing train, if there is one."""
    ousting: float = 0.7
    """The chance of lifting one more train in those."""
    with_mates: float = 0.1
    """The chance that a whole train's evenly spaced class goes with it."""
    starts: float = 5
    """At how many times a whole train is tried."""
    attempts: float = 2
    """How many places are tried each time, for each block."""
    waiting: float = 0.1
    """What a second of waiting costs, against a second by which others must move."""
    noise: float = 8
    boldness: float = 1.25


TUNING = _record("", real=" ".join(Tuning._fields))


class Plan(NamedTuple):
    """Trains in order at one cycle, with times that keep every rule, and room to work in."""

    state: Table
    nodes: Table
    arcs: Table
    own_arcs: Table
    gaps: Table
    gaps_at: NDArray[np.int32]
    """Where the gaps begin: by block, then the leader's kind, then the follower's."""
    trains: Table
    passages: Table
    queues: Table
    entries: Table
    order: NDArray[np.int32]
    """Each queue's entries: first those that are on, as last sorted."""
    levels: Table
    options: Table
    trail: Table
    lifts: Table
    pending: NDArray[np.int32]
    """A ring of the nodes whose arcs may not hold."""
    critical: NDArray[np.int32]
    """The passages on the chain that keeps the cycle from being shorter."""
    tuning: Table
    heap: NDArray[np.int64]
    """The nodes that are `due` to be put off: by how much, and in the low bits which."""


_INDEX = np.dtype(np.int32)
_RULES = (OWN_ARC, GAP, _INDEX, TRAIN, PASSAGE, QUEUE, ENTRY, _INDEX)
_ROOM = (LEVEL, OPTION, CHANGE, LIFT, _INDEX, _INDEX, TUNING, np.dtype(np.int64))
RECORDS: dict[str, np.dtype[Any]] = dict(
    zip(Plan._fields, (STATE, NODE, ARC, *_RULES, *_ROOM), strict=True)
)


def table(record: np.dtype[np.void], rows: int) -> Table:
    return np.zeros(rows, record).view(np.recarray)


def directory(plan: Plan) -> NDArray[np.int64]:
    """Each table's address and length, which is all that compiled code is given."""
    assert [each.dtype for each in plan] == list(RECORDS.values())
    return np.array([(each.ctypes.data, len(each)) for each in plan], np.int64)
