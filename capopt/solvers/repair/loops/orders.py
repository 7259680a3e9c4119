"""Compiled: the order of the trains on a block or at a point, and the arcs that keep it."""

from capopt.native import inner
from capopt.solvers.repair.loops.tables import Plan, Row
from capopt.solvers.repair.loops.timing import DEAD, append, append_own


@inner
def sort(plan: Plan, queue: Row, zero_s: int) -> int:
    """Order the entries that are on by their phase from `zero_s`. Returns how many they are."""
    state, nodes, entries, order = plan.state[0], plan.nodes, plan.entries, plan.order
    first, cycle_s, count = queue.first, state.cycle, 0
    for rank in range(first, first + queue.length):
        number = order[rank]
        entry = entries[number]
        if entry.on:
            time_s = nodes[entry.node].time + entry.offset - zero_s
            if not 0 <= time_s - entry.lap * cycle_s < cycle_s:
                entry.lap = time_s // cycle_s
            entry.phase, at = time_s - entry.lap * cycle_s, first + count
            order[rank] = order[at]
            while at > first and entries[order[at - 1]].phase > entry.phase:
                order[at] = order[at - 1]
                at -= 1
            order[at], count = number, count + 1
    state.work += queue.length
    return count


@inner
def zero_of(plan: Plan, queue: Row) -> int:
    """The time of the entry that came first before, so that sorting has little to do."""
    nodes, entries, order = plan.nodes, plan.entries, plan.order
    for rank in range(queue.first, queue.first + queue.length):
        if entries[order[rank]].on:
            return int(nodes[entries[order[rank]].node].time + entries[order[rank]].offset)
    return 0


@inner
def keep_apart(
    plan: Plan,
    leader: int,
    follower: int,
    laps: int,
) -> None:
    """Append the arcs that hold the follower, so many cycles on, behind the leader."""
    gaps, gaps_at, passages = plan.gaps, plan.gaps_at, plan.passages
    one, other = passages[leader], passages[follower]
    at = one.row + other.kind
    for number in range(gaps_at[at], gaps_at[at + 1]):
        gap = gaps[number]
        if (
            gap.leader_halts < 0 or passages[leader - gap.leader_back].halts == gap.leader_halts
        ) and (
            gap.follower_halts < 0
            or passages[follower - gap.follower_back].halts == gap.follower_halts
        ):
            tail, head = one.start + gap.leader, other.start + gap.follower
            append(plan, tail, head, gap.seconds, laps)


@inner
def hand_on(
    plan: Plan,
    arrivals: Row,
    releases: Row,
) -> None:
    """Give each of a pool's tracks to the next train that needs one, as the times now stand, and
    append the arcs that are new. While they all hold, the pool is never overfull."""
    state, nodes, arcs, trail, entries, order = (
        plan.state[0],
        plan.nodes,
        plan.arcs,
        plan.trail,
        plan.entries,
        plan.order,
    )
    zero_s = zero_of(plan, arrivals)
    count = sort(plan, arrivals, zero_s)
    sort(plan, releases, zero_s)
    free = arrivals.tracks
    for rank in range(count):
        free += (
            entries[order[arrivals.first + rank]].lap - entries[order[releases.first + rank]].lap
        )
    laps, heir = divmod(free, max(count, 1))
    for rank in range(count):
        number = order[releases.first + rank]
        release, arrival = entries[number], entries[order[arrivals.first + heir]]
        seconds, later = release.offset - arrival.offset, laps + release.lap - arrival.lap
        laps, heir = (laps, heir + 1) if heir + 1 < count else (laps + 1, 0)
        known = nodes[release.node].arc
        while known >= 0 and (arcs[known].entry != number or arcs[known].weight == DEAD):
            known = arcs[known].next
        if known >= 0:
            arc = arcs[known]
            if arc.head == arrival.node and arc.laps == later and arc.seconds == seconds:
                continue
            if state.trail < len(trail):
                trail[state.trail].index, trail[state.trail].old = ~known, arc.weight
                arc.weight = DEAD
                state.trail += 1
        append(plan, release.node, arrival.node, seconds, later).entry = number
    state.work += 2 * count


@inner
def overtakes_allowed(plan: Plan, queue: Row, own: int) -> bool:
    """Whether the train passes, and is passed by, only those that may, after this passage."""
    state, trains, passages, entries = plan.state[0], plan.trains, plan.passages, plan.entries
    train = trains[passages[own].train]
    for entry in range(queue.first, queue.first + queue.length):
        other = entries[plan.order[entry]].passage
        its = trains[passages[other].train]
        mates = its.class_id == train.class_id
        if not (mates or state.counted) or its.forward != train.forward or passages[other].pool < 0:
            continue
        passes = _passes(plan, other, own)
        if passes:
            if mates:
                return False
            standing, passers = own if passes > 0 else other, 0
            for third in range(queue.first, queue.first + queue.length):
                passing = entries[plan.order[third]].passage
                way = trains[passages[passing].train].forward
                if way == train.forward and passages[passing].pool >= 0:
                    passers += max(_passes(plan, passing, standing), 0)
            if passers > trains[passages[standing].train].passers:
                return False
    return True


@inner
def _passes(plan: Plan, passing: int, standing: int) -> int:
    """How many copies of one train overtake another; less than 0 if it is the other way round."""
    state, nodes, passages = plan.state[0], plan.nodes, plan.passages
    one, other = passages[passing], passages[standing]
    arrives_s = nodes[one.last].time + one.arrives - nodes[other.last].time - other.arrives
    leaves_s = nodes[passages[passing + 1].first].time + one.leaves
    leaves_s -= nodes[passages[standing + 1].first].time + other.leaves
    return int(arrives_s // state.cycle - leaves_s // state.cycle)


@inner
def read_orders(plan: Plan) -> None:
    """Make the arcs afresh, from the times of what is placed."""
    state, nodes, entries, order = plan.state[0], plan.nodes, plan.entries, plan.order
    state.arcs = state.trail = 0
    for number in range(len(nodes)):
        nodes[number].arc = -1
    for number in range(len(plan.own_arcs)):
        own = plan.own_arcs[number]
        if own.passage < 0 or plan.passages[own.passage].halts == own.halts:
            append_own(plan, own)
    for number in range(len(plan.queues)):
        queue = plan.queues[number]
        if queue.tracks:
            hand_on(plan, queue, plan.queues[number + 1])
        if not queue.reach:
            continue
        count = sort(plan, queue, zero_of(plan, queue))
        for rank in range(count):
            leader, left = entries[order[queue.first + rank]], queue.reach
            for later in range(rank + 1, rank + count + 1):
                laps = int(later >= count)
                follower = entries[order[queue.first + later - laps * count]]
                laps += leader.lap - follower.lap
                keep_apart(
                    plan,
                    leader.passage,
                    follower.passage,
                    laps,
                )
                left -= follower.counts
                if not left:
                    break
    state.work += state.arcs
