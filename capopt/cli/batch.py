"""What the batch command needs beyond the others: progress by instance, and a folder of outputs."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import capopt
from capopt.questions.options import Question
from capopt.railway.errors import InputError
from capopt.report.outputs import check_output
from capopt.report.view import printable
from capopt.results.batch import Batch, BatchProgress, OnBatchProgress


def answer_batch(
    _: Question, paths: list[Path], given: dict[str, Any], outputs: list[Path]
) -> Batch:
    if outputs:
        _check_outputs(outputs, paths, given["out"], given["question"], given.get("baseline"))
    with _progress() as on_progress:
        return capopt.batch(paths, on_progress=on_progress, **given)


def _check_outputs(
    outputs: Sequence[Path], paths: Sequence[Path], out: Path, question: str, baseline: Path | None
) -> None:
    """A report may go into the batch's own folder, which need not exist yet."""
    from capopt.batches.discovery import discover
    from capopt.batches.store import Store

    store = Store(out, question)
    inputs = discover(paths, store.results, question).instances.values()
    for path in outputs:
        if path.resolve() in (store.summary.resolve(), store.markdown.resolve()):
            raise InputError("the summary goes here. Give -o another name.", str(path))
        if path.resolve().parent == out.resolve():
            with suppress(OSError):
                out.mkdir(parents=True, exist_ok=True)
        check_output(path, "batch", [*inputs, *filter(None, [baseline])])


@contextmanager
def _progress() -> Iterator[OnBatchProgress]:
    """A bar on a terminal. Elsewhere one line for each instance solved, which suits a log."""
    if not sys.stderr.isatty():
        yield _print_line
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}"),
        console=Console(stderr=True),
        transient=True,
    )
    task = bar.add_task("(Ctrl-C keeps what is finished)", total=None)
    statuses: Counter[str] = Counter()

    def update(step: BatchProgress) -> None:
        statuses[step.row.status] += 1
        tally = ", ".join(f"{count:,} {status}" for status, count in statuses.items())
        bar.update(task, completed=step.done, total=step.total, description=tally)
        if step.row.failed:
            _print_line(step)

    with bar:
        yield update


def _print_line(step: BatchProgress) -> None:
    row = step.row
    if not row.reused:
        line = f"[{step.done}/{step.total}] {row.instance}: {row.status}"
        # A log that nobody reads any more must not end the batch.
        with suppress(OSError):
            print(printable(line), file=sys.stderr, flush=True)
