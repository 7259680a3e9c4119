"""The arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

File = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="The instance: YAML, JSON or TSPLIB.", show_default=False),
]
TimeLimit = Annotated[
    float, typer.Option("--time-limit", metavar="SECONDS", help="Wall clock for the whole command.")
]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="Cores to search on.  [default: all]")
]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="Seed of the search.")]
Deterministic = Annotated[
    bool,
    typer.Option(
        "--deterministic", help="Limit work, not the clock: the same answer on every run."
    ),
]
Solver = Annotated[
    str,
    typer.Option(
        "--solver",
        metavar="NAME",
        help="auto, cpsat, mip, greedy, or mip:NAME for any solver that PuLP knows.",
    ),
]
Build = Annotated[
    list[str] | None,
    typer.Option("--build", metavar="A,B,...", help="Carry out these projects first."),
]
Grow = Annotated[
    list[str] | None,
    typer.Option("--grow", metavar="CLASS", help="Let this class grow without limit. Repeatable."),
]
Objective = Annotated[
    str,
    typer.Option(
        "--objective",
        metavar="cycle|trains",
        help="Rank by the shortest cycle, or by what maximize fits in the period.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "-o",
        "--output",
        metavar="PATH",
        help="Write .html, .svg, .png, .pdf, .csv, .xlsx or .json. Repeatable.",
    ),
]
