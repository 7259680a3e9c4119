"""The answer to `simulate`. A name that ends in `_ci` is the half width of a 95% interval."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.timetable import Call, Timetable, Train
from capopt.results.answer import Answer
from capopt.results.explanation import Reason
from capopt.results.result import Options, Result

Dispatch = Literal["adaptive", "planned"]
Origin = Literal["result", "departs", "solve", "even buffers", "placed buffers"]


class DelayFigures(NamedTuple):
    """Means over some trains, of which one cycle has `trains`.

    Added delay is exit less entry delay. Knock-on delay is the time for which a train is held up
    by others, whether or not it wins that back.
    """

    name: str
    trains: int
    punctuality: float
    punctuality_ci: float
    mean_entry_delay_s: float
    mean_entry_delay_s_ci: float
    mean_exit_delay_s: float
    mean_exit_delay_s_ci: float
    mean_added_delay_s: float
    mean_added_delay_s_ci: float
    mean_knock_on_s: float
    mean_knock_on_s_ci: float


class KnockOn(NamedTuple):
    """How long trains are held at a point, or on their way to it, by trains of one class."""

    point: str | None
    caused_by: str
    per_cycle_s: float


class AssumedDelay(NamedTuple):
    """A class's late starts, taken from the figures for a `kind` of train."""

    class_id: str
    kind: str
    chance: float
    mean_s: int


class DelayedTrain(NamedTuple):
    """A train as it ran, `cycle` cycles after that of the trains named by --late."""

    id: str
    cycle: int
    entry_delay_s: int
    exit_delay_s: int
    times: tuple[Call, ...] = ()


class CurvePoint(NamedTuple):
    """A timetable that the search for a target measured. `waiting_s` is one cycle's total."""

    buffers: Literal["even", "placed"]
    cycle_s: int
    punctuality: float
    waiting_s: int


class EvenBuffers(NamedTuple):
    """Even buffers in the cycle of the timetable found, on the same unseen draws.

    `gain` is the punctuality that the placed buffers add.
    """

    gain: float
    gain_ci: float
    waiting_s: int


def _of_all_trains(name: str) -> Any:
    doc = f"The `{name}` of `all_trains`; None if there are no figures."
    return property(lambda self: getattr(self.all_trains, name, None), doc=doc)


def _of_timetable(name: str) -> Any:
    return property(lambda self: getattr(self.result, name), doc=f"The `{name}` of `result`.")


@dataclass(frozen=True)
class Simulation(Answer):
    """How a timetable runs when trains start late.

    `instance` has the delays that were used, and `origin` says where the timetable came from.
    `status` is computed, or with a target feasible. It is infeasible or unknown if there is no
    timetable to run, none that meets the target, or no time to measure. If `grows_without_end`,
    there are no figures. `precise` is False if the run ended before its intervals were as narrow
    as intended. No order of the trains is more punctual than `most_punctuality`.

    With `late`, the total exit delay and the time to recover are None if the delay never dies out.
    With a target, `even_cycle_s` is the shortest cycle at which even buffers met it, and
    `unbuffered_cycle_s` the shortest found with no buffers.
    """

    instance: Instance
    status: Literal["computed", "feasible", "infeasible", "unknown"]
    options: Options = field(default_factory=Options)
    origin: Origin = "solve"
    cycle_s: int | None = None
    trains: tuple[Train, ...] = ()
    reason: Reason | None = None
    dispatch: Dispatch = "adaptive"
    threshold_s: int = 300
    seed: int = 0
    days: float | None = None
    assumed: tuple[AssumedDelay, ...] = ()
    grows_without_end: bool = False
    all_trains: DelayFigures | None = None
    by_direction: tuple[DelayFigures, ...] = ()
    by_class: tuple[DelayFigures, ...] = ()
    knock_on: tuple[KnockOn, ...] = ()
    most_punctuality: float | None = None
    cycles_run: int = 0
    precise: bool = False
    late: dict[str, int] = field(default_factory=dict)
    total_exit_delay_s: int | None = None
    recovery_time_s: int | None = None
    delayed_count: int | None = None
    delayed: tuple[DelayedTrain, ...] = ()
    target_percent: float | None = None
    curve: tuple[CurvePoint, ...] = ()
    even: EvenBuffers | None = None
    even_cycle_s: int | None = None
    unbuffered_cycle_s: int | None = None
    elapsed_s: float = 0.0
    interrupted: bool = False
    question: str = field(default="simulate", init=False)

    punctuality = _of_all_trains("punctuality")
    punctuality_ci = _of_all_trains("punctuality_ci")
    mean_entry_delay_s = _of_all_trains("mean_entry_delay_s")
    mean_entry_delay_s_ci = _of_all_trains("mean_entry_delay_s_ci")
    mean_exit_delay_s = _of_all_trains("mean_exit_delay_s")
    mean_exit_delay_s_ci = _of_all_trains("mean_exit_delay_s_ci")
    bound_s = _of_timetable("bound_s")
    counts = _of_timetable("counts")
    trains_per_hour = _of_timetable("trains_per_hour")
    trains_per_hour_by_direction = _of_timetable("trains_per_hour_by_direction")
    waiting_s = _of_timetable("waiting_s")

    @property
    def timetable(self) -> Timetable | None:
        """The timetable that was run, if there is one."""
        return None if self.cycle_s is None else Timetable(self.cycle_s, self.trains)

    @property
    def result(self) -> Result:
        """The timetable alone. Nothing is claimed about its cycle."""
        timetable = self.timetable
        status: Any = "feasible" if timetable else self.status
        return Result(
            "solve", self.instance, status, timetable, None, self.options, reason=self.reason
        )
