"""The answer to `site`."""

from collections.abc import Iterator

from capopt.railway.durations import format_minutes
from capopt.report.charts.canvas import Picture
from capopt.report.charts.siting import siting
from capopt.report.pictures import before_and_after
from capopt.report.pictures import chart_first as page_parts
from capopt.report.timetable_blocks import counted, timetable_blocks
from capopt.report.view import Block, Cell, Figure, Table, Text, View, amount, minutes
from capopt.results.investment import Position, Siting
from capopt.studies.invest.comparison import against_today, carries, compare, no_waiting_remark

__all__ = ["page_parts", "pictures", "view"]


def view(study: Siting) -> View:
    blocks: list[Block] = []
    if study.profile:
        columns = (
            ("km", "Cycle", "Bound", "Status")
            if study.objective == "cycle"
            else ("km", "Value", "Status")
        )
        rows = [_row(position, study.objective == "cycle") for position in study.profile]
        note = "In minutes." * (study.objective == "cycle")
        blocks.append(Table("Every position", columns, rows, note, screen_rows=200))
    blocks += timetable_blocks(study.best)
    notes = [f"Positions tried: today's points, and every {study.step_km:g} km from the first."]
    notes += no_waiting_remark(study.today)
    if study.interrupted:
        notes.append("Interrupted: this is the best answer so far.")
    return View(study.instance.name, _headline(study), [*blocks, Text("Notes", notes)], study.best)


def pictures(study: Siting) -> Iterator[Picture | None]:
    yield siting(study)
    built = " + ".join(f"loop at km {km:g}" for km in study.positions_km)
    yield from before_and_after(study.today, study.best, built)


def _row(position: Position, by_cycle: bool) -> list[Cell]:
    value = (
        None if position.value is None else Figure(float(position.value), amount(position.value))
    )
    figures = [minutes(position.cycle_s), minutes(position.bound_s)] if by_cycle else [value]
    return [Figure(position.km, f"{position.km:g}"), *figures, position.status]


def _headline(study: Siting) -> str:
    loops = counted(study.loops, "new loop")
    if study.status == "infeasible":
        return f"The least counts do not fit the period with {loops} anywhere (infeasible, proven)."
    if study.status == "unknown":
        return f"No timetable was found with {loops} (unknown)."
    if study.status == "optimal" and compare(study.best, study.today) == "tie":
        return (
            f"With {loops}, no position gains anything on {carries(study.today)} (optimal, proven)."
        )
    proof = "(optimal, proven)."
    if study.status != "optimal":
        proof = "(not proven" + (
            f": no positions give under {format_minutes(study.bound_s)})."
            if study.bound_s
            else ")."
        )
    where = ", ".join(f"{km:g}" for km in study.positions_km)
    return f"Put {loops} at km {where}. That gives {against_today(study.best, study.today)} {proof}"
