"""What an import made and assumed, or what a timetable holds."""

from collections.abc import Sequence
from pathlib import Path

from capopt.railway.durations import format_minutes
from capopt.railway.errors import listing
from capopt.report.view import Block, Cell, Table, Text, View, minutes
from capopt.results.imported import Contents, Imported


def view(answer: Imported | Contents) -> View:
    shown = _imported(answer) if isinstance(answer, Imported) else _contents(answer)
    notes = [Text("Notes", answer.notes)] if answer.notes else []
    return View(shown.title, shown.headline, [*shown.blocks, *notes])


def _imported(imported: Imported) -> View:
    instance, points = imported.instance, imported.points
    through = [each for each in instance.classes if len(each.route) == len(points)]
    headline = (
        f"Trains: {instance.train_count:,} in {format_minutes(instance.period_s)}. "
        f"Classes: {len(instance.classes):,}. "
    )
    if through:
        journeys_s = [each.journey_s for each in through]
        times = dict.fromkeys(format_minutes(end(journeys_s)) for end in (min, max))
        count = sum(each.count for each in through)
        headline += f"The whole way: {count:,}, in {' to '.join(times)}. "
    if imported.written:
        headline += f"Written to {listing(imported.written)}."
    else:
        headline += "No file was written; -o names one."
    rows = [
        [
            each.id,
            each.count,
            points[each.route[0]],
            points[each.route[-1]],
            sum(dwell_s is not None for dwell_s in each.dwell_s),
            minutes(each.journey_s),
        ]
        for each in instance.classes
    ]
    columns = ("Class", "Trains", "From", "To", "Stops", "Journey (min)")
    blocks: list[Block] = [
        Text(f"Points ({len(points)})", [", ".join(points)]),
        Table("Classes", columns, rows, screen_rows=len(rows)),
        Text(
            "Assumed, as the timetable does not say. Check these in the file",
            [f"{key}: {text}" for key, text in imported.assumptions],
        ),
    ]
    return View(instance.name, headline.strip(), blocks)


def _contents(contents: Contents) -> View:
    routes: list[list[Cell]] = [
        [*route[:4], "bus" if route.is_bus else ""] for route in contents.routes
    ]
    tables: tuple[tuple[str, Sequence[str], Sequence[Sequence[Cell]]], ...] = (
        ("Blocks", ("Sheet", "Block", "Cells", "From", "To", "Trains"), contents.blocks),
        ("Routes", ("Route", "From", "To", "Trains", ""), routes),
        ("Stops", ("Id", "Name", "Trains"), contents.stops),
    )
    blocks = [
        Table(title, columns, rows, screen_rows=len(rows))
        for title, columns, rows in tables
        if rows
    ]
    where = f' on the sheet "{contents.sheet}"' if contents.sheet else ""
    when = f" on {contents.day:%A} {contents.day}" if contents.day else ""
    headline = (
        f"{len(contents.stops):,} stops have trains{where}{when}. Name two as --from and --to."
    )
    return View(Path(contents.source).name, headline, blocks)
