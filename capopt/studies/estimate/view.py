"""What an estimate says."""

from collections.abc import Iterator

from capopt.railway.durations import format_minutes
from capopt.report.charts.canvas import Picture
from capopt.report.charts.capacity_profile import capacity_profile
from capopt.report.charts.methods import method_findings, methods
from capopt.report.view import Block, Cell, Figure, Table, Text, View, figure, minutes
from capopt.results.estimate import Estimate, Listing, MethodRow

_ALL_ROWS = 200
# Not "optimal", which would read oddly beside the worst order.
_PROOF = {
    "optimal": "proven",
    "feasible": "unproven",
    "infeasible": "infeasible",
    "unknown": "none found",
}


def view(estimate: Estimate) -> View:
    if estimate.instance is None:
        return _method_file_view(estimate)
    blocks: list[Block] = [methods_table(estimate), _inputs_table(estimate)] * bool(
        estimate.methods
    )
    if estimate.sections:
        blocks.append(_sections_table(estimate))
    lacking = [(each.name, each.lacks) for each in estimate.inapplicable]
    blocks.append(Table("Not applied", ("Method", "It lacks"), lacking))
    return View(estimate.name, _headline(estimate), blocks)


def pictures(estimate: Estimate) -> Iterator[Picture | None]:
    yield capacity_profile(estimate) if estimate.sections else None
    yield methods(estimate) or method_findings(estimate)


def methods_table(estimate: Estimate) -> Table:
    columns = (
        "Method", "Kind", "Cycle, min", "Theoretical an hour", "Theoretical a day",
        "Practical an hour", "Practical a day",
    )  # fmt: skip
    note = (
        "Trains of the whole mix, both directions together. No timetable carries more than a "
        "bound; an estimate may lie on either side of the optimum."
    )
    rows = [_cells(row) for row in estimate.methods]
    return Table("Published methods", columns, rows, " ".join([note, *estimate.notes]))


def _cells(row: MethodRow) -> list[Cell]:
    return [
        row.name,
        row.kind if row.status is None else _PROOF[row.status],
        minutes(row.cycle_s),
        figure(row.trains_per_hour),
        figure(row.trains_per_day),
        figure(row.practical_per_hour),
        figure(row.practical_per_day),
    ]


def _headline(estimate: Estimate) -> str:
    sentences = []
    if estimate.headline is not None:
        sentences.append(f"UIC 405 estimates a practical {estimate.headline:,.0f} trains a day.")
    if len(estimate.sections) > 1 and estimate.weakest:
        sentences.append(f"The weakest section is {estimate.weakest.name}.")
    if bounds_s := [row.cycle_s for row in estimate.methods if row.kind == "bound" and row.cycle_s]:
        sentences.append(f"No cycle can be shorter than {format_minutes(max(bounds_s))}.")
    if best := estimate.row("optimal"):
        sentences.append(_solver_sentence(best))
    if estimate.interrupted:
        sentences.append("The comparison was interrupted.")
    return " ".join(sentences) or "No method applies."


def _solver_sentence(best: MethodRow) -> str:
    if best.cycle_s is None:
        proven = best.status == "infeasible"
        return "No timetable exists." if proven else "The solver found no timetable in time."
    proof = "proven optimal" if best.status == "optimal" else "not proven optimal"
    return f"The solver's best is {format_minutes(best.cycle_s)}, {proof}."


def _inputs_table(estimate: Estimate) -> Table:
    rows = [
        (row.name, row.weakest, "; ".join(row.taken), "; ".join(row.assumed) or None)
        for row in estimate.methods
    ]
    return Table("Inputs", ("Method", "Set by", "Taken from the line", "Assumed"), rows)


def _sections_table(estimate: Estimate) -> Table:
    weakest = estimate.weakest
    part_routes = any(each.line_per_day != each.trains_per_day for each in estimate.sections)
    columns = ["Section", "Mean headway, min", "Trains a day"]
    columns += ["Allows the whole line"] * part_routes + ["Weakest"]
    rows = [
        [each.name, minutes(each.mean_headway_s), figure(each.trains_per_day)]
        + [figure(each.line_per_day)] * part_routes
        + ["weakest" if each is weakest else ""]
        for each in estimate.sections
    ]
    note = "A section ends where trains can wait, pass or cross, or where some join or leave."
    title = "Practical capacity of each section, by UIC 405"
    return Table(title, columns, rows, note if estimate.instance else "")


def _method_file_view(estimate: Estimate) -> View:
    chief = estimate.findings[0]
    results = [(each.name, _number(each.value), each.unit) for each in estimate.findings]
    steps = [
        (each.name, each.formula, _number(each.value, 4), each.unit) for each in estimate.working
    ]
    blocks: list[Block] = []
    if len(results) > 1:
        blocks.append(Table("Results", ("Result", "Value", "Unit"), results))
    if estimate.sections:
        blocks.append(_sections_table(estimate))
    blocks += map(_listing_table, estimate.listings)
    blocks.append(Table("Working", ("Step", "Calculation", "Value", "Unit"), steps, "", _ALL_ROWS))
    if estimate.notes:
        blocks.append(Text("", estimate.notes))
    unit = chief.unit if chief.unit == "%" else f" {chief.unit}"
    return View(estimate.name, f"{chief.name}: {_number(chief.value).text}{unit}.", blocks)


def _listing_table(listing: Listing) -> Table:
    whole = [
        all(isinstance(cell, int | float) and cell == int(cell) for cell in column)
        for column in zip(*listing.rows, strict=True)
    ]
    rows = [
        [
            figure(cell, 0 if is_whole else 2) if isinstance(cell, int | float) else cell
            for cell, is_whole in zip(row, whole, strict=True)
        ]
        for row in listing.rows
    ]
    return Table(listing.title, listing.columns, rows)


def _number(value: float, decimals: int = 2) -> Figure:
    return Figure(value, f"{value:,.{decimals}f}".rstrip("0").rstrip("."))
