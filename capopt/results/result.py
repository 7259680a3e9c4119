"""The answer to `solve` and `maximize`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Literal

from capopt.formulas.capacity import Capacity, capacity
from capopt.railway.durations import HOUR_S
from capopt.railway.instance import Instance
from capopt.railway.meetings import waiting_s
from capopt.railway.timetable import Timetable, Train
from capopt.railway.today import kept_trains, origin_s
from capopt.results.answer import Answer
from capopt.results.explanation import Chain, NextMinute, Reason

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Options:
    """What changed the problem from the one in the file."""

    order: tuple[str, ...] = ()
    cycle_s: int | None = None
    worst: bool = False
    build: tuple[str, ...] = ()
    grow: tuple[str, ...] = ()
    new_loops_km: tuple[float, ...] = ()
    new_loops_min: tuple[float, ...] = ()
    keep_s: int | None = None


class HoldsResult:
    """Has the attributes of its `result`, or else of its `best`, just as its JSON has the keys."""

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            held = vars(self).get("result") or vars(self).get("best")
            if held is None or name.startswith("_"):
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return getattr(held, name)


@dataclass(frozen=True)
class Result(Answer):
    """A checked timetable with what is proven about it.

    `instance` is the problem as solved: projects built, and the timetable's own counts.
    `method` says what found the timetable: greedy, ordering, repair, cpsat or mip.
    `least_counts` are the counts that `maximize` started from, `practical_trains` is what the
    period holds within the UIC 406 limit, and `in_the_way` says for each class that could grow
    why one more train does not fit.
    """

    question: Literal["solve", "maximize"]
    instance: Instance
    status: Status
    timetable: Timetable | None = None
    bound_s: int | None = None
    options: Options = Options()
    value: Decimal | None = None
    value_bound: Decimal | None = None
    method: str | None = None
    least_waiting_proven: bool = False
    chain: Chain | None = None
    reason: Reason | None = None
    least_counts: Mapping[str, int] = field(default_factory=dict)
    elapsed_s: float = 0.0
    interrupted: bool = False
    practical_trains: int | None = None
    in_the_way: Mapping[str, Reason] = field(default_factory=dict)
    next_minute: NextMinute | None = None

    @property
    def cycle_s(self) -> int | None:
        """The timetable's cycle; for `maximize`, the period."""
        if self.timetable is not None:
            return self.timetable.cycle_s
        return self.instance.period_s if self.question == "maximize" else None

    @property
    def trains(self) -> tuple[Train, ...]:
        """Those of one cycle, in starting order."""
        return () if self.timetable is None else self.timetable.trains

    @property
    def counts(self) -> dict[str, int]:
        """Trains in one cycle, by class."""
        return self.instance.counts

    @property
    def trains_per_hour(self) -> float | None:
        """Theoretical capacity, both directions together."""
        if self.timetable is None:
            return None
        return len(self.timetable.trains) * HOUR_S / self.timetable.cycle_s

    @property
    def trains_per_day(self) -> float | None:
        """Theoretical capacity, both directions together."""
        return None if self._capacity is None else self._capacity.per_day

    @property
    def practical_per_hour(self) -> float | None:
        """Within the UIC 406 limit for a peak hour."""
        return None if self._capacity is None else self._capacity.practical_per_hour

    @property
    def practical_per_day(self) -> float | None:
        """Within the daily UIC 406 limit, or the instance's `utilisation`."""
        return None if self._capacity is None else self._capacity.practical_per_day

    @property
    def _capacity(self) -> Capacity | None:
        if self.timetable is None:
            return None
        return capacity(self.instance, len(self.trains), self.timetable.cycle_s)

    @property
    def waiting_s(self) -> int | None:
        """The total by which one cycle's journeys are longer than their least."""
        if self.timetable is None:
            return None
        return sum(waiting_s(self.instance, self.timetable).values())

    @property
    def origin_s(self) -> int | None:
        """Under clock rules, the clock time from which reports show one period."""
        return None if self.timetable is None else origin_s(self.instance, self.timetable)

    @property
    def kept(self) -> dict[str, int]:
        """The trains that are today's, by id, with how many seconds later each now starts."""
        return {} if self.timetable is None else kept_trains(self.instance, self.timetable)

    @property
    def trains_per_hour_by_direction(self) -> dict[str, float] | None:
        """Each direction's rate, where trains run both ways."""
        running = self.instance.running
        forward = sum(each.count for each in running if each.forward)
        backward = self.instance.train_count - forward
        if self.timetable is None or not (forward and backward):
            return None
        cycles_per_hour = HOUR_S / self.timetable.cycle_s
        return {"forward": forward * cycles_per_hour, "backward": backward * cycles_per_hour}
