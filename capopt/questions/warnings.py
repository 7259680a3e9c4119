"""Whatever is logged while a question is answered stays with the answer."""

import logging
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from capopt.results.answer import Answer


@contextmanager
def logged_warnings() -> Iterator[list[str]]:
    """Those of this thread. They are still logged: a filter, unlike a handler, silences none."""
    found: list[str] = []
    log, thread = logging.getLogger("capopt"), threading.get_ident()

    def note(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING and threading.get_ident() == thread:
            found.append(record.getMessage())
        return True

    log.addFilter(note)
    try:
        yield found
    finally:
        log.removeFilter(note)


def attach_warnings(answer: Answer, logged: Iterable[str]) -> None:
    """Each once, without the name of the answer's own file, and none that its notes hold."""
    instance = getattr(answer, "instance", None)
    own = f"{instance.source or instance.name}: " if instance else ""
    texts = dict.fromkeys([*answer.warnings, *(text.removeprefix(own) for text in logged)])
    notes = getattr(answer, "notes", ())
    object.__setattr__(answer, "warnings", tuple(text for text in texts if text not in notes))
