"""A gap table: the least time from the start of one train to the start of the next."""

from collections.abc import Mapping

from capopt.railway.instance import Instance


def gap_s(instance: Instance, leader: str, follower: str) -> int | None:
    """The gap between two classes, or None where the file gives none."""
    return instance.headways_s.get(leader, {}).get(follower, instance.headway_s)


def missing_gap(instance: Instance, most: Mapping[str, int]) -> str | None:
    """Name a pair that lacks a gap yet can occur, with up to `most` trains of each class."""
    if instance.headway_s is not None:
        return None
    present = [each for each in instance.classes if most[each.id]]
    required = instance.train_count
    for leader in present:
        row = instance.headways_s.get(leader.id, {})
        follows_itself = most[leader.id] > 1 or leader.count == required
        for follower in present:
            if follower.id not in row and (follower is not leader or follows_itself):
                return missing_gap_message(leader.id, follower.id)
    return None


def missing_gap_message(leader: str, follower: str) -> str:
    return (
        f'there is no gap for "{follower}" behind "{leader}". '
        "Add it under headways, or give a top-level headway for all missing pairs."
    )
