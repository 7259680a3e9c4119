"""A class of trains that all run alike."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Delay:
    """The chance of a late start, and the mean of its exponential length."""

    chance: float
    mean_s: int


@dataclass(frozen=True)
class TrainClass:
    """Trains with one route, one set of running times and one stopping pattern.

    `route` holds places in `Line.points`, in running order, and is empty in a gap table.
    `run_s` has one time for each section of the route, and `dwell_s` one entry for each of its
    points, None where the train has no planned stop. `max_count` None means unlimited, and is
    never below `count`. `between_s` ends no sooner than it begins, so it may run past the
    period's end. `recovery` is a percentage, and so is `max_slowing`, if `max_run_s` came from one.
    """

    id: str
    count: int = 1
    route: tuple[int, ...] = ()
    run_s: tuple[int, ...] = ()
    dwell_s: tuple[int | None, ...] = ()
    max_wait_s: int = 0
    brake_loss_s: int = 0
    start_loss_s: int = 0
    length_m: float = 0
    even_within_s: int | None = None
    max_count: int | None = 1
    value: Decimal = Decimal(1)
    departs_s: tuple[int, ...] = ()
    speed_kmh: float | None = None
    max_run_s: tuple[int, ...] | None = None
    max_dwell_s: int | None = None
    halts: bool = True
    keep_within_s: int | None = None
    between_s: tuple[int, int] | None = None
    pairs_with: str | None = None
    delay: Delay | None = None
    recovery: Decimal = Decimal(0)
    max_slowing: Decimal | None = None

    def __post_init__(self) -> None:
        if self.max_count is not None and self.max_count < self.count:
            object.__setattr__(self, "max_count", self.count)

    @property
    def kept_s(self) -> tuple[int, ...]:
        """The `departs` that must each have a train."""
        return () if self.keep_within_s is None else self.departs_s

    @property
    def forward(self) -> bool:
        return not self.route or self.route[0] < self.route[-1]

    @property
    def journey_s(self) -> int:
        """First departure to last arrival, with no waiting."""
        return sum(self.run_s) + sum(dwell or 0 for dwell in self.dwell_s)
