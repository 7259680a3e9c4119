"""The answer to `site`."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from capopt.railway.durations import format_minutes
from capopt.railway.new_loops import chainage
from capopt.report.charts.canvas import Picture
from capopt.report.charts.siting import siting
from capopt.report.pictures import before_and_after
from capopt.report.pictures import chart_first as page_parts
from capopt.report.timetable_blocks import counted, timetable_blocks
from capopt.report.view import Block, Cell, Figure, Table, Text, View, amount, minutes
from capopt.results.investment import Position, Siting
from capopt.studies.invest.comparison import (
    against_today,
    carries,
    cautions,
    gain_words,
    not_established,
)

__all__ = ["page_parts", "pictures", "view"]

_COLUMNS = {"cycle": ("Cycle", "Bound"), "trains": ("Value",), "waiting": ("Wait",), "fit": ()}


def view(study: Siting) -> View:
    blocks: list[Block] = []
    if study.profile:
        figures = _COLUMNS[study.objective]
        columns = ("Minute" if study.step_min else "km", *figures, "Status")
        rows = [_row(position, figures) for position in study.profile]
        note = "In minutes." * (study.objective in ("cycle", "waiting"))
        blocks.append(Table("Every position", columns, rows, note, screen_rows=200))
    blocks += timetable_blocks(study.best)
    if notes := list(_notes(study)):
        blocks.append(Text("Notes", notes))
    return View(study.instance.name, f"{_headline(study)}{_grid(study)}", blocks, study.best)


def pictures(study: Siting) -> Iterator[Picture | None]:
    yield siting(study)
    along = chainage(study.instance)
    built = " + ".join(f"loop at {along.name(each)}" for each in study.positions)
    yield from before_and_after(study.today, study.best, built)


def _row(position: Position, figures: Sequence[str]) -> list[Cell]:
    value = position.value
    known = {
        "Cycle": minutes(position.cycle_s),
        "Bound": minutes(position.bound_s),
        "Value": None if value is None else Figure(float(value), amount(value)),
        "Wait": minutes(position.waiting_s),
    }
    status = "fits" if position.cycle_s and not figures else position.status
    return [Figure(position.at, f"{position.at:g}"), *(known[name] for name in figures), status]


def _notes(study: Siting) -> Iterator[str]:
    if study.step_min:
        yield "The line has no km, so a position is the classes' mean running time to there."
    yield from cautions(study.best)
    if study.interrupted:
        yield "Interrupted: this is the best answer so far."


def _where(study: Siting, positions: Sequence[float]) -> str:
    """Minutes are on no map, so they come with the names of today's points."""
    along, line = chainage(study.instance), study.instance.line
    assert line is not None
    if along.unit == "km":
        return "km " + ", ".join(f"{km:g}" for km in positions)

    def named(position: float) -> str:
        at, spots = along.exact(position), zip(along.points, line.points, strict=True)
        (low, before), (high, after) = next(each for each in pairwise(spots) if at < each[1][0])
        way = f"{float((at - low) / (high - low)):.0%} of the way from {before.id} to {after.id}"
        return f"{along.name(position)} ({before.id if at == low else way})"

    return ", ".join(map(named, positions))


def _grid(study: Siting) -> str:
    """Every claim is about these positions only."""
    if study.objective == "fit" and study.best.timetable:
        return ""
    step = f"{study.step_km:g} km" if study.step_km else f"{study.step_min:g} min"
    return (
        f" The positions tried are today's points and every {step}"
        f"{', with one new loop at most at each' * (study.loops > 1)}; "
        "a shorter --step may do better."
    )


def _headline(study: Siting) -> str:
    loops, objective, today = counted(study.loops, "new loop"), study.objective, study.today
    cycle = format_minutes(today.options.cycle_s or today.instance.period_s)
    if objective == "fit" and today.timetable:
        return f"The trains fit {cycle} on today's line, so no loop is needed (optimal, proven)."
    if study.status == "infeasible":
        trains = "least counts" if objective == "trains" else "trains"
        within = "any cycle" if objective == "cycle" else cycle
        tried = f"{loops} at the positions tried"
        return f"The {trains} do not fit {within} with {tried} (infeasible, proven)."
    if study.status == "unknown":
        return f"No timetable was found with {loops} (unknown)."
    if study.gain and study.gain.established:
        return _recommendation(study, loops)
    nothing = study.gain and study.gain.most is not None and study.gain.most <= 0
    if nothing:
        gains, proof = "gains", "optimal, proven" if study.status == "optimal" else "proven"
        if not study.best_proven:
            gains, proof = "was found to gain", "not proven"
        now = carries(objective, today)
        return f"With {loops}, no position tried {gains} anything on {now} ({proof})."
    why = not_established(objective, today, study.gain, "The best placement found")
    return f"A gain is not established for {loops} (not proven). {why}"


def _recommendation(study: Siting, loops: str) -> str:
    where, objective = _where(study, study.positions), study.objective
    gives = against_today(objective, study.best, study.today)
    if study.best_proven:
        proof = "optimal, proven" if study.status == "optimal" else "proven, unlike some other rows"
        text = f"Put {loops} at {where}. That gives {gives} ({proof})."
    else:
        floor = f", though none gives under {format_minutes(study.bound_s or 0)}"
        text = (
            f"Building gains, but the best place for {loops} is not established (not proven). "
            f"The best found, {where}, gives {gives}. Others may do better"
            f"{floor * bool(study.bound_s)}."
        )
    exact = study.best.status == study.today.status == "optimal"
    if not exact and (words := gain_words(objective, study.gain, study.best)):
        text += f" It is proven that this placement {words}."
    if study.unused:
        text += f" Its timetable needs no loop at {_where(study, study.unused)}."
    return text
