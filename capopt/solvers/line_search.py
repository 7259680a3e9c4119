"""The shortest cycle on a line whose trains all bear on each other."""

from collections.abc import Sequence
from contextlib import suppress

from capopt.solvers.bounds.crossings import crossing_bound
from capopt.solvers.bounds.orderings import ordering_bound_s
from capopt.solvers.bounds.overtaking import overtaking_bound_s
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.choice import Solver
from capopt.solvers.cpsat.agenda import Agenda
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.sizing import ample_cycle_s, exact_model_fits
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.heuristics.greedy import greedy
from capopt.solvers.outcome import NO_LIMIT_S, Outcome
from capopt.solvers.portfolio import run_all
from capopt.solvers.repair.search import Repair

_GREEDY_ALONE_S = 0.5
_HEAD_START = 0.05
_WORTH_LOADING_S = 2.0


def search_line(
    traffic: Traffic,
    order: Sequence[str],
    solver: Solver,
    outcome: Outcome,
    budget: Budget,
    effort_s: float = _GREEDY_ALONE_S,
) -> None:
    """`outcome` already holds the elementary bound."""
    # The MIP is there to check the rest, so it leans on no bound that takes a search.
    if not outcome.settled and solver.kind != "mip":
        outcome.prove(overtaking_bound_s(traffic))
        outcome.prove(ordering_bound_s(traffic, outcome.bound_s, budget.slice(0.1, most_s=3)))
        if round_trip := crossing_bound(traffic, outcome.bound_s):
            outcome.prove(round_trip.bound_s)
    outcome.report(budget, "bounds")
    if outcome.settled:
        return
    effort_s = min(
        effort_s, (1e-2 if solver.kind == "greedy" else 2e-4) * traffic.instance.train_count**2
    )
    greedy(traffic, order, outcome, budget, effort_s)
    if not outcome.settled and solver.kind != "greedy":
        with suppress(OutOfTimeError):
            _search_exactly(traffic, order, solver, outcome, budget)


def _search_exactly(
    traffic: Traffic, order: Sequence[str], solver: Solver, outcome: Outcome, budget: Budget
) -> None:
    ample_s = ample_cycle_s(traffic) if outcome.wanted_s == NO_LIMIT_S else outcome.wanted_s
    if ample_s is None:
        return
    # Beyond the ample cycle a timetable exists only if a shorter one does.
    most_s = max(ample_s, outcome.bound_s + ample_s * (outcome.wanted_s == NO_LIMIT_S))
    if solver.kind != "mip":
        _search_together(traffic, order, outcome, Agenda(outcome.bound_s, most_s), budget)
    elif exact_model_fits(traffic, outcome.bound_s, most_s):
        from capopt.solvers.mip.shortest import search as search_mip

        search_mip(traffic, order, outcome, most_s, solver.name, budget)
    if (
        outcome.timetable is None
        and outcome.bound_s > most_s
        and traffic.allows(Premise.AMPLE_CYCLE)
    ):
        outcome.prove(outcome.most_s + 1)


def _search_together(
    traffic: Traffic, order: Sequence[str], outcome: Outcome, agenda: Agenda, budget: Budget
) -> None:
    """Settle the agenda's cycles, or as many as the budget allows."""
    from capopt.solvers.cpsat.bands import Bands
    from capopt.solvers.cpsat.improvement import Improvement
    from capopt.solvers.cpsat.relaxations import Relaxations

    bands = Bands(traffic, order, outcome, agenda, budget)
    total_s, one_cycle = budget.left_s, agenda.bound_s == agenda.most_s

    def needs_help() -> bool:
        """A question about one cycle is never given up, so it only gets a head start."""
        slow = agenda.struggling or (one_cycle and budget.left_s < (1 - _HEAD_START) * total_s)
        in_all_s = budget.work_s if budget.deterministic else budget.elapsed_s
        return not order and (bands.large or (slow and in_all_s >= _WORTH_LOADING_S))

    # At a single cycle the bound is always near, and says nothing of how near a proof is.
    repair = Repair(traffic, outcome, budget, needs_help, lambda: bands.closing and not one_cycle)

    def no_better_way() -> bool:
        return (agenda.struggling or bands.large or not bands.fits) and not repair.ready

    def settled() -> bool:
        agenda.exchange(outcome)
        agenda.probing = not repair.has_found
        return agenda.settled

    relaxations = Relaxations(traffic, outcome, agenda, budget, lambda: bands.hard, repair)
    improvement = Improvement(traffic, order, outcome, no_better_way)
    run_all([repair, bands, relaxations, improvement], settled, budget)
