"""A batch as one table, with the regressions first."""

from collections.abc import Callable
from pathlib import Path

from capopt.railway.batch import Batch, Finding, Row
from capopt.railway.errors import listing
from capopt.report.view import Cell, Figure, Table, Text, View, figure, minutes

_SCREEN_ROWS = 40


def view(batch: Batch) -> View:
    return View(f"Batch: {batch.asked}", batch.headline, [_table(batch), _files(batch)])


def _number(value: float | None) -> Figure | None:
    return None if value is None else Figure(value, f"{value:,.4f}".rstrip("0").rstrip("."))


def _cycle(row: Row) -> Cell:
    """Where trains are counted, the cycle is only the period that was filled."""
    return minutes(row.cycle_s) if row.value is None else None


def _columns(finding: Finding, gated: bool) -> dict[str, Cell]:
    def of(row: Row | None, cell: Callable[[Row], Cell]) -> Cell:
        return None if row is None else cell(row)

    now, before = finding.row, finding.baseline
    return {
        "Instance": finding.instance,
        "Gate": finding.verdict if gated else None,
        "Status": of(now, lambda row: row.status),
        "Cycle (min)": of(now, _cycle),
        "Bound (min)": of(now, lambda row: minutes(row.bound_s)),
        "Baseline (min)": of(before, _cycle),
        "Value": of(now, lambda row: _number(row.value)),
        "Value bound": of(now, lambda row: _number(row.value_bound)),
        "Baseline value": of(before, lambda row: _number(row.value)),
        "Cost": of(now, lambda row: _number(row.cost)),
        "Time (s)": of(now, lambda row: figure(row.elapsed_s, 2)),
        "Why": finding.message or None,
    }


def _table(batch: Batch) -> Table:
    rows = [_columns(finding, batch.baseline is not None) for finding in batch.gravest_first]
    headings = next(iter(rows), {})
    used = [heading for heading in headings if any(row[heading] is not None for row in rows)]
    return Table(
        "Instances",
        used,
        [[row[heading] for heading in used] for row in rows],
        screen_rows=max(_SCREEN_ROWS, len(batch.failures)),
    )


def _files(batch: Batch) -> Text:
    paragraphs = [f"The summary is {Path(batch.out, 'summary.csv')}; it names each result."]
    if batch.baseline is not None:
        paragraphs.append(f"The baseline is {batch.baseline}.")
    if reused := sum(row.reused for row in batch.rows):
        paragraphs.append(f"Results kept from an earlier run: {reused:,}.")
    if batch.skipped:
        paragraphs.append(f"Skipped, as not instances: {listing(batch.skipped)}.")
    return Text("Files", paragraphs)
