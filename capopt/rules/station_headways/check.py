"""Every two trains of one direction, as they enter and as they leave each section."""

from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements, Passage, halts


def check(movements: Movements) -> Iterator[Conflict]:
    if movements.instance.station_headways_s:
        for section in range(len(movements.line.sections)):
            for passages in movements.one_way(section):
                yield from _too_close(movements, section, passages, leaving=False)
                yield from _too_close(movements, section, passages, leaving=True)


def _too_close(
    movements: Movements, section: int, passages: list[Passage], *, leaving: bool
) -> Iterator[Conflict]:
    def event(passage: Passage) -> str:
        train, step = passage.train, passage.step + leaving
        each = movements.classes[train.class_id]
        stops = step in (0, len(train.times) - 1) or each.dwell_s[step] is not None
        return ("arrive" if leaving else "depart") if stops or halts(train, each, step) else "pass"

    table_s = movements.instance.station_headways_s
    if leaving:
        ends = (p._replace(phase_s=(p.phase_s + p.takes_s) % movements.cycle_s) for p in passages)
        passages = sorted(ends, key=lambda passage: passage.phase_s)
    for rank, leader in enumerate(passages):
        for follower, apart_s in movements.followers(passages, rank, max(table_s.values())):
            pair = f"{event(leader)}-{event(follower)}"
            if apart_s < table_s.get(pair, 0):
                point = movements.ends(section, leader.forward)[leaving]
                message = f"they are {apart_s} s apart; the {pair} headway is {table_s[pair]} s"
                time_s = leader.enter_s + leaving * leader.takes_s
                yield Conflict(10, (leader.train.id, follower.train.id), (point,), time_s, message)
