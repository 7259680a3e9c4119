"""A view on the terminal."""

import re

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text as RichText

from capopt.report.view import Figure, Table, View, cell_text

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_PIPE_WIDTH = 120


def show(view: View) -> None:
    console = Console(highlight=False)
    if not console.is_terminal:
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


def printable(text: str) -> str:
    """Users' text with nothing in it that a terminal would obey."""
    return _CONTROL.sub("?", text)


def _text(text: str, style: str = "") -> RichText:
    return RichText(printable(text), style=style)


def _show_table(console: Console, table: Table) -> None:
    shown = table.rows[: table.screen_rows]
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, heading in enumerate(table.columns):
        numeric = any(isinstance(row[place], int | Figure) for row in shown)
        grid.add_column(_text(heading), justify="right" if numeric else "left", overflow="fold")
    for row in shown:
        grid.add_row(*(_text(cell_text(cell)) for cell in row))
    console.print(grid)
    if left_out := len(table.rows) - len(shown):
        console.print(_text(f"... and {left_out:,} more; -o report.html has them all."))
    if table.note:
        console.print(_text(table.note, "dim"))
