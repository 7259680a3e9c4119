"""Compiled: one move, which lifts a few trains or parts of them and places them again."""

import math

from capopt.native import inner
from capopt.solvers.repair.loops.chance import chance, pick
from capopt.solvers.repair.loops.insertion import place
from capopt.solvers.repair.loops.lifting import choose, passage_beside, put_back, take_out
from capopt.solvers.repair.loops.orders import read_orders
from capopt.solvers.repair.loops.tables import Plan, Row
from capopt.solvers.repair.loops.timing import delay, shorten

_LEEWAY = 2.5
"""How many headways from the time that was drawn for it a train may go in at little cost."""


@inner
def move(plan: Plan, seed: int, tighten: bool) -> bool:
    """Lift the train of the passage `seed` and some near it. False if all is as it was, but for
    the arcs. A train that has no place yet may take that of trains which weigh no more."""
    state, nodes, trains, tuning = plan.state[0], plan.nodes, plan.trains, plan.tuning[0]
    for number in range(len(nodes)):
        nodes[number].before_move = nodes[number].time
    train, cycle_s = trains[plan.passages[seed].train], state.cycle
    adding, time_s = not train.placed, nodes[plan.passages[seed].first].time
    if adding:
        time_s = _any_time_s(plan, train, time_s)
    whole = adding or chance(state) < tuning.whole
    lifted, credit = choose(plan, seed, time_s, whole), 0
    for rank in range(lifted):
        lift = plan.lifts[rank]
        take_out(plan, lift)
        credit += trains[lift.train].weight * (1 - lift.was_placed)
    read_orders(plan)
    state.overflowed = 0
    state.noise = tuning.noise * chance(state) ** 2
    state.boldness = tuning.headway_s * (0.4 - tuning.boldness * math.log(chance(state)))
    if tighten:
        shorter_s = state.shortest - 1 - pick(state, int(tuning.headway_s / 8) + 1)
        shorten(plan, max(shorter_s, state.least), False)
    for rank in range(lifted):
        lift = plan.lifts[rank]
        its, near = trains[lift.train], passage_beside(plan, lift.train, seed)
        if rank or not adding:
            time_s = nodes[plan.passages[near].first].time
        roams = whole and not rank and not adding and chance(state) < tuning.roaming
        for turn in range(int(tuning.starts) if whole else 1):
            if turn or roams:
                near = lift.low + pick(state, its.passages)
                time_s = _any_time_s(plan, its, nodes[plan.passages[near].first].time)
            depth = _prepare(plan, lift, near, time_s)
            attempts = int(tuning.attempts * (depth + 3))
            its.placed = not state.overflowed and place(plan, depth, attempts)
            if its.placed:
                break
        credit = -1 if state.overflowed else credit - its.weight * (1 - its.placed)
        if credit < 0:
            break
    for rank in range(lifted):
        lift = plan.lifts[rank]
        if credit < 0:
            put_back(plan, lift)
        state.missing += lift.was_placed - trains[lift.train].placed
    if credit < 0:
        state.cycle = cycle_s
        for number in range(len(nodes)):
            nodes[number].time = nodes[number].before_move
    return credit >= 0


@inner
def _any_time_s(plan: Plan, train: Row, now_s: int) -> int:
    """A time for a node of a lifted train: any, unless its window or its mates hold it."""
    state = plan.state[0]
    for mate in range(train.mate, train.mate + train.mates):
        if plan.trains[mate].placed:
            return now_s
    span_s = train.window + 1 if train.window >= 0 else state.cycle
    return int(plan.nodes[state.origin].time + train.earliest + pick(state, span_s))


@inner
def _prepare(plan: Plan, lift: Row, near: int, time_s: int) -> int:
    """Write the levels that place a lifted part, and return how many. A whole train grows both
    ways from the passage `near`, at about `time_s`."""
    state, passages, train = plan.state[0], plan.passages, plan.trains[lift.train]
    head, tail = lift.low > train.passage, lift.high < train.passage + train.passages - 1
    way = 1 if chance(state) < 0.5 else -1
    if head != tail:
        way = 1 if head else -1
    begin, depth = lift.low - 1 if way > 0 else lift.high + 1, 0
    if not (head or tail):
        level, begin, depth = plan.levels[0], near, 1
        level.passage, level.joint, level.way, level.decides = near, -1, 0, 0
        level.time, level.stand = time_s, int(_LEEWAY * plan.tuning[0].headway_s)
    for turn in (way, -way):
        end = lift.high + tail if turn > 0 else lift.low - head
        for number in range(begin + turn, end + turn, turn):
            level, lifted = plan.levels[depth], lift.low <= number <= lift.high
            level.passage, level.joint, level.way = (
                number if lifted else -1,
                number - (turn > 0),
                turn,
            )
            level.decides = (
                passages[level.joint].halt_arcs > 0 and lift.low <= level.joint < lift.high
            )
            depth += 1
    first = passages[lift.low - 1].last + 1 if head else train.node
    past = passages[lift.high + 1].first if tail else train.node + train.nodes
    if head or tail:
        time_s = plan.nodes[first - 1].time if head else plan.nodes[past].time - train.wait
    else:
        time_s -= train.wait + int(_LEEWAY * plan.tuning[0].headway_s)
    _bring_forward(plan, lift.train, first, past, time_s, not (head or tail))
    return depth


@inner
def _bring_forward(
    plan: Plan, number: int, first: int, past: int, time_s: int, whole: bool
) -> None:
    """Times only ever rise as a train is placed, so its free nodes begin as early as they may."""
    state, nodes, arcs, train = plan.state[0], plan.nodes, plan.arcs, plan.trains[number]
    for mate in range(train.mate, train.mate + train.mates):
        whole = whole and not plan.trains[mate].placed
    for node in range(first, past):
        nodes[node].time = time_s
    for mate in range(train.mate, train.mate + train.mates * whole):
        for node in range(plan.trains[mate].node, plan.trains[mate].node + train.nodes):
            nodes[node].time = time_s + (mate - number) * state.cycle // train.mates
    first = plan.trains[train.mate].node
    for node in range(first - 1, first + train.mates * train.nodes):
        tail = nodes[node if node >= first else state.origin]
        leaving = tail.arc
        while leaving >= 0:
            arc, state.trail = arcs[leaving], 0
            state.overflowed |= not delay(plan, arc.head, tail.time + arc.weight, -1)
            leaving = arc.next
