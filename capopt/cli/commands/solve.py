from typing import Annotated

import typer

import capopt
from capopt.cli import options as shared
from capopt.cli.arguments import duration_s, names, split_models
from capopt.cli.delivery import check_outputs, deliver, exit_code, search_time_s
from capopt.cli.live import live_progress
from capopt.cli.roll_out import RollOut


def command(
    file: shared.File,
    order: Annotated[
        str | None,
        typer.Option(metavar="A,B,...", help="Start these classes in this order; sets the counts."),
    ] = None,
    worst: Annotated[
        bool, typer.Option("--worst", help="Find the order that needs the longest cycle.")
    ] = False,
    cycle: Annotated[
        str | None, typer.Option(metavar="MINUTES", help="Does the mix fit exactly this cycle?")
    ] = None,
    build: shared.Build = None,
    solver: shared.Solver = "auto",
    time_limit: shared.TimeLimit = 60,
    workers: shared.Workers = None,
    seed: shared.Seed = 0,
    deterministic: shared.Deterministic = False,
    as_json: shared.Json = False,
    outputs: shared.Outputs = None,
    roll_out: RollOut = None,
) -> None:
    """Find the shortest repeating cycle, and prove it.

    -o also takes .lp and .mps, for the MIP model.
    """
    models, outputs = split_models(outputs, file)
    check_outputs(outputs, "solve", file, roll_out=roll_out)
    instance = capopt.load(file)
    start_order = names("--order", [] if order is None else [order], instance.counts)
    cycle_s = duration_s("--cycle", cycle)
    built = names("--build", build, [project.id for project in instance.projects])
    if models and worst:
        raise capopt.InputError("--worst has no MIP model to export. Leave one of them out.")
    for path in models:
        capopt.export_model(instance, path, order=start_order, cycle_s=cycle_s, build=built)
    with live_progress() as on_progress:
        result = capopt.solve(
            instance,
            order=start_order,
            worst=worst,
            cycle_s=cycle_s,
            build=built,
            solver=solver,
            time_limit_s=search_time_s(time_limit, deterministic),
            workers=workers,
            seed=seed,
            deterministic=deterministic,
            on_progress=on_progress,
        )
    deliver(
        result, outputs, as_json, exit_code(result.status, result.interrupted), roll_out=roll_out
    )
