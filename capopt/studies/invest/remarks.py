"""What the tables of `invest` do not show at a glance: ties, and what cannot be ranked."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from capopt.railway.errors import listing
from capopt.report.convoy_note import convoy_note
from capopt.report.view import amount
from capopt.results.investment import Investment
from capopt.studies.invest.comparison import carries, cautions


def remarks(study: Investment) -> list[str]:
    best = study.best.result
    found = [
        *convoy_note(best.instance, best.timetable),
        *cautions(best),
        *_singles(study),
        *_alternatives(study),
        *_steps(study),
    ]
    if study.interrupted:
        found.append("Interrupted: this is the best answer so far.")
    elif study.status == "feasible" and not study.frontier_proven:
        cost = study.proven_below_cost
        below = f"The frontier is proven below a cost of {amount(cost)}. " if cost else ""
        found.append(
            f"{below}Better or cheaper sets may exist. A longer --time-limit may settle that."
        )
    return found


def _singles(study: Investment) -> Iterator[str]:
    verdicts = {
        name: "infeasible" if entry.status == "infeasible" else study.compare(entry, study.today)
        for name, entry in study.singles.items()
    }
    trains = "the least counts" if study.objective == "trains" else "the trains"
    for verdict, words in (
        ("tie", "Gains nothing by itself"),
        ("infeasible", f"Does not make {trains} fit by itself"),
        ("worse", "Makes the line worse by itself"),
        ("overlap", "No gain by itself is established"),
    ):
        if names := [name for name in verdicts if verdicts[name] == verdict]:
            yield f"{words}: {listing(names, 30)}."


def _alternatives(study: Investment) -> Iterator[str]:
    running = {name: e for name, e in study.alternatives.items() if e.status != "infeasible"}
    for name, entry in running.items():
        if entry.projects and study.compare(entry, study.today) == "tie":
            yield f'Alternative "{name}" gains nothing.'
    for (name, one), (other_name, other) in combinations(running.items(), 2):
        pair = f'Alternatives "{name}" and "{other_name}"'
        if (verdict := study.compare(one, other)) == "tie":
            yield f"{pair} tie, at {carries(study.objective, one.result)}."
        elif verdict == "overlap":
            yield f"{pair} cannot be ranked: their proven ranges overlap."


def _steps(study: Investment) -> Iterator[str]:
    costs = [
        amount(dearer.cost)
        for cheaper, dearer in pairwise(study.frontier)
        if study.compare(dearer, cheaper) == "overlap"
    ]
    if costs:
        yield (
            "On the frontier, no gain over the row above is established at a cost of "
            f"{listing(costs, 30, 'or')}."
        )
