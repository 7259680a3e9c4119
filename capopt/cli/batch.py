"""What the batch command needs beyond the others: progress by instance, and a folder of outputs."""

import sys
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

import capopt
from capopt.cli.live import live_line, say
from capopt.questions.options import Question
from capopt.report.outputs import check_output
from capopt.results.batch import Batch, BatchProgress


def answer_batch(
    _: Question, paths: list[Path], given: dict[str, Any], outputs: list[Path]
) -> Batch:
    """A terminal shows a tally and the failures; a log gets a line for each instance solved."""
    if outputs:
        _check_outputs(outputs, paths, given["out"], given["question"], given.get("baseline"))
    statuses: Counter[str] = Counter()

    def on_progress(step: BatchProgress) -> None:
        row, place = step.row, f"[{step.done}/{step.total}]"
        statuses[row.status] += 1
        if show:
            show(f"{place} " + ", ".join(f"{n:,} {status}" for status, n in statuses.items()))
        if not row.reused and (row.failed or not show):
            say(f"{place} {row.instance}: {row.status}")

    live = live_line("(Ctrl-C keeps what is finished)") if sys.stderr.isatty() else nullcontext()
    with live as show:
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
        store.refuse_summary(path, "-o")
        if path.resolve().parent == out.resolve():
            with suppress(OSError):
                out.mkdir(parents=True, exist_ok=True)
        check_output(path, "batch", [*inputs, *filter(None, [baseline])])
