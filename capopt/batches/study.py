"""The batch from start to end."""

import os
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from capopt.batches.cluster import cluster_pool
from capopt.batches.command import question_options
from capopt.batches.discovery import discover
from capopt.batches.gate import Tolerance, compare
from capopt.batches.pools import local_pool, share_cores
from capopt.batches.run import BatchRun
from capopt.batches.store import Store
from capopt.batches.task import Request, versions
from capopt.formats.atomic import write_atomically
from capopt.formats.batch.junit import junit_xml
from capopt.formats.batch.markdown import summary_markdown
from capopt.formats.batch.summary import read_baseline
from capopt.questions.public import public
from capopt.railway.errors import InputError
from capopt.results.batch import Batch, OnBatchProgress, SummaryRow
from capopt.solvers.budget import budgeted
from capopt.solvers.choice import solver_named

_MOST_JOBS = 10_000

AnyPath = str | os.PathLike[str]


@public
def batch(
    paths: AnyPath | Iterable[AnyPath],
    out: AnyPath,
    *,
    question: str = "solve",
    solver: str = "auto",
    grow: Sequence[str] = (),
    budget: Decimal | float | str | None = None,
    objective: str = "cycle",
    time_limit_s: float = 60,
    jobs: int | None = None,
    workers: int | None = None,
    seed: int = 0,
    deterministic: bool = False,
    baseline: AnyPath | None = None,
    tolerance_percent: float = 0,
    max_slowdown: float | None = None,
    junit: AnyPath | None = None,
    scheduler: str | None = None,
    on_progress: OnBatchProgress | None = None,
    **options: Any,
) -> Batch:
    """Answer `question` for each file in `paths`, and write the results and summaries to `out`.

    `options` are any further arguments of the question's own function, such as `cycle_s`.
    `time_limit_s` and `workers` are for each instance, and `jobs` instances run at once. A result
    that `out` already holds for the same input, options and versions is kept. A fault in one
    instance becomes its row; Ctrl-C returns what is finished, with `interrupted` set. Raises
    InputError for bad usage, a full disk or a lost scheduler.
    """
    began = time.monotonic()
    given = [Path(paths)] if isinstance(paths, str | os.PathLike) else [*map(Path, paths)]
    _check_search(time_limit_s, jobs, workers, seed, scheduler)
    options |= {"solver": solver, "grow": grow, "budget": budget}
    options |= {"objective": objective} if objective != "cycle" else {}
    options = question_options(question, options)
    options |= {"time_limit_s": float(time_limit_s), "seed": seed, "deterministic": deterministic}
    # A solver that is named may be installed on the cluster alone.
    solver_named(solver if scheduler is None else solver.partition(":")[0], deterministic)
    tolerance = Tolerance(tolerance_percent, max_slowdown)
    store = Store(Path(out), question)
    expected = _expected(baseline, question, tolerance, store)
    found = discover(given, store.results, question)
    inputs = [*found.instances.values(), *([os.fspath(baseline)] if baseline else [])]
    store.prepare(inputs, None if junit is None else Path(junit))

    run = BatchRun(found.instances, Request(question, options, versions()), store, on_progress)
    interrupted = _carry_out(run, jobs, 1 if deterministic else workers, scheduler)
    answer = Batch(
        asked=question,
        out=str(store.out),
        findings=compare(run.rows.values(), expected, tolerance),
        baseline=None if baseline is None else os.fspath(baseline),
        skipped=found.skipped,
        elapsed_s=time.monotonic() - began,
        interrupted=interrupted,
    )
    write_atomically(store.markdown, summary_markdown(answer))
    if junit is not None:
        write_atomically(Path(junit), junit_xml(answer))
    return answer


def _check_search(
    time_limit_s: float, jobs: int | None, workers: int | None, seed: int, scheduler: str | None
) -> None:
    """Refuse once what every instance would refuse."""
    with budgeted(time_limit_s, workers, seed):
        pass
    if jobs is not None and not 1 <= jobs <= _MOST_JOBS:
        raise InputError(f"--jobs is {jobs}. Give a number from 1 to {_MOST_JOBS:,}.")
    if scheduler is not None and not scheduler.strip():
        raise InputError("--scheduler is empty. Give an address, such as tcp://HOST:8786.")


def _expected(
    baseline: AnyPath | None, question: str, tolerance: Tolerance, store: Store
) -> list[SummaryRow] | None:
    if baseline is None:
        if tolerance != Tolerance():
            raise InputError("--tolerance and --max-slowdown need a --baseline. Give one.")
        return None
    rows = read_baseline(Path(baseline), question)
    if store.summary.exists() and store.summary.samefile(baseline):
        message = "this batch would write over its own baseline. Copy it, and name the copy."
        raise InputError(message, os.fspath(baseline))
    if tolerance.max_slowdown and all(row.elapsed_s is None for row in rows):
        message = "--max-slowdown needs the column elapsed_s. Use a whole summary.csv."
        raise InputError(message, os.fspath(baseline))
    return rows


def _carry_out(run: BatchRun, jobs: int | None, workers: int | None, scheduler: str | None) -> bool:
    """Says whether it was interrupted. However it ends, the summary tells how far it got."""
    try:
        run.resume()
        if tasks := len(run.pending):
            if scheduler is None:
                jobs, workers = share_cores(tasks, jobs, workers)
                opening = local_pool(jobs)
            else:
                opening = cluster_pool(scheduler.strip(), jobs)
            run.request = replace(run.request, workers=workers or 1)
            with opening as pool:
                run.finish(pool)
    except KeyboardInterrupt:
        return True
    finally:
        run.summarise()
    return False
