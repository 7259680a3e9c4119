from pathlib import Path
from typing import Annotated

import typer

import capopt
from capopt.cli import options as shared
from capopt.cli.batch_support import batch_progress, check_batch_outputs
from capopt.cli.delivery import INTERRUPTED, NO, deliver


def command(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH...", help="Instance files, and folders of them.", readable=False
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the results and summary.csv go.")],
    question: Annotated[
        str, typer.Option(metavar="NAME", help="solve, maximize, invest, estimate or compress.")
    ] = "solve",
    solver: shared.Solver = "auto",
    grow: shared.Grow = None,
    budget: Annotated[
        str | None, typer.Option(metavar="COST", help="Most that invest may spend.")
    ] = None,
    objective: shared.Objective = "cycle",
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Wall clock for each instance.")
    ] = 60,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Instances at once.  [default: one a core]")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Cores for each.  [default: cores / jobs]")
    ] = None,
    seed: shared.Seed = 0,
    deterministic: shared.Deterministic = False,
    baseline: Annotated[
        Path | None,
        typer.Option(metavar="SUMMARY.csv", help="Fail if an answer is worse than it was here."),
    ] = None,
    tolerance: Annotated[
        float, typer.Option(metavar="PERCENT", help="How much worse an unproven answer may be.")
    ] = 0,
    max_slowdown: Annotated[
        float | None,
        typer.Option(metavar="FACTOR", help="Also fail on a run this many times slower."),
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    as_json: shared.Json = False,
    outputs: shared.Outputs = None,
) -> None:
    """Solve many instances in parallel, and compare them with a baseline.

    The same command, run again, goes on where it stopped and solves only what changed.
    """
    check_batch_outputs(outputs, paths, out, question, baseline)
    with batch_progress() as on_progress:
        answer = capopt.batch(
            paths,
            out,
            question=question,
            solver=solver,
            grow=grow or (),
            budget=budget,
            objective=objective,
            time_limit_s=time_limit,
            jobs=jobs,
            workers=workers,
            seed=seed,
            deterministic=deterministic,
            baseline=baseline,
            tolerance_percent=tolerance,
            max_slowdown=max_slowdown,
            junit=junit,
            scheduler=scheduler,
            on_progress=on_progress,
        )
    code = INTERRUPTED if answer.interrupted else 0 if answer.passed else NO
    deliver(answer, outputs, as_json, code)
