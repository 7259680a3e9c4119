from pathlib import Path
from typing import Annotated

import typer

import capopt
from capopt.cli import options as shared
from capopt.cli.delivery import check_outputs, deliver, exit_code, search_time_s
from capopt.cli.live import live_progress


def command(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="An instance, or a method file.", show_default=False),
    ],
    compare: Annotated[
        bool, typer.Option("--compare", help="Add the greedy, optimal and worst timetables.")
    ] = False,
    time_limit: shared.TimeLimit = 60,
    workers: shared.Workers = None,
    seed: shared.Seed = 0,
    deterministic: shared.Deterministic = False,
    as_json: shared.Json = False,
    outputs: shared.Outputs = None,
) -> None:
    """Apply the published capacity methods to an instance, or work through a method file."""
    check_outputs(outputs, "estimate", file)
    with live_progress() as on_progress:
        answer = capopt.estimate(
            file,
            compare=compare,
            time_limit_s=search_time_s(time_limit, deterministic),
            workers=workers,
            seed=seed,
            deterministic=deterministic,
            on_progress=on_progress,
        )
    check_outputs(outputs, "estimate", *answer.data_files)
    deliver(answer, outputs, as_json, exit_code("computed", answer.interrupted))
