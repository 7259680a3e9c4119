"""A line of live progress on standard error, where that is a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from capopt.railway.durations import format_minutes
from capopt.railway.progress import OnProgress, Progress


@contextmanager
def live_progress(*, cycles: bool = True) -> Iterator[OnProgress | None]:
    """Yields the callback for a study. Without `cycles` its figures are plain values."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    started = time.monotonic()
    latest = [Progress("starting", None, None, 0)]

    def render() -> Text:
        stage, best, bound, _ = latest[-1]
        parts = [f"{time.monotonic() - started:.0f} s", stage]
        for name, number in (("best", best), ("bound", bound)):
            if number is not None:
                parts.append(f"{name} {format_minutes(number) if cycles else f'{number:g}'}")
        return Text("  ".join([*parts, "(Ctrl-C keeps the best so far)"]))

    def update(progress: Progress) -> None:
        latest[-1] = progress

    with Live(get_renderable=render, console=Console(stderr=True), transient=True):
        yield update
