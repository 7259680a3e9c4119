"""One breach of one rule."""

from dataclasses import dataclass

_RULE_NAMES = (
    "trains", "running", "standing", "losses", "headway",
    "single track", "station tracks", "overtaking", "even spacing",
)  # fmt: skip


@dataclass(frozen=True)
class Conflict:
    """`rule` is 1 to 8, or 0 where the trains are not those that were asked for.

    `points` holds one point, the two ends of a section, or nothing. `time_s` is on the clock
    of the first train's own times.
    """

    rule: int
    trains: tuple[str, ...]
    points: tuple[str, ...]
    time_s: int | None
    message: str

    @property
    def rule_name(self) -> str:
        return _RULE_NAMES[self.rule]

    @property
    def place(self) -> str:
        return " - ".join(self.points)
