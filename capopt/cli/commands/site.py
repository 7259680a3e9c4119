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
    loops: Annotated[int, typer.Option(metavar="N", help="How many new loops to place.")],
    step: Annotated[
        float | None,
        typer.Option(
            metavar="KM", help="Between positions.  [default: a fortieth of the line or so]"
        ),
    ] = None,
    objective: shared.Objective = "cycle",
    grow: shared.Grow = None,
    time_limit: shared.TimeLimit = 60,
    workers: shared.Workers = None,
    seed: shared.Seed = 0,
    deterministic: shared.Deterministic = False,
    as_json: shared.Json = False,
    outputs: shared.Outputs = None,
    roll_out: RollOut = None,
) -> None:
    """Choose where on the line new loops go."""
    check_outputs(outputs, "site", file, roll_out=roll_out)
    instance = capopt.load(file)
    with live_progress() as on_progress:
        study = capopt.site(
            instance,
            loops=loops,
            step_km=step,
            objective=objective,
            grow=names("--grow", grow, instance.counts),
            time_limit_s=search_time_s(time_limit, deterministic),
            workers=workers,
            seed=seed,
            deterministic=deterministic,
            on_progress=on_progress,
        )
    deliver(study, outputs, as_json, exit_code(study.status, study.interrupted), roll_out=roll_out)
