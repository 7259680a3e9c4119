"""Progress on standard error: a live line on a terminal, and plain lines in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from capopt.questions.options import Question
from capopt.railway.durations import format_minutes
from capopt.railway.progress import OnProgress, Progress
from capopt.report.view import printable

_LOG_EVERY_S = 5


def say(line: str) -> None:
    """A log that nobody reads any more must not end the work."""
    with suppress(OSError):
        print(printable(line), file=sys.stderr, flush=True)


@contextmanager
def live_line(tail: str) -> Iterator[Callable[[str], None]]:
    """For a terminal. Yields the function that changes what stands between the time and `tail`."""
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    started, latest = time.monotonic(), {"text": "starting"}

    def render() -> Text:
        return Text(f"{time.monotonic() - started:.0f} s  {printable(latest['text'])}  {tail}")

    with Live(get_renderable=render, console=Console(stderr=True), transient=True):
        yield lambda text: latest.update(text=text)


@contextmanager
def live_progress(question: Question) -> Iterator[OnProgress | None]:
    """Yields the callback for a study. A log hears only of work that has no time limit."""
    logged = time.monotonic()

    def text(progress: Progress) -> str:
        parts = [progress.stage]
        for name, number in (("best", progress.best), ("bound", progress.bound)):
            if number is not None:
                figure = format_minutes(number) if question.seeks_cycle else f"{number:g}"
                parts.append(f"{name} {figure}")
        return "  ".join(parts)

    def log(progress: Progress) -> None:
        nonlocal logged
        if time.monotonic() >= logged + _LOG_EVERY_S:
            logged = time.monotonic()
            say(text(progress))

    if not sys.stderr.isatty():
        yield None if question.searches else log
        return
    with live_line("(Ctrl-C keeps the best so far)" * question.searches) as show:
        yield lambda progress: show(text(progress))
