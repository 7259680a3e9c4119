"""Compiled: moves, one after another, until all trains have a place and the cycle is short."""

import math

from capopt.native import compiled, inner
from capopt.solvers.repair.loops.chance import chance, pick
from capopt.solvers.repair.loops.moves import move
from capopt.solvers.repair.loops.pointers import plan_at
from capopt.solvers.repair.loops.tables import Plan
from capopt.solvers.repair.loops.timing import shorten


@compiled
def anneal_at(address: int, most_work: int) -> None:
    """The same for the plan whose `directory` lies at this address."""
    anneal(plan_at(address), most_work)


@inner
def anneal(plan: Plan, most_work: int) -> None:
    """The shortest cycle so far is the state's `best`, and its times are the nodes' `best`."""
    state, trains, passages, tuning = plan.state[0], plan.trains, plan.passages, plan.tuning[0]
    while state.work < most_work and state.best > state.least:
        seed, aimed = pick(state, len(passages)), state.critical > 0
        if aimed and chance(state) < tuning.aimed:
            seed = plan.critical[pick(state, state.critical)]
        else:
            aimed = False
        if state.missing and chance(state) < tuning.adding:
            while trains[passages[seed].train].placed:
                seed = pick(state, len(passages))
            trains[passages[seed].train].weight += 1
        state.work += 1
        if seed < 0 or trains[passages[seed].train].fixed:
            continue
        moved = move(plan, seed, aimed and chance(state) < tuning.tightening)
        if moved and not state.missing and (aimed or not state.critical or chance(state) < 0.2):
            _change_cycle(plan)


@inner
def _change_cycle(plan: Plan) -> None:
    """Take the shortest cycle that the orders allow, and then a longer one by chance."""
    state, nodes = plan.state[0], plan.nodes
    step_s = 1 + int(plan.tuning[0].headway_s / 8) + state.cycle // 100 * (not state.critical)
    shorten(plan, max(min(state.cycle, state.shortest) - step_s, state.least), True)
    state.shortest = state.cycle
    if state.cycle < state.best:
        state.best = state.cycle
        for number in range(len(nodes)):
            nodes[number].best = nodes[number].time
    shorten(plan, state.cycle - int(state.heat * math.log(chance(state))), False)
