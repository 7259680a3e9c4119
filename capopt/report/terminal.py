"""A view on the terminal."""

import os
from collections.abc import Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text as RichText

from capopt.report.view import Figure, Table, View, cell_text, printable

_PIPE_WIDTH = 120


def show(view: View) -> None:
    console = Console(highlight=False)
    if not console.is_terminal and "COLUMNS" not in os.environ:
        console.width = max(console.width, _PIPE_WIDTH)
    console.print(_text(view.title, "bold"))
    console.print(_text(view.headline), soft_wrap=not console.is_terminal)
    for block in view.blocks:
        console.print()
        if block.title:
            console.print(_text(block.title, "bold"))
        if isinstance(block, Table):
            _show_table(console, block)
        else:
            for paragraph in block.paragraphs:
                console.print(_text(paragraph))


def _text(text: str, style: str = "") -> RichText:
    return RichText(printable(text), style=style)


def _widths(cells: list[list[str]], headings: Sequence[str], room: int) -> list[int] | None:
    """Column widths at which no word breaks, or None if there are none. Headings wrap first."""
    columns = [[row[place] for row in cells] for place in range(len(headings))]
    widths = [
        max((cell_len(word) for text in (heading, *column) for word in text.split()), default=1)
        for heading, column in zip(headings, columns, strict=True)
    ]
    if sum(widths) > room:
        return None
    for texts in (columns, [[heading] for heading in headings]):
        wanted = [max(map(cell_len, each), default=0) for each in texts]
        while sum(widths) < room and (short := [n for n, w in enumerate(widths) if w < wanted[n]]):
            widths[min(short, key=widths.__getitem__)] += 1
    return widths


def _grid(table: Table, cells: list[list[str]], room: int) -> RichTable | None:
    """None if the columns do not fit, even one space apart."""
    for gap in (2, 1):
        if widths := _widths(cells, table.columns, room - gap * (len(table.columns) - 1)):
            break
    else:
        return None
    grid = RichTable(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, gap - 1, 0, 0)
    )
    for place, heading in enumerate(table.columns):
        numeric = any(isinstance(row[place], int | Figure) for row in table.rows[: len(cells)])
        grid.add_column(_text(heading), justify="right" if numeric else "left", width=widths[place])
    for row in cells:
        grid.add_row(*map(_text, row))
    return grid


def _list_item(headings: Sequence[str], row: Sequence[str]) -> str:
    pairs = zip(headings, row, strict=True)
    return "- " + "; ".join(f"{name}: {text}" for name, text in pairs if text != "-")


def _show_table(console: Console, table: Table) -> None:
    shown = table.rows[: table.screen_rows]
    cells = [[printable(cell_text(cell)) for cell in row] for row in shown]
    if (grid := _grid(table, cells, console.width)) is not None:
        console.print(grid)
    else:
        for row in cells:
            console.print(_text(_list_item(table.columns, row)))
    if left_out := len(table.rows) - len(shown):
        console.print(_text(f"... and {left_out:,} more; -o report.html has them all."))
    if table.note:
        console.print(_text(table.note, "dim"))
