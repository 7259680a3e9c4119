"""Which projects are worth their cost?"""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from capopt.questions.public import takes_path
from capopt.railway.durations import parse_number
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.pairs import paired_groups
from capopt.railway.progress import OnProgress
from capopt.results.investment import Investment
from capopt.results.punctuality import PunctualityRanking
from capopt.results.result import Result, Status
from capopt.results.simulation import Dispatch
from capopt.solvers.budget import Budget, budgeted
from capopt.studies.advice import warn_about
from capopt.studies.goal import asked
from capopt.studies.invest.candidates import Candidates
from capopt.studies.invest.entries import entries_for, least_waiting_of_equals, with_gain
from capopt.studies.invest.frontier import FrontierSearch
from capopt.studies.invest.sensitivity import sensitivity_of
from capopt.studies.invest.versions import NONE
from capopt.studies.remedies import explained
from capopt.studies.trials import before_the_end

_AFTER_PROOF_S = 10.0


@takes_path
def invest(
    instance: Instance,
    *,
    budget: float | Decimal | str | None = None,
    objective: str = "cycle",
    cycle_s: int | None = None,
    keep_s: int | None = None,
    grow: Sequence[str] = (),
    sensitivity: bool = False,
    dispatch: Dispatch = "adaptive",
    threshold_s: int = 300,
    delays: Sequence[str] = (),
    time_limit_s: float = 60,
    workers: int | None = None,
    seed: int = 0,
    deterministic: bool = False,
    on_progress: OnProgress | None = None,
) -> Investment | PunctualityRanking:
    """Today's line, each alternative, each project alone, and the frontier of cost against gain.

    The objective `cycle` ranks by the shortest cycle; with `cycle_s`, or with clock times, it
    asks for the cheapest set with which the trains fit. `waiting` ranks by the least waiting at
    `cycle_s` or the period, and `trains` by what `maximize` fits, with `grow` as there. `budget`
    ends the frontier at that cost. `keep_s` keeps today's trains to within that of their
    `departs`. `sensitivity` repeats the search under changed assumptions.

    The objective `punctuality` gives a `PunctualityRanking` instead. It alone takes `dispatch`,
    `threshold_s` and `delays`, which are as in `simulate`.
    """
    with budgeted(time_limit_s, workers, seed, deterministic, on_progress) as time:
        if not instance.projects:
            message = "there are no projects to rank. List some under `projects`, or try `site`."
            raise InputError(message, instance.source)
        if objective.strip().lower() == "punctuality":
            if grow or sensitivity:
                flag = "--grow" if grow else "--sensitivity"
                raise InputError(f"{flag} does not go with --objective punctuality. Leave it out.")
            from capopt.studies.invest.punctuality import by_punctuality

            return by_punctuality(
                instance, time, most_cost=_cost(budget), cycle_s=cycle_s, keep_s=keep_s,
                dispatch=dispatch, threshold_s=threshold_s, delays=delays,
            )  # fmt: skip
        if delays or (dispatch, threshold_s) != ("adaptive", 300):
            message = "--delays, --dispatch and --threshold need --objective punctuality. Add it."
            raise InputError(message)
        problem, goal = asked(instance, objective, grow, cycle_s, keep_s, also=["punctuality"])
        sets = Candidates(problem, goal, _cost(budget))
        warn_about(
            problem,
            loops_planned=any(p.loops_forward or p.loops_backward for p in problem.projects),
        )
        study = _studied(sets, before_the_end(time).slice(0.5 if sensitivity else 1))
        if sensitivity:
            changes = sensitivity_of(sets, frozenset(study.best.projects), before_the_end(time))
            study = replace(study, sensitivity=changes)
        return replace(study, elapsed_s=time.elapsed_s, interrupted=time.interrupted)


def _cost(budget: float | Decimal | str | None) -> Decimal | None:
    try:
        cost = None if budget is None else parse_number(str(budget))
    except ValueError as error:
        raise InputError(f"--budget: {error}") from None
    if cost is not None and cost < 0:
        raise InputError(f"--budget: {budget} is negative. It must be 0 or more.")
    return cost


def _studied(sets: Candidates, time: Budget) -> Investment:
    named = {name: frozenset(ids) for name, ids in sets.instance.alternatives.items()}
    rows = [NONE, *named.values(), *sets.alone.values()]
    search = FrontierSearch(sets)
    search.run(rows, time.slice(0.9))
    # The ranking comes first, so its timetables get at most as long again, or a few seconds.
    spent_s = time.work_s if time.deterministic else time.elapsed_s
    after = time.slice(most_s=max(_AFTER_PROOF_S, spent_s))
    entries = entries_for(sets, rows, after.slice(0.7))
    frontier = [entries[ids] for ids in sets.frontier()]
    if sets.proven:
        frontier = [least_waiting_of_equals(search, each, after) for each in frontier[::-1]][::-1]
    today = entries[NONE]
    frontier = [with_gain(sets, entry, today) for entry in frontier]
    entries = {ids: with_gain(sets, entry, today) for ids, entry in entries.items()}
    status: Status = "infeasible" if sets.proven else "unknown"
    if frontier:
        settled = all(entries[ids].status in ("optimal", "infeasible") for ids in rows)
        status = "optimal" if sets.proven and settled else "feasible"
    # With no cycle to fit, the frontier begins at no cost even if nothing runs for that.
    if sets.goal.options.cycle_s is None and (not frontier or frontier[0].cost):
        frontier.insert(0, today)
    return Investment(
        instance=sets.instance,
        status=status,
        today=today,
        best=frontier[-1] if frontier else today,
        frontier=tuple(frontier),
        alternatives={name: entries[ids] for name, ids in named.items()},
        singles={name: entries[ids] for name, ids in sets.alone.items()},
        objective=sets.goal.objective,
        budget=sets.most_cost,
        sets_solved=len(sets.versions.trials),
        proven_below_cost=None if sets.proven else sets.proven_below,
        best_proven=sets.best_proven,
        obstacle=_obstacle(sets, after) if status == "infeasible" else None,
    )


def _obstacle(sets: Candidates, time: Budget) -> Result | None:
    """Why the trains do not fit even with everything built, if that is so."""
    every = sets.versions.ids
    trial = sets.versions.trial(every)
    trial.examine(time.slice(0.5))
    if trial.timetable or not trial.settled:
        return None
    result = trial.result(sets.goal.options, time, polish=False)
    problem, cycle_s = trial.problem, sets.goal.options.cycle_s
    if sets.goal.objective == "trains":
        least = {key: group.least for group in paired_groups(problem) for key in group.class_ids}
        problem, cycle_s = problem.with_counts(least), problem.period_s
    return replace(result, instance=problem, reason=explained(problem, (), cycle_s, time))
