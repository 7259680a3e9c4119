"""The one error that a user can mend, and the wording that goes with it."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input or usage. The message names the thing, the cause and the remedy."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message, file, line)
        self.message = message
        self.file = file
        self.line = line

    def __str__(self) -> str:
        if self.file is None:
            return self.message
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.message}"


def suggestion(typed: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of `known`, or else lists them."""
    names = list(known)
    folded = {name.casefold(): name for name in names}
    near = difflib.get_close_matches(typed.strip().casefold(), folded, n=1, cutoff=0.6)
    if near:
        return f'Did you mean "{folded[near[0]]}"?'
    if not names:
        return "There are none."
    return f"Choose from: {listing(names, 20)}."


def listing(names: Iterable[str], most: int = 8, last: str = "") -> str:
    """Names with commas between them, or a word before the `last`; cut short after `most`."""
    items = list(names)
    if last and 1 < len(items) <= most:
        return f"{', '.join(items[:-1])} {last} {items[-1]}"
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most} more"
