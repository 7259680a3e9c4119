"""Classes that `pairs_with` ties to equal counts."""

from typing import NamedTuple

from capopt.railway.errors import InputError
from capopt.railway.instance import Instance


class Group(NamedTuple):
    """Each of these classes has the same count, from `least` to `most`, which may be unlimited."""

    class_ids: tuple[str, ...]
    least: int
    most: int | None


def paired_groups(instance: Instance) -> list[Group]:
    """Every class is in one group, by itself if it has no partner.

    Raises InputError if no count suits all the classes of a group.
    """
    members = {each.id: [each] for each in instance.classes}
    for each in instance.classes:
        if each.pairs_with in members and members[each.pairs_with] is not members[each.id]:
            joined = members[each.pairs_with] + members[each.id]
            members |= {member.id: joined for member in joined}
    groups = []
    for classes in {id(classes): classes for classes in members.values()}.values():
        largest = max(classes, key=lambda each: each.count)
        for each in classes:
            if each.max_count is not None and each.max_count < largest.count:
                message = (
                    f'"{largest.id}" has {largest.count} trains, and pairs_with ties it to '
                    f'"{each.id}", which may have at most {each.max_count}. Raise that max_count.'
                )
                raise InputError(message, instance.source)
        most = min((each.max_count for each in classes if each.max_count is not None), default=None)
        groups.append(Group(tuple(each.id for each in classes), largest.count, most))
    return groups
