"""The answer to `invest`."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise

from capopt.railway.errors import listing
from capopt.railway.meetings import waiting_s
from capopt.report.charts.canvas import Picture
from capopt.report.charts.frontier import frontier
from capopt.report.pictures import before_and_after
from capopt.report.pictures import chart_first as page_parts
from capopt.report.view import (
    Block,
    Cell,
    Figure,
    Table,
    Text,
    View,
    amount,
    figure,
    minutes,
    percent,
)
from capopt.results.investment import Entry, Investment
from capopt.studies.invest.comparison import (
    against_today,
    carries,
    compare,
    daily_trains,
    loss_range,
    no_waiting_remark,
)

__all__ = ["page_parts", "pictures", "view"]

_SURVIVES = {True: "yes", False: "no", None: "not settled"}


def view(study: Investment) -> View:
    blocks: list[Block] = [
        _table("Frontier", study, [(_named(e), e) for e in study.frontier], _legend(study))
    ]
    if study.alternatives:
        blocks.append(_table("Alternatives", study, _ranked(study.alternatives, "{name}: {all}")))
    blocks.append(_table("Each project alone", study, _ranked(study.singles, "{all}")))
    if remarks := _remarks(study):
        blocks.append(Text("Remarks", remarks))
    if study.sensitivity:
        blocks.append(_sensitivity(study))
    return View(study.instance.name, _headline(study), blocks, study.best.result)


def pictures(study: Investment) -> Iterator[Picture | None]:
    yield frontier(study)
    built = " + ".join(study.best.projects)
    yield from before_and_after(study.today.result, study.best.result, built)


def _named(entry: Entry) -> str:
    return ", ".join(entry.projects) or "(today)"


def _ranked(entries: Mapping[str, Entry], label: str) -> list[tuple[str, Entry]]:
    ranked = sorted(entries.items(), key=lambda item: (loss_range(item[1].result)[1], item[1].cost))
    return [(label.format(name=name, all=_named(entry)), entry) for name, entry in ranked]


def _headline(study: Investment) -> str:
    best = study.best
    money = "" if study.budget is None else f" within a budget of {amount(study.budget)}"
    proof = "(optimal, proven)" if study.status == "optimal" else "(not proven: time ran out)"
    if study.status == "infeasible":
        return (
            f"The least counts fit the period under no set of projects{money} (infeasible, proven)."
        )
    if study.status == "unknown":
        return f"No timetable was found under any set of projects{money} (unknown)."
    if not best.projects:
        gains = "gains" if study.status == "optimal" else "was found to gain"
        return f"No set of projects{money} {gains} anything on {carries(best.result)} {proof}."
    return (
        f"The best set{money} is {listing(best.projects, 20)}, at a cost of {amount(best.cost)}. "
        f"It gives {against_today(best.result, study.today.result)} {proof}."
    )


def _table(
    title: str, study: Investment, rows: Sequence[tuple[str, Entry]], note: str = ""
) -> Table:
    first, last = ("Cycle", ["Formula"]) if study.objective == "cycle" else ("Value", [])
    columns = [
        "Projects",
        "Cost",
        first,
        "Per hour",
        "Per day",
        "Gain",
        "Cost per train",
        "Wait",
        *last,
        "Proof",
    ]
    return Table(title, columns, [_row(study, label, entry) for label, entry in rows], note)


def _row(study: Investment, label: str, entry: Entry) -> list[Cell]:
    result, by_cycle = entry.result, study.objective == "cycle"
    daily, today = daily_trains(result), daily_trains(study.today.result)
    gain = cost_per_train = waited_s = None
    if daily is not None and today:
        gain = daily / today - 1
        cost_per_train = float(entry.cost) / (daily - today) if daily > today else None
    if result.timetable:
        waited_s = sum(waiting_s(result.instance, result.timetable).values())
    low, high = loss_range(result)
    proof: str = result.status
    if result.status == "feasible":
        proof = f"gap {(high - low) / (max(abs(high), abs(low)) or 1):.0%}"
    value = None if result.value is None else Figure(float(result.value), amount(result.value))
    return [
        label,
        Figure(float(entry.cost), amount(entry.cost)),
        minutes(result.cycle_s) if by_cycle else value,
        figure(result.trains_per_hour, 2),
        figure(daily),
        percent(gain, 1),
        figure(cost_per_train, 2),
        minutes(waited_s),
        *[minutes(entry.estimate_s)] * by_cycle,
        proof,
    ]


def _legend(study: Investment) -> str:
    formula = " Formula is the aggregate model's cycle." * (study.objective == "cycle")
    return (
        "Times are minutes. Per hour is theoretical and per day is practical capacity. Gain is on "
        "today, and cost per train is for each extra daily train. Wait is the total that one cycle "
        f"puts on the trains that give way.{formula}"
    )


def _remarks(study: Investment) -> list[str]:
    remarks = no_waiting_remark(study.today.result)
    verdicts = {
        name: "infeasible"
        if entry.status == "infeasible"
        else compare(entry.result, study.today.result)
        for name, entry in study.singles.items()
    }
    for verdict, words in (
        ("tie", "Gains nothing by itself"),
        ("infeasible", "Does not make the least counts fit by itself"),
        ("worse", "Makes the line worse by itself"),
        ("overlap", "Not proven to differ from today, as the gaps overlap"),
    ):
        if names := [name for name in verdicts if verdicts[name] == verdict]:
            remarks.append(f"{words}: {listing(names, 30)}.")
    for name, entry in study.alternatives.items():
        if entry.projects and compare(entry.result, study.today.result) == "tie":
            remarks.append(f'Alternative "{name}" gains nothing.')
    for (name, one), (other_name, other) in combinations(study.alternatives.items(), 2):
        pair = f'Alternatives "{name}" and "{other_name}"'
        if (verdict := compare(one.result, other.result)) == "tie":
            remarks.append(f"{pair} tie, at {carries(one.result)}.")
        elif verdict == "overlap":
            remarks.append(f"{pair} cannot be ranked: their unproven gaps overlap.")
    for cheaper, dearer in pairwise(study.frontier):
        if compare(dearer.result, cheaper.result) == "overlap":
            remarks.append(
                f"The gain of {_named(dearer)} on {_named(cheaper)} is not proven: gaps overlap."
            )
    if study.interrupted:
        remarks.append("Interrupted: this is the best answer so far.")
    elif study.status == "feasible":
        remarks.append("Better or cheaper sets may exist. A longer --time-limit may settle that.")
    return remarks


def _instead(entry: Entry) -> str:
    return f"{_named(entry)} (cost {amount(entry.cost)}): {carries(entry.result)}"


def _sensitivity(study: Investment) -> Table:
    rows = [
        (
            each.change,
            _SURVIVES[each.survives],
            carries(each.recommended.result) if each.recommended else None,
            _instead(each.best) if each.best and each.survives is False else None,
        )
        for each in study.sensitivity
    ]
    note = "The best set survives if no set within the budget does better, or as well for less."
    if any(each.survives is None for each in study.sensitivity):
        note += " A longer --time-limit may settle the rest."
    return Table(
        "Sensitivity", ("Change", "Survives", "The best set then gives", "Best instead"), rows, note
    )
