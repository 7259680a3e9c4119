from typing import Annotated

import typer

import capopt
from capopt.cli import options as shared
from capopt.cli.arguments import names
from capopt.cli.delivery import check_outputs, deliver, exit_code, search_time_s
from capopt.cli.live import live_progress
from capopt.cli.roll_out import RollOut


def command(
    file: shared.File,
    budget: Annotated[
        str | None, typer.Option(metavar="COST", help="Find the best set for at most this cost.")
    ] = None,
    objective: shared.Objective = "cycle",
    grow: shared.Grow = None,
    sensitivity: Annotated[
        bool,
        typer.Option("--sensitivity", help="Test the best set against other mixes and headways."),
    ] = False,
    time_limit: shared.TimeLimit = 60,
    workers: shared.Workers = None,
    seed: shared.Seed = 0,
    deterministic: shared.Deterministic = False,
    as_json: shared.Json = False,
    outputs: shared.Outputs = None,
    roll_out: RollOut = None,
) -> None:
    """Rank the file's projects by what they gain for their cost."""
    check_outputs(outputs, "invest", file, roll_out=roll_out)
    instance = capopt.load(file)
    with live_progress() as on_progress:
        study = capopt.invest(
            instance,
            budget=budget,
            objective=objective,
            grow=names("--grow", grow, instance.counts),
            sensitivity=sensitivity,
            time_limit_s=search_time_s(time_limit, deterministic),
            workers=workers,
            seed=seed,
            deterministic=deterministic,
            on_progress=on_progress,
        )
    deliver(study, outputs, as_json, exit_code(study.status, study.interrupted), roll_out=roll_out)
