"""Projects and timetable chosen together, in one model."""

from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import Literal, NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget
from capopt.solvers.cpsat.line_model import line_model
from capopt.solvers.cpsat.project_sets import ProjectSets
from capopt.solvers.cpsat.running import FITTING, SUMMING, run
from capopt.solvers.graph.placing import timetable_at
from capopt.solvers.graph.projects import project_graph

# Left to itself, the search takes one second at a time off the cycle.
_BISECTING = FITTING + " binary_search_num_conflicts: 200"


class Wanted(NamedTuple):
    """Of the timetables in a range of cycles, the one with the `least` of something.

    Its set costs at most `most_cost` and less than `below_cost`.
    """

    least: Literal["cost", "cycle", "waiting"]
    least_s: int
    most_s: int
    most_cost: Decimal | None = None
    below_cost: Decimal = Decimal("inf")
    most_waiting_s: int | None = None


class Chosen(NamedTuple):
    """`proven` says that none is better or, with no timetable, that there is none."""

    projects: frozenset[str]
    timetable: Timetable | None
    proven: bool


def choose_projects(
    instance: Instance,
    wanted: Wanted,
    ruled_out: Iterable[tuple[Collection[str], Collection[str]]],
    budget: Budget,
) -> Chosen:
    """`ruled_out` is as `ProjectSets.rule_out` takes it. Raises OutOfTimeError."""
    graph, choices = project_graph(instance, wanted.least_s, wanted.most_s, budget)
    encoding = line_model(graph, budget)
    model, built = encoding.model, {key: encoding.at_least(c, 1) for key, c in choices.items()}
    sets = ProjectSets(instance.projects, wanted.most_cost, model, built)
    sets.keep_below(wanted.below_cost)
    for cut in ruled_out:
        sets.rule_out(*cut)
    if wanted.most_waiting_s is not None:
        model.add(encoding.waiting() <= wanted.most_waiting_s)
    waits = wanted.least == "waiting" or wanted.most_waiting_s is not None
    if wanted.least == "cost":
        solver, found, proven = sets.least_cost(budget, SUMMING if waits else FITTING)
    else:
        model.minimize(encoding.waiting() if wanted.least == "waiting" else encoding.cycle)
        solver, found, proven = run(model, budget, SUMMING if waits else _BISECTING)
    if not found:
        return Chosen(frozenset(), None, proven)
    times = [solver.value(time) for time in encoding.times]
    timetable = timetable_at(graph, times, solver.value(encoding.cycle))
    return Chosen(sets.chosen(solver), timetable, proven)
