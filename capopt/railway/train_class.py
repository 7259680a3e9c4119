"""A class of trains that all run alike."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class TrainClass:
    """Trains with one route, one set of running times and one stopping pattern.

    `route` holds places in `Line.points`, in running order, and is empty in a gap table.
    `run_s` has one time for each section of the route, and `dwell_s` one entry for each of its
    points, None where the train has no planned stop. `max_count` None means unlimited.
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

    @property
    def forward(self) -> bool:
        return not self.route or self.route[0] < self.route[-1]

    @property
    def journey_s(self) -> int:
        """First departure to last arrival, with no waiting."""
        return sum(self.run_s) + sum(dwell or 0 for dwell in self.dwell_s)
