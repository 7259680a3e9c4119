"""What a search says about itself while it runs."""

from collections.abc import Callable
from typing import NamedTuple


class Progress(NamedTuple):
    """`best` and `bound` are cycles in seconds, or values where trains are maximized."""

    stage: str
    best: float | None
    bound: float | None
    elapsed_s: float


OnProgress = Callable[[Progress], None]
