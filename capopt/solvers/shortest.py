"""The shortest cycle of any instance: picks the method, and joins independent parts."""

from collections.abc import Sequence

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.solvers.bounds.elementary import elementary_bound_s
from capopt.solvers.bounds.stretches import ordering_table
from capopt.solvers.budget import Budget
from capopt.solvers.choice import Solver
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.line_search import search_line
from capopt.solvers.ordering.table import stated_table
from capopt.solvers.outcome import NO_LIMIT_S, Outcome
from capopt.solvers.parts import independent_parts, joined, part_of
from capopt.solvers.retime import retimed, stretched
from capopt.solvers.table_search import search_table

_GREEDY = Solver("greedy")


def shortest_cycle(
    instance: Instance,
    solver: Solver,
    budget: Budget,
    *,
    order: Sequence[str] = (),
    least_s: int = 1,
    most_s: int = NO_LIMIT_S,
    start: Timetable | None = None,
) -> Outcome:
    """The shortest cycle from `least_s` to `most_s`. `start` is a timetable known to be valid."""
    outcome = Outcome(least_s, most_s)
    if instance.line is None:
        search_table(instance, stated_table(instance), order, solver, outcome, budget)
        return outcome
    traffic = Traffic(instance)
    if traffic.cycle_s:
        outcome = Outcome(max(least_s, traffic.cycle_s), min(most_s, traffic.cycle_s))
        least_s = outcome.bound_s
    if start is not None and start.cycle_s >= least_s:
        outcome.offer(retimed(traffic, start, least_s, budget, bool(order)), "greedy")
    outcome.prove(elementary_bound_s(traffic))
    if not order and len(parts := independent_parts(traffic)) > 1:
        _search_parts(traffic, parts, solver, outcome, budget)
    elif solver.kind != "mip" and (table := ordering_table(traffic)):
        search_table(instance, table, order, solver, outcome, budget)
    else:
        search_line(traffic, order, solver, outcome, budget)
    return outcome


def _search_parts(
    traffic: Traffic, parts: list[Instance], solver: Solver, outcome: Outcome, budget: Budget
) -> None:
    """The parts share only the cycle. One that fits a short cycle may not fit a longer one, so
    each is searched again from wherever the others have moved the bound."""
    search_line(traffic, (), _GREEDY, outcome, budget, effort_s=0)
    parts.sort(key=lambda part: -elementary_bound_s(Traffic(part)))
    found: list[Outcome | None] = [None] * len(parts)
    while not outcome.settled and not budget.spent:
        before_s = outcome.bound_s
        for number, part in enumerate(parts):
            known = found[number]
            if outcome.settled or (
                known and known.timetable and known.timetable.cycle_s >= outcome.bound_s
            ):
                continue
            start = outcome.timetable and part_of(outcome.timetable, part)
            if known and known.timetable:
                start = stretched(Traffic(part), known.timetable, outcome.bound_s, budget) or start
            share = budget.slice(0.95 / (len(parts) - number)).quiet()
            found[number] = latest = shortest_cycle(
                part, solver, share, least_s=outcome.bound_s, most_s=outcome.wanted_s, start=start
            )
            outcome.prove(min(latest.bound_s, outcome.wanted_s + 1))
            outcome.report(budget, "search")
        _offer_joined(traffic, parts, found, solver, outcome, budget)
        if outcome.bound_s == before_s:
            break


def _offer_joined(
    traffic: Traffic,
    parts: list[Instance],
    found: list[Outcome | None],
    solver: Solver,
    outcome: Outcome,
    budget: Budget,
) -> None:
    timetables = [each.timetable for each in found if each and each.timetable]
    if len(timetables) < len(parts):
        return
    cycle_s = max(outcome.bound_s, *(timetable.cycle_s for timetable in timetables))
    for number, part in enumerate(parts):
        fitted = stretched(Traffic(part), timetables[number], cycle_s, budget)
        if fitted is None and cycle_s > outcome.bound_s:
            fitted = shortest_cycle(
                part, solver, budget.quiet(), least_s=cycle_s, most_s=cycle_s
            ).timetable
        if fitted is None:
            return
        timetables[number] = fitted
    methods = [each.method for each in found if each and each.method != "greedy"]
    outcome.offer(joined(traffic, timetables), next(filter(None, methods), "greedy"))
