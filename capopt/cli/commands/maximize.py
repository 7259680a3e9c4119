import capopt
from capopt.cli import options as shared
from capopt.cli.arguments import names, split_models
from capopt.cli.delivery import check_outputs, deliver, exit_code, search_time_s
from capopt.cli.live import live_progress
from capopt.cli.roll_out import RollOut


def command(
    file: shared.File,
    grow: shared.Grow = None,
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
    """Fit the most trains, by value, into the period.

    -o also takes .lp and .mps, for the MIP model.
    """
    models, outputs = split_models(outputs, file)
    check_outputs(outputs, "maximize", file, roll_out=roll_out)
    instance = capopt.load(file)
    grown = names("--grow", grow, instance.counts)
    built = names("--build", build, [project.id for project in instance.projects])
    for path in models:
        capopt.export_model(instance, path, question="maximize", grow=grown, build=built)
    with live_progress(cycles=False) as on_progress:
        result = capopt.maximize(
            instance,
            grow=grown,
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
