"""The trains that today run closer than the instance says they may."""

from collections.abc import Iterable, Iterator

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.results.compression import ClosePair
from capopt.studies.compress.today import Departure, SharedTrack, headway_s, in_order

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
    takes_s = [train.path.leave_s[section] - train.path.enter_s[section] for train in order]
    for rank, leader in enumerate(order):
        for behind in range(1, min(len(order), _MOST_FOLLOWERS) + 1):
            laps, other = divmod(rank + behind, len(order))
            follower = order[other]
            entering_s = enters_s[other] + laps * period_s - enters_s[rank]
            if opposing := leader.path.forward != follower.path.forward:
                apart_s, needs_s = entering_s - takes_s[rank], instance.clearing_s
            else:
                apart_s = entering_s + min(0, takes_s[other] - takes_s[rank])
                needs_s = headway_s(instance, line, section, leader.path, follower.path)
            if apart_s < needs_s:
                names = pair_names(leader, follower.later(laps))
                yield ClosePair(*names, *stretch.ends(line), opposing, apart_s, needs_s)


def pair_names(leader: Departure, follower: Departure) -> tuple[str, str]:
    """Says which of the two is the copy from the next period, if one is."""
    one, other = (
        train.name + (" (next period)" if train.laps > rival.laps else "")
        for train, rival in ((leader, follower), (follower, leader))
    )
    return one, other
