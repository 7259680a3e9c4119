"""A batch as one table, with the regressions first."""

from dataclasses import replace
from pathlib import Path

from capopt.railway.errors import listing
from capopt.report.view import Cell, Figure, Table, Text, View, figure, minutes, table_of
from capopt.results.batch import Batch, GateCheck, SummaryRow

_NOTES = {
    "estimate": "Value is practical trains a day by UIC 405, or a method file's chief result.",
    "compress": "Value is the consumption of the worst section: above 1 is too full.",
}


def view(batch: Batch) -> View:
    return View(f"Batch: {batch.asked}", batch.headline, [_table(batch), _files(batch)])


def _number(value: float | None) -> Figure | None:
    return None if value is None else Figure(value, f"{value:,.4f}".rstrip("0").rstrip("."))


def _cycle(row: SummaryRow) -> Cell:
    """Where trains are counted, the cycle is only the period that was filled."""
    return minutes(row.cycle_s) if row.value is None and row.question != "maximize" else None


def _columns(finding: GateCheck, gated: bool) -> dict[str, Cell]:
    row = finding.row or SummaryRow(finding.instance, "pending")
    return {
        "Instance": finding.instance,
        "Gate": finding.verdict if gated else None,
        "Status": row.status if finding.row else None,
        "Cycle (min)": _cycle(row),
        "Bound (min)": minutes(row.bound_s),
        "Sought": row.measure or None,
        "Value": _number(row.value),
        "±": _number(row.value_ci),
        "Value bound": _number(row.value_bound),
        "Cost": _number(row.cost),
        "Time (s)": figure(row.elapsed_s, 2),
        "Why": finding.message or None,
    }


def _table(batch: Batch) -> Table:
    rows = [_columns(finding, batch.baseline is not None) for finding in batch.gravest_first]
    table = table_of("Instances", rows, _NOTES.get(batch.asked, ""))
    return replace(table, screen_rows=max(table.screen_rows, len(batch.failures)))


def _files(batch: Batch) -> Text:
    paragraphs = [f"The summary is {Path(batch.out, 'summary.csv')}; it names each result."]
    if batch.baseline is not None:
        paragraphs.append(f"The baseline is {batch.baseline}.")
    if reused := sum(row.reused for row in batch.rows):
        paragraphs.append(f"Results kept from an earlier run: {reused:,}.")
    if batch.skipped:
        paragraphs.append(f"Skipped, as not instances: {listing(batch.skipped)}.")
    return Text("Files", paragraphs)
