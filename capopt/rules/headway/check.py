"""Following trains on each section."""

from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements, Passage


def check(movements: Movements) -> Iterator[Conflict]:
    stated_s = movements.instance.headways_s
    longest_s = {key: max(row.values(), default=0) for key, row in stated_s.items()}
    for section in movements.close_places[0]:
        for passages in movements.one_way(section):
            yield from _too_close(movements, longest_s, section, passages)


def _too_close(
    movements: Movements, longest_s: dict[str, int], section: int, passages: list[Passage]
) -> Iterator[Conflict]:
    section_headway_s = movements.line.sections[section].headway_s
    fastest_s = min((passage.takes_s for passage in passages), default=0)
    for rank, leader in enumerate(passages):
        row = movements.instance.headways_s.get(leader.train.class_id, {})
        reach_s = max(section_headway_s, longest_s.get(leader.train.class_id, 0))
        reach_s += leader.takes_s - fastest_s
        for follower, entering_s in movements.followers(passages, rank, reach_s):
            headway_s = max(section_headway_s, row.get(follower.train.class_id, 0))
            leaving_s = entering_s + follower.takes_s - leader.takes_s
            points = movements.ends(section, leader.forward)
            if entering_s < headway_s:
                message = f"they enter {entering_s} s apart; the headway is {headway_s} s"
            elif leaving_s < 0:
                message = "the second passes the first between two points"
            elif leaving_s < headway_s:
                message = (
                    f"they reach {points[1]} {leaving_s} s apart; the headway is {headway_s} s"
                )
            else:
                continue
            time_s = leader.enter_s + (0 if entering_s < headway_s else leader.takes_s)
            yield Conflict(4, (leader.train.id, follower.train.id), points, time_s, message)
