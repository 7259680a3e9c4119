"""Which projects are worth their cost?"""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

from capopt.formulas.aggregate_line import aggregate_cycle_s
from capopt.railway.durations import parse_number
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.meetings import waiting_s
from capopt.railway.progress import OnProgress
from capopt.railway.projects import with_requirements
from capopt.results.investment import Entry, Investment, Variation
from capopt.results.result import Options
from capopt.solvers.budget import Budget, OutOfTimeError, budgeted
from capopt.solvers.cpsat.project_sets import ProjectSets
from capopt.studies.advice import warn_about
from capopt.studies.invest.frontier import FrontierSearch, Ids
from capopt.studies.invest.variations import variations
from capopt.studies.problem import posed
from capopt.studies.trials import objective_for


def invest(
    instance: Instance,
    *,
    budget: float | Decimal | str | None = None,
    objective: str = "cycle",
    grow: Sequence[str] = (),
    sensitivity: bool = False,
    time_limit_s: float = 60,
    workers: int | None = None,
    seed: int = 0,
    deterministic: bool = False,
    on_progress: OnProgress | None = None,
) -> Investment:
    """Today's line, each alternative, each project alone, and the frontier of cost against cycle.

    `budget` ends the frontier at that cost. The objective `trains` ranks by what `maximize`
    fits, with `grow` as there. `sensitivity` repeats the search under changed assumptions.
    """
    with budgeted(time_limit_s, workers, seed, deterministic, on_progress) as time:
        if not instance.projects:
            message = "there are no projects to rank. List some under `projects`, or try `site`."
            raise InputError(message, instance.source)
        grown = tuple(dict.fromkeys(grow))
        problem = posed(instance, Options(grow=grown))
        search = FrontierSearch(
            problem, objective_for(problem, objective, bool(grown)), _cost(budget)
        )
        warn_about(
            problem,
            loops_planned=any(p.loops_forward or p.loops_backward for p in problem.projects),
        )
        named = {name: frozenset(ids) for name, ids in problem.alternatives.items()}
        alone = {
            p.id: frozenset(with_requirements(problem.projects, p.id)) for p in problem.projects
        }
        rows: list[Ids] = [frozenset(), *named.values(), *alone.values()]
        main = time.slice(0.5 if sensitivity else 0.98)
        search.run(rows, main.slice(0.88))
        steps = search.frontier()
        entries = _entries(search, [*steps[::-1], *rows], grown, main.slice(0.7))
        frontier = [_calmest(search, entries[ids], grown, main) for ids in steps[::-1]][::-1]
        best = frozenset(frontier[-1].projects)
        changes = _sensitivity(search, best, grown, time.slice(0.95)) if sensitivity else ()
        proven = search.proven and all(
            e.status in ("optimal", "infeasible") for e in entries.values()
        )
        found = frontier[-1].result.timetable is not None
        return Investment(
            instance=problem,
            status=("optimal" if proven else "feasible")
            if found
            else "infeasible"
            if search.proven
            else "unknown",
            today=entries[frozenset()],
            best=frontier[-1],
            frontier=tuple(frontier),
            alternatives={name: entries[ids] for name, ids in named.items()},
            singles={name: entries[ids] for name, ids in alone.items()},
            objective=search.objective,
            budget=search.most_cost,
            sensitivity=changes,
            sets_solved=len(search.trials),
            elapsed_s=time.elapsed_s,
            interrupted=time.interrupted,
        )


def _cost(budget: float | Decimal | str | None) -> Decimal | None:
    try:
        cost = None if budget is None else parse_number(str(budget))
    except ValueError as error:
        raise InputError(f"--budget: {error}") from None
    if cost is not None and cost < 0:
        raise InputError(f"--budget: {budget} is negative. It must be 0 or more.")
    return cost


def _entry(
    search: FrontierSearch, ids: Ids, grow: tuple[str, ...], time: Budget, calm: bool = True
) -> Entry:
    built = tuple(project.id for project in search.instance.projects if project.id in ids)
    result = search.trial(ids).result(Options(build=built, grow=grow), time, calm=calm)
    estimate_s = aggregate_cycle_s(result.instance) if search.objective == "cycle" else None
    return Entry(built, search.cost(ids), result, estimate_s)


def _entries(
    search: FrontierSearch, sets: list[Ids], grow: tuple[str, ...], time: Budget
) -> dict[Ids, Entry]:
    distinct = list(dict.fromkeys(sets))
    time.report("least waiting")
    return {
        ids: _entry(search, ids, grow, time.slice(min(3 / (len(distinct) - rank), 0.7)))
        for rank, ids in enumerate(distinct)
    }


def _calmest(search: FrontierSearch, entry: Entry, grow: tuple[str, ...], time: Budget) -> Entry:
    """Of the sets that cost the same and carry the same, the one with the least waiting."""
    first = frozenset(entry.projects)
    loss = search.trial(first).loss
    if not search.proven or not _waiting_s(entry):
        return entry
    with suppress(OutOfTimeError):
        for ids in ProjectSets(search.instance.projects, None).costing(entry.cost, time):
            trial = search.trial(ids)
            trial.examine(time.slice(0.5), loss + 1)
            if ids != first and trial.loss == loss and trial.settled:
                entry = min(entry, _entry(search, ids, grow, time.slice(0.5)), key=_waiting_s)
    return entry


def _waiting_s(entry: Entry) -> int:
    timetable = entry.result.timetable
    return sum(waiting_s(entry.result.instance, timetable).values()) if timetable else 0


def _sensitivity(
    base: FrontierSearch, chosen: Ids, grow: tuple[str, ...], time: Budget
) -> tuple[Variation, ...]:
    found, changed = [], list(variations(base.instance))
    for rank, (change, instance) in enumerate(changed):
        if time.spent:
            found.append(Variation(change, None, None, None))
            continue
        time.report(change)
        search = FrontierSearch(instance, base.objective, base.most_cost)
        search.run([chosen], time.slice(min(2 / (len(changed) - rank), 0.9)).quiet())
        best = search.frontier()[-1]
        ours, theirs = search.trial(chosen), search.trial(best)
        if theirs.loss < ours.bound or (
            theirs.loss == ours.bound and search.cost(best) < search.cost(chosen)
        ):
            survives: bool | None = False
        else:
            survives = True if search.proven and ours.settled else None
        entries = [
            _entry(search, ids, grow, time, calm=False)
            for ids in (chosen, chosen if survives else best)
        ]
        found.append(Variation(change, entries[0], entries[1], survives))
    return tuple(found)
