"""Compiled: the places in a block's order that are worth trying for a train."""

from capopt.native import inner
from capopt.solvers.repair.loops.chance import chance
from capopt.solvers.repair.loops.orders import sort, zero_of
from capopt.solvers.repair.loops.tables import OPTIONS, Plan, Row

_FAR_S = 10**12
_LEAST_LOOK = 2


@inner
def list_options(plan: Plan, level: Row, first: int) -> None:
    """The likeliest few places, judged by the present times: waiting costs little, and moving
    other trains much. Chance has a say, or a train would only go back to where it was."""
    state, nodes, passages, entries = plan.state[0], plan.nodes, plan.passages, plan.entries
    joint, way, tuning = passages[max(level.joint, 0)], level.way, plan.tuning[0]
    if level.passage < 0:
        for pool in range(joint.pools):
            _offer(plan, level, first, chance(state), 0, 0, 0, pool)
        return
    passage = passages[level.passage]
    queue, time_s, stand_s = plan.queues[entries[passage.entry].queue], level.time, level.stand
    if way:
        time_s = nodes[joint.last if way > 0 else passages[level.joint + 1].first].time
        stand_s = joint.stand
    zero_s = zero_of(plan, queue)
    passage.among = count = sort(plan, queue, zero_s)
    laps, phase_s = divmod(time_s + entries[passage.entry].offset - zero_s, state.cycle)
    natural = laps * count
    for rank in range(count):
        natural += entries[plan.order[queue.first + rank]].phase <= phase_s
    for side in (1, -1):
        for step in range(int(side < 0), count + 1):
            at = natural + side * step
            from_s, to_s = -_FAR_S, _FAR_S
            if count:
                from_s = _limit_s(plan, passage, queue, at - 1, 1)
                to_s = _limit_s(plan, passage, queue, at, -1)
            late_s, early_s = max(from_s - time_s, 0), max(time_s - to_s, 0)
            wait_s = late_s if way > 0 else early_s if way else max(late_s, early_s)
            push_s = max(from_s - to_s, early_s if way > 0 else late_s if way else 0)
            for halts in range(level.decides + 1):
                free_s = min(wait_s, stand_s) * (halts == level.decides)
                cost = push_s + wait_s - free_s
                if cost > state.boldness:
                    continue
                cost += tuning.waiting * (free_s + halts * joint.loss) + tuning.headway_s / 4
                cost *= 1 + state.noise * chance(state)
                begins_s = min(time_s - halts * joint.loss, to_s) if way <= 0 else -_FAR_S
                for pool in range(joint.pools if way else 1):
                    _offer(plan, level, first, cost + chance(state), begins_s, at, halts, pool)
            state.work += 6
            if step >= _LEAST_LOOK and (side == -way or wait_s > stand_s):
                break


@inner
def _limit_s(plan: Plan, passage: Row, queue: Row, at: int, side: int) -> int:
    """The earliest time behind the train at this place in the order, or the latest ahead of it."""
    laps, rank = divmod(at, passage.among)
    entry = plan.entries[plan.order[queue.first + rank]]
    other, limit_s = plan.passages[entry.passage], -_FAR_S
    row = other.row + passage.kind if side > 0 else passage.row + other.kind
    for number in range(plan.gaps_at[row], plan.gaps_at[row + 1]):
        gap = plan.gaps[number]
        time_s = plan.nodes[other.start + (gap.leader if side > 0 else gap.follower)].time
        limit_s = max(limit_s, side * time_s + gap.seconds)
    return int(side * limit_s + (laps - entry.lap) * plan.state[0].cycle)


@inner
def _offer(
    plan: Plan, level: Row, first: int, cost: float, time_s: int, at: int, halts: int, pool: int
) -> None:
    options = plan.options
    rank = level.options
    level.options = min(rank + 1, OPTIONS)
    while rank and options[first + rank - 1].cost > cost:
        if rank < OPTIONS:
            options[first + rank] = options[first + rank - 1]
        rank -= 1
    if rank < OPTIONS:
        option = options[first + rank]
        option.cost, option.time, option.place, option.halts, option.pool = (
            cost,
            time_s,
            at,
            halts,
            pool,
        )
