"""The option of the commands whose answer has a timetable."""

from typing import Annotated

import typer

RollOut = Annotated[
    tuple[str, str] | None,
    typer.Option(
        "--roll-out",
        metavar="HH:MM HH:MM",
        help="Repeat the cycle over this span of the day, in .csv, .xlsx and .html.",
    ),
]
