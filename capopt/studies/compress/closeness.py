"""The trains that today run closer than the instance says they may."""

from collections.abc import Iterable, Iterator

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.results.compression import ClosePair
from capopt.studies.compress.separations import separations
from capopt.studies.compress.today import Departure, SharedTrack, in_order

# Beyond this the trains in between are too close themselves, and are listed.
_MOST_FOLLOWERS = 4


def too_close(instance: Instance, line: Line, stretches: Iterable[SharedTrack]) -> list[ClosePair]:
    """Each pair of trains once, where it falls shortest."""
    worst: dict[frozenset[str], ClosePair] = {}
    for stretch in stretches:
        for section in stretch.sections:
            for pair in _on_section(instance, line, stretch._replace(sections=[section])):
                key = frozenset((pair.leader, pair.follower))
                if key not in worst or _lacks_s(pair) > _lacks_s(worst[key]):
                    worst[key] = pair
    return sorted(worst.values(), key=_lacks_s, reverse=True)


def _lacks_s(pair: ClosePair) -> int:
    return pair.needs_s - pair.apart_s


def _on_section(instance: Instance, line: Line, stretch: SharedTrack) -> Iterator[ClosePair]:
    section, period_s = stretch.sections[0], instance.period_s
    order = in_order(stretch.trains, stretch.sections, period_s)
    enters_s = [train.enters_s(section, period_s) for train in order]
    for rank, leader in enumerate(order):
        # Any number of trains may run while a section is closed.
        reach = len(order) - 1 if leader.path.is_closure else min(len(order), _MOST_FOLLOWERS)
        for behind in range(1, reach + 1):
            laps, other = divmod(rank + behind, len(order))
            follower = order[other].later(laps)
            is_closure = leader.path.is_closure or follower.path.is_closure
            if not (is_closure or run_together(instance, leader, follower)):
                continue
            entering_s = enters_s[other] + laps * period_s - enters_s[rank]
            for rule, offset_s, needs_s in separations(
                instance, line, section, leader.path, follower.path
            ):
                if (apart_s := entering_s + offset_s) < needs_s:
                    names = (
                        (leader.name, follower.name) if is_closure else pair_names(leader, follower)
                    )
                    ends = stretch.ends(line)
                    yield ClosePair(*names, *ends, rule == "clearing", apart_s, needs_s, rule)


def run_together(instance: Instance, leader: Departure, follower: Departure) -> bool:
    """The copies of a peak that is cut from a day are no trains of that day."""
    return instance.repeats or leader.laps == follower.laps


def pair_names(leader: Departure, follower: Departure) -> tuple[str, str]:
    """Says which of the two is the copy from the next period, if one is."""
    one, other = (
        train.name + (" (next period)" if train.laps > rival.laps else "")
        for train, rival in ((leader, follower), (follower, leader))
    )
    return one, other
