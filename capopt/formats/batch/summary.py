"""Writing a batch's summary.csv. `baseline` reads it back."""

import csv
import io
from collections.abc import Iterable

from capopt.formats.files.csv_text import protect
from capopt.results.batch import SummaryRow

COLUMNS = (
    "instance", "status", "cycle_s", "bound_s", "question", "value", "value_bound",
    "cost", "elapsed_s", "result", "message",
)  # fmt: skip


def summary_csv(rows: Iterable[SummaryRow]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    writer.writerows([_cell(getattr(row, column)) for column in COLUMNS] for row in rows)
    return text.getvalue()


def _cell(value: str | float | None) -> str:
    if value is None:
        return ""
    return protect(value) if isinstance(value, str) else f"{value:.15g}"
