"""One breach of one rule."""

from dataclasses import dataclass

from capopt.railway.rulebook import from_each_rule


@dataclass(frozen=True)
class Conflict:
    """`rule` is 1 to 13, or 0 where the trains are not those that were asked for.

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
        """The rule in a word or two, such as "headway"."""
        named = (names[self.rule] for names in from_each_rule("", "NAMES") if self.rule in names)
        return str(next(named, "trains"))

    @property
    def place(self) -> str:
        """The point or the section, as text."""
        return " - ".join(self.points)
