"""What an estimate says."""

from capopt.railway.estimate import Estimate, MethodRow
from capopt.report.view import Cell, Table, figure, minutes


def methods_table(estimate: Estimate) -> Table:
    columns = (
        "Method", "Kind", "Cycle, min", "Theoretical an hour", "Theoretical a day",
        "Practical an hour", "Practical a day",
    )  # fmt: skip
    note = (
        "Trains of the whole mix, both directions together. No timetable carries more than a "
        "bound; an estimate may lie on either side of the optimum."
    )
    return Table("Published methods", columns, [_cells(row) for row in estimate.methods], note)


def _cells(row: MethodRow) -> list[Cell]:
    return [
        row.name,
        row.status or row.kind,
        minutes(row.cycle_s),
        figure(row.trains_per_hour),
        figure(row.trains_per_day),
        figure(row.practical_per_hour),
        figure(row.practical_per_day),
    ]
