"""Compiled: which trains a move lifts, and taking them out of the orders and putting them back."""

from capopt.native import inner
from capopt.solvers.repair.loops.chance import chance
from capopt.solvers.repair.loops.insertion import mark
from capopt.solvers.repair.loops.tables import Plan, Row


@inner
def passage_beside(plan: Plan, train: int, seed: int) -> int:
    """The train's passage on the block of the passage `seed`, or on the nearest."""
    its = plan.trains[train]
    blocks = plan.passages[seed].block - plan.passages[its.passage].block
    return int(its.passage + min(max(blocks * (2 * its.forward - 1), 0), its.passages - 1))


@inner
def choose(plan: Plan, seed: int, time_s: int, whole: bool) -> int:
    """Fill `lifts` with the seed's train and some that are near it at this time; say how many."""
    state, trains, tuning = plan.state[0], plan.trains, plan.tuning[0]
    lifted, train = 0, int(plan.passages[seed].train)
    another = tuning.another if trains[train].placed else tuning.ousting
    blocks = chance(state) * trains[train].passages
    below, above = int(blocks * chance(state)), int(blocks * chance(state))
    while train >= 0:
        its = trains[train]
        together = whole and chance(state) < tuning.with_mates
        for mate in range(its.mates if together and lifted + its.mates <= len(plan.lifts) else 1):
            lift = plan.lifts[lifted]
            lift.train = its.mate + (train - its.mate + mate) % its.mates
            other = trains[lift.train]
            lift.low, lift.high = other.passage, other.passage + other.passages - 1
            if not whole:
                near = passage_beside(plan, lift.train, seed)
                lift.low = max(lift.low, near - (below if other.forward else above))
                lift.high = min(lift.high, near + (above if other.forward else below))
            lifted += 1 - other.lifted
            other.lifted = 1
        train = -1
        if lifted < len(plan.lifts) and chance(state) < another:
            train = _neighbour(plan, seed, time_s)
    for rank in range(lifted):
        trains[plan.lifts[rank].train].lifted = 0
    return lifted


@inner
def _neighbour(plan: Plan, seed: int, time_s: int) -> int:
    state, own = plan.state[0], plan.entries[plan.passages[seed].entry]
    queue, nearest, least_s = plan.queues[own.queue], -1, 1e18
    for rank in range(queue.first, queue.first + queue.length):
        entry = plan.entries[plan.order[rank]]
        train = plan.passages[entry.passage].train
        if entry.on and not plan.trains[train].lifted and not plan.trains[train].fixed:
            later_s = plan.nodes[entry.node].time + entry.offset - time_s - own.offset
            apart_s = min(later_s % state.cycle, -later_s % state.cycle) * (0.3 + chance(state))
            if apart_s < least_s:
                nearest, least_s = train, apart_s
    return int(nearest)


@inner
def take_out(plan: Plan, lift: Row) -> None:
    """The halts at the two ends of a lifted part stay as they are."""
    train = plan.trains[lift.train]
    lift.was_placed, train.placed = train.placed, 0
    for number in range(max(lift.low - 1, train.passage), lift.high + 1):
        passage = plan.passages[number]
        passage.halted, passage.pooled = passage.halts, passage.pool
        mark(plan, number, -1)
        if number >= lift.low:
            plan.entries[passage.entry].on = 0
        if lift.low <= number < lift.high:
            passage.halts = -1


@inner
def put_back(plan: Plan, lift: Row) -> None:
    train = plan.trains[lift.train]
    train.placed = lift.was_placed
    for number in range(max(lift.low - 1, train.passage), lift.high + 1):
        passage = plan.passages[number]
        passage.halts, plan.entries[passage.entry].on = passage.halted, lift.was_placed
        mark(plan, number, passage.pooled)
