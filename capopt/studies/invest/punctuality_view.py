"""The answer to `invest --objective punctuality`: its view, pictures and JSON."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from capopt.formats.results.result_json import options_given, picked
from capopt.railway.durations import format_minutes
from capopt.railway.errors import listing
from capopt.report.charts.canvas import Picture
from capopt.report.charts.intervals import IntervalRow, intervals
from capopt.report.pictures import diagram
from capopt.report.timetable_blocks import counted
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
from capopt.results.punctuality import PairedDifference, PunctualityEntry, PunctualityRanking
from capopt.studies.invest.comparison import named
from capopt.studies.simulate.tables import assumed, dispatching, points

_MOST_DRAWN = 30
_Rows = Sequence[tuple[str, PunctualityEntry]]


def fields(study: PunctualityRanking) -> dict[str, Any]:
    options = options_given(study.options) | picked(
        study, "objective" + " budget" * (study.budget is not None)
    )
    names = (
        "name status dispatch threshold_s seed assumed sets_tried cycles_run interrupted "
        "best today frontier ties alternatives singles"
    )
    return {"options": options | picked(study, "dispatch threshold_s seed"), **picked(study, names)}


def view(study: PunctualityRanking) -> View:
    blocks: list[Block] = []
    for title, rows in (
        ("Frontier", [(named(each.projects), each) for each in study.frontier]),
        ("Ties with the best", [(named(each.projects), each) for each in study.ties]),
        ("Alternatives", _ranked(study.alternatives, True)),
        ("Each project alone", _ranked(study.singles, False)),
    ):
        if rows:
            blocks.append(_table(title, rows, first=not blocks))
    blocks += [*assumed(study.assumed), Text("Notes", list(_notes(study)))]
    return View(study.instance.name, _headline(study), blocks, study.result_of(study.best))


def pictures(study: PunctualityRanking) -> Iterator[Picture | None]:
    """Gains on today's line have the narrower intervals, so they are drawn if there are any."""
    shown = [*study.frontier, *study.ties, *study.alternatives.values(), *study.singles.values()]
    gains, rows = study.today.punctuality is not None, []
    for each in sorted(list(dict.fromkeys(shown))[:_MOST_DRAWN], key=lambda each: each.cost):
        own = each.over_today if gains else each
        if own and own.punctuality is not None:
            name, ci = (
                f"{named(each.projects)} ({amount(each.cost)})",
                100 * (own.punctuality_ci or 0),
            )
            rows.append(IntervalRow(name, 100 * own.punctuality, ci, each in study.frontier))
    if rows:
        axis = "Punctuality gained on today's line (points)" if gains else "Punctual trains (%)"
        caption = "By rising cost, which is in brackets. Each bar is a 95% interval."
        caption += " One that reaches 0 is a tie with today's line." * gains
        spec = intervals(rows, axis, ("on the frontier", "other sets"), gains)
        yield Picture("What each set buys", spec, caption)
    yield diagram(study.result_of(study.best))


def _ranked(entries: Mapping[str, PunctualityEntry], labelled: bool) -> _Rows:
    ranked = sorted(entries.items(), key=lambda item: (-(item[1].punctuality or 0), item[1].cost))
    return [(f"{name}: " * labelled + named(entry.projects), entry) for name, entry in ranked]


def _signed(own: PairedDifference | None) -> list[Cell]:
    if own is None:
        return [None, None]
    gain = 100 * own.punctuality
    return [Figure(gain, f"{gain:+.2f}"), figure(100 * own.punctuality_ci, 2)]


def _verdict(entry: PunctualityEntry) -> str:
    if entry.status != "feasible":
        return "does not fit" if entry.status == "infeasible" else "no timetable found"
    if entry.punctuality is None:
        return "delay grows without end" if entry.grows_without_end else "not measured in time"
    if entry.over_today is None:
        return "own timetable" * entry.own_timetable
    better = "better" if entry.over_today.punctuality > 0 else "worse"
    return ("tie" if entry.over_today.tie else better) + ", own timetable" * entry.own_timetable


def _table(title: str, rows: _Rows, first: bool) -> Table:
    other = {"Frontier": "On the row above", "Ties with the best": "On the best"}.get(title)
    cells = [
        [
            name,
            Figure(float(each.cost), amount(each.cost)),
            percent(each.punctuality, 1),
            points(each.punctuality_ci),
            minutes(each.mean_exit_delay_s),
            *_signed(each.over_today),
            _verdict(each),
            *(
                _signed(each.over_cheaper if title == "Frontier" else each.over_best)
                if other
                else ()
            ),
        ]
        for name, each in rows
    ]
    columns = ["Projects", "Cost", "Punctual", "±", "Exit delay", "On today", "±", "Verdict"]
    note = "Exit delay is in mean minutes, and gains are in points. Each ± is a 95% interval."
    columns += [other, "±"] if other else []
    used = [place for place in range(len(columns)) if any(row[place] for row in cells)]
    kept = [[row[place] for place in used] for row in cells]
    return Table(title, [columns[place] for place in used], kept, note * first)


def _headline(study: PunctualityRanking) -> str:
    best, within = study.best, " within the budget" * (study.budget is not None)
    if study.status == "infeasible":
        return f"The service fits with no set of projects{within} (infeasible, proven)."
    if study.status == "unknown":
        return "No set of projects was timetabled and measured in time (unknown)."
    if best.punctuality is None:
        return f"With every set that was measured{within}, delay grows without end."
    runs = (
        f"{best.punctuality:.1%} ± {100 * (best.punctuality_ci or 0):.1f} of trains arrive within "
        f"{format_minutes(study.threshold_s)}"
    )
    if not best.projects:
        return (
            f"No set that was tried{within} is measurably better than today's line, where {runs}."
        )
    said = f"Best found{within}: {listing(best.projects, 12)}, for {amount(best.cost)}. Then {runs}"
    if gain := best.over_today:
        by = f"{100 * gain.punctuality:+.2f} ± {100 * gain.punctuality_ci:.2f}"
        said += f" ({by} points on today's line)"
    else:
        said += f" (today's line: {_verdict(study.today)})"
    ties = f" It ties with {counted(len(study.ties), 'other set')}." * bool(study.ties)
    return f"{said}.{ties} Measured by simulation, not proven."


def _notes(study: PunctualityRanking) -> Iterator[str]:
    trains, cycle_s = counted(study.instance.train_count, "train"), study.options.cycle_s or 0
    yield (
        f"The service is {trains} every {format_minutes(cycle_s)}, in one timetable for all sets "
        f"but those marked as having their own. {dispatching(study)}"
    )
    if study.cycles_run:
        yield (
            f"{counted(study.sets_tried, 'set was', 'sets were')} tried. Those shown ran for "
            f"{counted(study.cycles_run, 'cycle')} on the same draws, which their choice did not "
            f"see (seed {study.seed}). A set is on the frontier only if it beats the one before it "
            "by more than the interval. A longer run may settle a tie."
        )
    if left := len(study.instance.projects) - len(study.singles):
        yield f"The {left} least promising projects are not shown alone."
    if study.interrupted:
        yield "Interrupted: this is the best answer so far."
