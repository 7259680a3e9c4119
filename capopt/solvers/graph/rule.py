"""What a rule can tell the solvers. Its `graph` module sets `RULE` to a subclass's instance."""

from collections.abc import Hashable, Iterable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.line import Section
from capopt.railway.train_class import TrainClass
from capopt.solvers.budget import Budget
from capopt.solvers.graph.assumptions import NOTHING, Premise

if TYPE_CHECKING:
    from capopt.solvers.graph.model import EventGraph
    from capopt.solvers.graph.path import Path
    from capopt.solvers.graph.traffic import Traffic

ENTERS, LEAVES = 0, 1
"""The two ends of a train's time on a section."""


class Leeway(NamedTuple):
    """How `train_class.count` trains may depart from their least times. A step counts the points
    of their route. Before any rule has spoken, they start when they like and never wait."""

    train_class: TrainClass
    wait_s: int = 0
    """The most by which the journey may be lengthened, in all."""
    stand_s: Mapping[int, int] = MappingProxyType({})
    """By step: how much longer than its dwell a train may stand there."""
    slow_s: Mapping[int, int] = MappingProxyType({})
    """By step: how much longer a train may take on the section that follows."""
    losses_s: tuple[int, int] = (0, 0)
    """What braking for a halt, and starting from it, cost."""
    halts_matter: bool = False
    """Some spacing depends on whether a train halts."""
    window_s: tuple[int, int] | None = None
    """The first start, which lies within the cycle, and the last, less than a cycle later."""
    wished_s: int | None = None
    """The start within its window that it keeps as near to as it can without more waiting."""
    fixed: bool = False
    """It has one start and no wait. Nothing is asked of fixed trains among themselves."""
    even_within_s: int | None = None
    most_passers: int | None = None
    """How many trains may overtake it during one stop."""


class Spacing(NamedTuple):
    """On a section, the follower's end comes at least `seconds` after the leader's.

    It binds only a train that stops at that end, or passes, where `..._stops` says so. With
    `by_class`, the seconds are looked up by the leader's class and the follower's instead.
    """

    kind: str
    leader_end: int
    follower_end: int
    seconds: int
    leader_stops: bool | None = None
    follower_stops: bool | None = None
    by_class: Mapping[str, Mapping[str, int]] | None = None

    @property
    def additive(self) -> bool:
        """It binds any follower alike, so each train between the two adds a headway to it."""
        return self.follower_stops is None and self.by_class is None

    def binds(self, leader_stops: bool | None, follower_stops: bool | None) -> bool:
        """Whether it is sure to bind two trains that stop, pass or (None) may do either."""
        return self.leader_stops in (None, leader_stops) and (
            self.follower_stops in (None, follower_stops)
        )

    def between(self, leader: TrainClass, follower: TrainClass) -> int:
        """0 if it does not bind these two."""
        if self.by_class is None:
            return self.seconds
        return self.by_class.get(leader.id, {}).get(follower.id, 0)


class Pool(NamedTuple):
    """Tracks at a point. A train holds one from its arrival until `clearing_s` after it leaves."""

    key: Hashable
    tracks: int
    clearing_s: int


class Rule:
    """By default a rule is always in use, allows no shortcut, and adds nothing."""

    def in_use(self, instance: Instance) -> bool:
        return True

    def allows(self, traffic: "Traffic") -> Premise:
        """The assumptions that it leaves true. It may read `traffic.leeways`, but no path."""
        return NOTHING

    def cycle_s(self, instance: Instance) -> int | None:
        """The one cycle that it permits. Windows and closures need one."""
        return None

    def leeways(self, instance: Instance, leeway: Leeway) -> Iterable[Leeway]:
        """The leeway that the rules before it gave, changed, or shared out among the trains."""
        return (leeway,)

    def spacings(self, instance: Instance, section: Section, same_way: bool) -> Iterable[Spacing]:
        """Two trains keep their order on a section that has any spacing for them."""
        return ()

    def pools(self, traffic: "Traffic", place: int) -> Mapping["Path", tuple[Pool, ...]]:
        """For each path through a point, the pools of which it takes one."""
        return {}

    def closed(self, instance: Instance, section: int) -> Iterable[tuple[int, int]]:
        """From when to when, in each cycle, only fixed trains may be on the section."""
        return ()

    def add(self, graph: "EventGraph", budget: Budget) -> None:
        """Arcs, choices and limits beyond those of the leeways, spacings and single tracks."""

    def clipped(self, whole: Instance, part: Instance) -> Instance:
        """`part` has the same classes on shorter routes. Loosen it as far as this rule needs."""
        return part
