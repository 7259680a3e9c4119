"""Compiled: times that satisfy a set of arcs, kept so as arcs come and go and the cycle changes."""

from capopt.native import inner
from capopt.solvers.repair.loops.tables import Plan, Row

DEAD = -(10**15)
"""The weight of an arc that no longer holds."""
_NODE_BITS = 20


@inner
def _weight_s(arc: Row, cycle_s: int) -> int:
    return int(arc.seconds - arc.laps * cycle_s + (-cycle_s // arc.part if arc.part else 0))


@inner
def append(plan: Plan, tail: int, head: int, seconds: int, laps: int) -> Row:
    """An arc, which may not hold yet."""
    state, nodes, arcs = plan.state[0], plan.nodes, plan.arcs
    arc = arcs[state.arcs]
    arc.tail, arc.head, arc.seconds, arc.laps, arc.part, arc.entry = (
        tail,
        head,
        seconds,
        laps,
        0,
        -1,
    )
    arc.weight, arc.next = seconds - laps * state.cycle, nodes[tail].arc
    nodes[tail].arc = state.arcs
    state.arcs += 1
    return arc


@inner
def append_own(plan: Plan, own: Row) -> Row:
    state = plan.state[0]
    arc = append(plan, own.tail, own.head, own.seconds, own.laps)
    arc.part = own.part
    arc.weight = _weight_s(arc, state.cycle)
    return arc


@inner
def delay(plan: Plan, node: int, time_s: int, cause: int) -> bool:
    """Put a node off until `time_s`, and with it all that it drives. If that comes round to its
    `cause`, no times suit the arcs. The longest delay goes first, so each node moves once."""
    state, nodes, trail, heap = plan.state[0], plan.nodes, plan.trail, plan.heap
    if time_s <= nodes[node].time:
        return True
    nodes[node].due, fits = time_s - nodes[node].time, node != cause
    size = _push(plan, 0, nodes[node].due << _NODE_BITS | node)
    while size and fits and state.trail < len(trail):
        node, size = _pop(plan, size) & (1 << _NODE_BITS) - 1, size - 1
        tail = nodes[node]
        if not tail.due:
            continue
        trail[state.trail].index, trail[state.trail].old = node, tail.time
        tail.time, tail.due, number = tail.time + tail.due, 0, tail.arc
        state.trail += 1
        state.work += 4
        while number >= 0 and fits:
            arc = plan.arcs[number]
            head, number = nodes[arc.head], arc.next
            due_s = tail.time + arc.weight - head.time
            if due_s > head.due:
                head.due, size = due_s, _push(plan, size, due_s << _NODE_BITS | arc.head)
                fits = arc.head != cause and size + 1 < len(heap)
    for rank in range(1, size + 1):
        nodes[heap[rank] & (1 << _NODE_BITS) - 1].due = 0
    return size == 0


@inner
def _push(plan: Plan, size: int, key: int) -> int:
    """Onto a heap of this size, whose top is at 1. Returns the new size."""
    heap, at = plan.heap, size + 1
    while at > 1 and heap[at >> 1] < key:
        heap[at], at = heap[at >> 1], at >> 1
    heap[at] = key
    return size + 1


@inner
def _pop(plan: Plan, size: int) -> int:
    heap, at = plan.heap, 1
    top, last = heap[1], heap[size]
    while 2 * at < size:
        child = 2 * at + (heap[2 * at + 1] > heap[2 * at])
        if heap[child] <= last:
            break
        heap[at], at = heap[child], child
    heap[at] = last
    return int(top)


@inner
def undo(plan: Plan, to_arcs: int, to_trail: int) -> None:
    state, nodes, arcs, trail = plan.state[0], plan.nodes, plan.arcs, plan.trail
    for number in range(state.trail - 1, to_trail - 1, -1):
        change = trail[number]
        if change.index >= 0:
            nodes[change.index].time = change.old
        else:
            arcs[~change.index].weight = change.old
    for number in range(state.arcs - 1, to_arcs - 1, -1):
        nodes[arcs[number].tail].arc = arcs[number].next
    state.arcs, state.trail = to_arcs, to_trail


@inner
def settle(plan: Plan, cycle_s: int) -> int:
    """Change the cycle, from the times `before_settling` at the present one. Returns -1, or a node
    on a closed chain of `reached_by` arcs that is too long; the cycle then stays as it was."""
    state, nodes, arcs, pending = plan.state[0], plan.nodes, plan.arcs, plan.pending
    size, ring, scale = len(nodes), len(pending) - 1, cycle_s / state.cycle - 1
    for number in range(state.arcs):
        if arcs[number].weight != DEAD:
            arcs[number].weight = _weight_s(arcs[number], cycle_s)
    zero_s = nodes[state.origin].before_settling
    for number in range(size):
        node = nodes[number]
        start_s = nodes[node.start].before_settling - zero_s
        node.time = node.before_settling - zero_s + int(start_s * scale)
        node.reached_by, node.queued, pending[number] = -1, 1, number
    taken, given, closed = 0, size, -1
    while taken < given:
        tail = nodes[pending[taken & ring]]
        taken, tail.queued, number = taken + 1, 0, tail.arc
        while number >= 0 and closed < 0:
            arc = arcs[number]
            head = nodes[arc.head]
            if tail.time + arc.weight > head.time:
                head.time, head.reached_by = tail.time + arc.weight, number
                if not head.queued:
                    head.queued, pending[given & ring] = 1, arc.head
                    given += 1
            number = arc.next
        if taken % size == 0 and closed < 0:
            closed = _on_closed_chain(plan)
    state.work += 2 * given + state.arcs // 4
    if closed < 0:
        state.cycle = cycle_s
    return closed


@inner
def _on_closed_chain(plan: Plan) -> int:
    """In a longest-path search, any circle of the arcs last used has positive length."""
    nodes, arcs = plan.nodes, plan.arcs
    for number in range(len(nodes)):
        nodes[number].walk = -1
    for start in range(len(nodes)):
        node = start
        while nodes[node].walk < 0 and nodes[node].reached_by >= 0:
            nodes[node].walk = start
            node = arcs[nodes[node].reached_by].tail
        if nodes[node].walk == start:
            return node
    return -1


@inner
def shorten(plan: Plan, cycle_s: int, noting: bool) -> None:
    """Move to the shortest cycle of `cycle_s` or more that the arcs allow. A longer one than now
    is not taken if they forbid it. If `noting`, list the passages that forbid a shorter one."""
    state, nodes = plan.state[0], plan.nodes
    for number in range(len(nodes)):
        nodes[number].before_settling = nodes[number].time
    state.critical *= not noting
    closed = settle(plan, cycle_s)
    while closed >= 0:
        node, excess_s, slope, length = closed, 0, 0.0, 0
        while node != closed or not length:
            arc = plan.arcs[nodes[node].reached_by]
            if noting:
                plan.critical[length], state.critical = nodes[node].passage, length + 1
            node, length, excess_s = arc.tail, length + 1, excess_s + arc.weight
            slope += arc.laps + (1 / arc.part if arc.part else 0.0)
        step_s = max(int(excess_s / slope + 0.999), 1) if slope > 1e-6 else 1
        cycle_s = min(cycle_s + step_s, state.cycle)
        closed = settle(plan, cycle_s)
