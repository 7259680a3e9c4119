"""The answer to `invest`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from capopt.report.charts.canvas import Picture
from capopt.report.charts.frontier import frontier
from capopt.report.explanations import reason_blocks
from capopt.report.pictures import before_and_after
from capopt.report.pictures import chart_first as page_parts
from capopt.report.view import Block, Cell, Figure, Table, Text, View, amount, figure, minutes
from capopt.results.gain import gain
from capopt.results.investment import Entry, Investment
from capopt.results.punctuality import PunctualityRanking
from capopt.studies.invest import punctuality_view
from capopt.studies.invest.comparison import carries, daily_trains, named, proven_range
from capopt.studies.invest.headline import headline
from capopt.studies.invest.remarks import remarks

__all__ = ["page_parts", "pictures", "view"]

_SURVIVES = {True: "yes", False: "no", None: "not settled"}
_CAPACITY = ("Per hour", "Per day", "Cost per train", "Wait")
_COLUMNS = {
    "cycle": ("Cycle", "Saves", *_CAPACITY, "Formula"),
    "trains": ("Value", "Adds", *_CAPACITY),
    "waiting": ("Wait", "Saves", "Saves more", "Cost per minute"),
    "fit": ("Fits", "Wait"),
}
_LEGEND = {
    "Saves": "Saves is the proven range of the gain on today; below 0 is a loss.",
    "Adds": "Adds is the proven range of the gain on today; below 0 is a loss.",
    "Per hour": "Per hour is theoretical and per day is practical capacity.",
    "Cost per train": "Cost per train is for each extra daily train, if the gain is established.",
    "Wait": "Wait is the total that one cycle puts on the trains that give way.",
    "Saves more": "Saves more is that on the row above, and cost per minute is for this step.",
    "Formula": "Formula is the aggregate model's cycle.",
}


def view(study: Investment | PunctualityRanking) -> View:
    if isinstance(study, PunctualityRanking):
        return punctuality_view.view(study)
    blocks: list[Block] = []
    if study.frontier:
        legend = (_LEGEND[name] for name in _columns(study, True) if name in _LEGEND)
        title = "Cheapest set" if study.objective == "fit" else "Frontier"
        rows = [(named(entry.projects), entry) for entry in study.frontier]
        table = _table(title, study, rows, True)
        blocks.append(replace(table, note=" ".join(["Times are minutes.", *legend])))
    if study.alternatives:
        rows = _ranked(study, study.alternatives, "{name}: {all}")
        blocks.append(_table("Alternatives", study, rows))
    # A remark lists the projects that are not enough by themselves.
    if singles := {key: each for key, each in study.singles.items() if each.status != "infeasible"}:
        blocks.append(_table("Each project alone", study, _ranked(study, singles, "{all}")))
    if said := remarks(study):
        blocks.append(Text("Remarks", said))
    for block in reason_blocks(study.obstacle) if study.obstacle else ():
        blocks.append(replace(block, title=f"{block.title}, with every project built"))
    if study.sensitivity:
        blocks.append(_sensitivity(study))
    return View(study.instance.name, headline(study), blocks, study.best.result)


def pictures(study: Investment | PunctualityRanking) -> Iterator[Picture | None]:
    if isinstance(study, PunctualityRanking):
        yield from punctuality_view.pictures(study)
        return
    yield frontier(study)
    built = " + ".join(study.best.projects)
    yield from before_and_after(study.today.result, study.best.result, built)


def _ranked(study: Investment, entries: Mapping[str, Entry], label: str) -> list[tuple[str, Entry]]:
    ranked = sorted(entries.items(), key=lambda item: (study.standing(item[1]).found, item[1].cost))
    return [(label.format(name=name, all=named(entry.projects)), entry) for name, entry in ranked]


def _columns(study: Investment, steps: bool) -> list[str]:
    idle = set() if steps else {"Saves more"}
    if study.today.result.timetable is None:
        idle |= {"Saves", "Adds", "Cost per train", *["Cost per minute"] * (not steps)}
    return [name for name in _COLUMNS[study.objective] if name not in idle]


def _table(
    title: str, study: Investment, rows: Sequence[tuple[str, Entry]], steps: bool = False
) -> Table:
    """With `steps`, each row is weighed against the one above, and otherwise against today."""
    columns = ["Projects", "Cost", *_columns(study, steps), "Proof"]
    cells, before = [], study.today
    for label, entry in rows:
        known = {"Projects": label, **_cells(study, entry, before)}
        cells.append([known[name] for name in columns])
        before = entry if steps else before
    return Table(title, columns, cells)


def _cells(study: Investment, entry: Entry, before: Entry) -> dict[str, Cell]:
    result = entry.result
    daily, today = daily_trains(result), daily_trains(study.today.result)
    per_train = per_minute = None
    if entry.gain and entry.gain.established and daily and today is not None and daily > today:
        per_train = float(entry.cost) / (daily - today)
    if study.compare(entry, before) == "better" and before.waiting_s:
        saved_s = before.waiting_s - (entry.waiting_s or 0)
        per_minute = 60 * float(entry.cost - before.cost) / saved_s if saved_s > 0 else None
    on_today = proven_range(study.objective, entry.gain)
    step = gain(study.standing(entry), study.standing(before))
    return {
        "Cost": Figure(float(entry.cost), amount(entry.cost)),
        "Cycle": minutes(result.cycle_s),
        "Value": None
        if result.value is None
        else Figure(float(result.value), amount(result.value)),
        "Fits": {"infeasible": "no", "unknown": "not settled"}.get(result.status, "yes"),
        "Saves": on_today,
        "Adds": on_today,
        "Saves more": proven_range(study.objective, step if entry.projects else None),
        "Per hour": figure(result.trains_per_hour, 2),
        "Per day": figure(daily),
        "Cost per train": figure(per_train, 2),
        "Cost per minute": figure(per_minute, 2),
        "Wait": minutes(entry.waiting_s),
        "Formula": minutes(entry.estimate_s),
        "Proof": _proof(study, entry),
    }


def _proof(study: Investment, entry: Entry) -> str:
    if entry.status != "feasible":
        return entry.status
    bound, found = study.standing(entry)
    return f"gap {(found - bound) / (max(abs(found), abs(bound)) or 1):.0%}"


def _sensitivity(study: Investment) -> Table:
    def gives(entry: Entry) -> str:
        return carries(study.objective, entry.result)

    def instead(entry: Entry) -> str:
        return f"{named(entry.projects)} (cost {amount(entry.cost)}): {gives(entry)}"

    rows = [
        (
            each.change,
            _SURVIVES[each.survives],
            gives(each.recommended) if each.recommended else None,
            instead(each.best) if each.best and each.survives is False else None,
        )
        for each in study.sensitivity
    ]
    note = "The best set survives if no set within the budget does better, or as well for less."
    if any(each.survives is None for each in study.sensitivity):
        note += " A longer --time-limit may settle the rest."
    return Table(
        "Sensitivity", ("Change", "Survives", "The best set then gives", "Best instead"), rows, note
    )
