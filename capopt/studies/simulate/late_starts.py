"""The late starts that are assumed where a file states none."""

from collections.abc import Sequence
from dataclasses import replace

from capopt.railway.errors import InputError, suggestion
from capopt.railway.instance import Instance
from capopt.railway.train_class import Delay
from capopt.results.simulation import AssumedDelay

KINDS = {
    "long-distance": Delay(0.5, 300),
    "regional": Delay(0.6, 270),
    "suburban": Delay(0.25, 120),
    "freight": Delay(0.6, 600),
    "none": Delay(0.0, 0),
}
"""Second-hand figures for DB's guideline 405."""

_BY_LINE_TYPE = {"high-speed": "long-distance", "mixed": "regional", "suburban": "suburban"}
_LONGEST_S = 86_400


def with_late_starts(
    instance: Instance, asked: Sequence[str]
) -> tuple[Instance, tuple[AssumedDelay, ...]]:
    """Each of `asked` is CLASS=KIND, or a KIND for all classes that have no `delay`.

    If the file has no `delay` at all, that kind follows from `line_type`.
    """
    stated = any(each.delay for each in instance.classes)
    usual, named = None if stated else _BY_LINE_TYPE[instance.line_type], {}
    for text in asked:
        class_id, equals, typed = text.rpartition("=")
        kind = "-".join(typed.casefold().replace("_", " ").split())
        if kind not in KINDS:
            raise InputError(f'--delays: "{typed}" is no kind of train. {suggestion(kind, KINDS)}')
        if equals:
            named[instance.train_class(class_id.strip()).id] = kind
        else:
            usual = kind
    classes, assumed = [], []
    for each in instance.classes:
        if taken := named.get(each.id, None if each.delay else usual):
            delay = KINDS[taken]
            each = replace(each, delay=delay)
            assumed += [AssumedDelay(each.id, taken, delay.chance, delay.mean_s)] * bool(each.count)
        if each.delay and each.delay.mean_s > _LONGEST_S:
            message = f'the mean delay of "{each.id}" is above the limit of 24 hours. Lower it.'
            raise InputError(message, instance.source)
        classes.append(each)
    return replace(instance, classes=tuple(classes)), tuple(assumed)
