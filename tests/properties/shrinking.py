"""The smallest instance that still fails, found by leaving out one thing after another."""

from copy import deepcopy

import capopt


def shrunk(mapping, fails):
    while smaller := next((m for m in _smaller(mapping) if _loads(m) and fails(m)), None):
        mapping = smaller
    return mapping


def _loads(mapping):
    try:
        return bool(capopt.load(mapping))
    except capopt.InputError:
        return False


def _smaller(mapping):
    for *outer, last in sorted(_places(mapping), key=len):
        holder = copy = deepcopy(mapping)
        for step in outer:
            holder = holder[step]
        if last in ("count", "max_count", "loops") and holder[last] in range(1, 10):
            holder[last] -= 1
        elif last not in ("clearing", "period", "from", "to", "count", "max_count"):
            del holder[last]
        else:
            continue
        yield copy


def _places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (key,)
            yield from ((key, *inner) for inner in _places(value[key]))
