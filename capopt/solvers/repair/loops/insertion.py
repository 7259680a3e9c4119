"""Compiled: a depth-first search for a lifted train's place in each order, block after block."""

from capopt.native import inner
from capopt.solvers.repair.loops.options import list_options
from capopt.solvers.repair.loops.orders import hand_on, keep_apart, overtakes_allowed
from capopt.solvers.repair.loops.tables import OPTIONS, Plan, Row
from capopt.solvers.repair.loops.timing import DEAD, append_own, delay, undo


@inner
def mark(plan: Plan, number: int, pool: int) -> None:
    """Set the pool that a train takes after a passage."""
    passages, entries = plan.passages, plan.entries
    passage = passages[number]
    passage.pool = pool
    for entry in range(2 * passage.pools):
        entries[passage.pool_entry + entry].on = entry >> 1 == pool


@inner
def place(plan: Plan, depth: int, attempts: int) -> bool:
    """Work through `depth` levels. If that takes more than `attempts`, nothing is changed."""
    state, levels, passages, at, fresh = plan.state[0], plan.levels, plan.passages, 0, True
    while 0 <= at < depth:
        level = levels[at]
        if fresh:
            level.arcs, level.trail, level.tried, level.options = state.arcs, state.trail, 0, 0
            list_options(plan, level, at * OPTIONS)
        else:
            undo(plan, level.arcs, level.trail)
            if level.passage >= 0:
                plan.entries[passages[level.passage].entry].on = 0
            if level.joint >= 0:
                mark(plan, level.joint, -1)
            if level.decides:
                passages[level.joint].halts = -1
        if level.tried == level.options or attempts <= 0:
            at, fresh = at - 1, False
            continue
        fresh = _take(plan, level, plan.options[at * OPTIONS + level.tried])
        level.tried += 1
        at, attempts = at + fresh, attempts - 1
        state.work += 20
    return at == depth


@inner
def _take(plan: Plan, level: Row, option: Row) -> bool:
    """Whether the trains can be timed with this option taken."""
    state, arcs, passages = plan.state[0], plan.arcs, plan.passages
    entries, joint, first = plan.entries, passages[max(level.joint, 0)], state.arcs
    if first + state.spare > len(arcs):
        return False
    if level.passage >= 0:
        passage = passages[level.passage]
        passage.place, entries[passage.entry].on = option.place, 1
        if not delay(plan, passage.first, option.time, -1):
            return False
        if level.decides:
            joint.halts = option.halts
            for number in range(joint.halt_arc, joint.halt_arc + joint.halt_arcs):
                if plan.own_arcs[number].halts == option.halts:
                    append_own(plan, plan.own_arcs[number])
        # A gap of the passage before may have waited for this halt.
        for back in range(1 + (level.decides and state.conditional)):
            _link(plan, level.passage - back * level.way)
        if not _enforce(plan, first):
            return False
    if level.joint < 0:
        return True
    mark(plan, level.joint, option.pool)
    block, first = plan.queues[entries[joint.entry].queue], state.arcs
    if not overtakes_allowed(plan, block, level.joint):
        return False
    pool = entries[joint.pool_entry + 2 * option.pool].queue
    hand_on(plan, plan.queues[pool], plan.queues[pool + 1])
    return _enforce(plan, first)


@inner
def _link(plan: Plan, number: int) -> None:
    """Append the arcs from the trains ahead of a passage's place, and to those behind it."""
    passage = plan.passages[number]
    queue = plan.queues[plan.entries[passage.entry].queue]
    for side in (-1, 1):
        left = queue.reach
        for step in range(passage.among + 1):
            other, laps = number, side
            if step < passage.among:
                laps, rank = divmod(passage.place + side * step - (side < 0), passage.among)
                entry = plan.entries[plan.order[queue.first + rank]]
                other, laps, left = entry.passage, laps - entry.lap, left - entry.counts
            keep_apart(
                plan,
                other if side < 0 else number,
                number if side < 0 else other,
                side * laps,
            )
            if not left:
                break


@inner
def _enforce(plan: Plan, first: int) -> bool:
    """Make the arcs from `first` on hold, one after another, for only so is each one's tail the
    sign of a chain that is too long."""
    state, nodes, arcs = plan.state[0], plan.nodes, plan.arcs
    for number in range(first, state.arcs):
        arcs[number].weight = DEAD
    for number in range(first, state.arcs):
        arc = arcs[number]
        arc.weight = arc.seconds - arc.laps * state.cycle
        time_s = nodes[arc.tail].time + arc.weight
        if not delay(plan, arc.head, time_s, arc.tail):
            return False
    return True
