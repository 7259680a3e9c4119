"""Progress on standard error: a live line on a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from capopt.questions.options import Question
from capopt.railway.durations import format_minutes
from capopt.railway.progress import OnProgress, Progress
from capopt.report.view import printable

_LOG_EVERY_S = 5


@contextmanager
def live_progress(question: Question) -> Iterator[OnProgress | None]:
    """Yields the callback for a study. A log hears only of work that has no time limit."""
    started = logged = time.monotonic()
    cycles, latest = question.seeks_cycle, [Progress("starting", None, None, 0)]

    def log(progress: Progress) -> None:
        nonlocal logged
        if time.monotonic() >= logged + _LOG_EVERY_S:
            logged = time.monotonic()
            with suppress(OSError):
                print(printable(progress.stage), file=sys.stderr, flush=True)

    if not sys.stderr.isatty():
        yield None if question.searches else log
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    def render() -> Text:
        stage, best, bound, _ = latest[-1]
        parts = [f"{time.monotonic() - started:.0f} s", printable(stage)]
        for name, number in (("best", best), ("bound", bound)):
            if number is not None:
                parts.append(f"{name} {format_minutes(number) if cycles else f'{number:g}'}")
        return Text("  ".join(parts + ["(Ctrl-C keeps the best so far)"] * question.searches))

    def update(progress: Progress) -> None:
        latest[-1] = progress

    with Live(get_renderable=render, console=Console(stderr=True), transient=True):
        yield update
