"""Small changes to an instance's assumptions, for testing a recommendation."""

from collections.abc import Iterator
from dataclasses import replace

from capopt.railway.instance import Instance

_MORE_HEADWAY_S = 30


def variations(instance: Instance) -> Iterator[tuple[str, Instance]]:
    """One train more and one fewer of each class, then half a minute more headway."""
    for changed in instance.classes:
        for word, count in (("more", changed.count + 1), ("fewer", changed.count - 1)):
            if count >= 0 and instance.train_count + count - changed.count > 0:
                fixed = changed.max_count == changed.count
                most = count if fixed else changed.max_count and max(changed.max_count, count)
                other = replace(changed, count=count, max_count=most)
                classes = tuple(other if each is changed else each for each in instance.classes)
                yield f"one {changed.id} {word}", replace(instance, classes=classes)
    yield f"{_MORE_HEADWAY_S} s more headway", _slower_signals(instance)


def _slower_signals(instance: Instance) -> Instance:
    """Every headway grows: of sections, of pairs of classes, and of projects."""
    line = instance.line
    assert line is not None
    sections = (replace(s, headway_s=s.headway_s + _MORE_HEADWAY_S) for s in line.sections)
    projects = (
        replace(p, headway_s=p.headway_s and p.headway_s + _MORE_HEADWAY_S)
        for p in instance.projects
    )
    stated = {
        leader: {follower: seconds + _MORE_HEADWAY_S for follower, seconds in row.items()}
        for leader, row in instance.headways_s.items()
    }
    return replace(
        instance,
        line=replace(line, sections=tuple(sections)),
        projects=tuple(projects),
        headways_s=stated,
    )
