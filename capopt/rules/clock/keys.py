"""`keep_within`, `between` and `closures`, and the option that keeps today's trains."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from capopt.formats.files.document import Document, Where
from capopt.formats.files.fields import (
    Clock,
    Duration,
    Id,
    Spec,
)
from capopt.formats.instance.line import find_span
from capopt.formats.instance.spec import key
from capopt.formats.instance.writer import as_clock, as_minutes
from capopt.railway.durations import DAY_S, format_minutes
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.limits import MAX_DURATION_S
from capopt.railway.line import Closure
from capopt.railway.train_class import TrainClass


def _two(times: list[int]) -> list[int]:
    if len(times) != 2:
        raise ValueError('give two clock times, such as ["06:00", "22:00"].')
    return times


_Window = Annotated[
    list[Clock], AfterValidator(_two), Field(json_schema_extra={"minItems": 2, "maxItems": 2})
]


class ClosureSpec(Spec):
    first: Id = Field(alias="from")
    last: Id = Field(alias="to")
    between: _Window = Field(description="The clock times at which it begins and ends.")


class InstanceKeys(Spec):
    closures: list[ClosureSpec] = key("When the sections between two points are closed.", [])


class TrainKeys(Spec):
    keep_within: Duration | None = key("Today's trains keep their departs, within these minutes.")
    between: _Window | None = key("The clock times between which its trains may start.")


def read_train(document: Document, where: Where, spec: TrainKeys, train: TrainClass) -> TrainClass:
    between_s = None if spec.between is None else (spec.between[0], spec.between[1])
    train = replace(train, keep_within_s=spec.keep_within, between_s=between_s)
    if cause := _cannot_keep(train):
        raise document.error([*where, "keep_within"], cause)
    return train


def _cannot_keep(train: TrainClass) -> str | None:
    if train.keep_within_s is not None and not train.departs_s:
        return f'train "{train.id}" has keep_within but no departs to keep. Add departs.'
    if train.count < len(train.kept_s):
        return (
            f'train "{train.id}" keeps {len(train.kept_s)} departs, but its count is '
            f"{train.count}. Raise count, or leave it out."
        )
    return None


def read_instance(document: Document, spec: InstanceKeys, instance: Instance) -> Instance:
    assert instance.line is not None
    period_s, closures = instance.period_s, []
    for number, each in enumerate(spec.closures):
        where: Where = ["closures", number]
        subject = f"closure {number + 1}"
        span = find_span(document, instance.line, where, subject, each.first, each.last)
        begin_s, end_s = _forward(*each.between, period_s=period_s)
        if begin_s == end_s:
            raise document.error(where, f"{subject} begins and ends at once. Correct or remove it.")
        if end_s - begin_s >= period_s:
            message = (
                f"{subject} lasts {format_minutes(end_s - begin_s)} and comes again every "
                f"{format_minutes(period_s)}, which leaves no time for trains. Shorten it, or "
                "lengthen the period: a whole day is `period: 24h`."
            )
            raise document.error(where, message)
        closures.append(Closure(span, begin_s, end_s))
    classes = (
        replace(each, between_s=_forward(*each.between_s, period_s=period_s))
        if each.between_s
        else each
        for each in instance.classes
    )
    return replace(instance, classes=tuple(classes), closures=tuple(closures))


def _forward(begin_s: int, end_s: int, *, period_s: int) -> tuple[int, int]:
    """A window that ends before it begins runs on past midnight, or past a shorter period's end."""
    if end_s < begin_s:
        end_s = begin_s + (end_s - begin_s) % (period_s if begin_s <= period_s < DAY_S else DAY_S)
    return begin_s, end_s


def write_instance(instance: Instance) -> dict[str, Any]:
    ids = [point.id for point in instance.line.points] if instance.line else []
    closures = [
        {
            "from": ids[each.span[0]],
            "to": ids[each.span[1]],
            "between": [as_clock(each.begin_s), as_clock(each.end_s)],
        }
        for each in instance.closures
    ]
    return {"closures": closures or None}


def write_train(train: TrainClass) -> dict[str, Any]:
    return {
        "keep_within": train.keep_within_s and as_minutes(train.keep_within_s),
        "between": train.between_s and [as_clock(each) for each in train.between_s],
    }


def loosen_train(train: TrainClass, by_s: int) -> Iterator[TrainClass]:
    if train.keep_within_s is not None:
        yield replace(train, keep_within_s=train.keep_within_s + by_s)
    if train.between_s:
        begin_s, end_s = train.between_s
        yield replace(train, between_s=(max(begin_s - by_s, 0), end_s + by_s))


def loosen_instance(instance: Instance, by_s: int) -> Iterator[Instance]:
    if instance.closures:
        shorter = (replace(each, end_s=each.end_s - by_s) for each in instance.closures)
        yield replace(instance, closures=tuple(c for c in shorter if c.begin_s < c.end_s))


def kept(instance: Instance, within_s: int | None) -> Instance:
    """The instance with `keep_within` set for every class that has `departs`."""
    if within_s is not None:
        if not 0 <= within_s <= MAX_DURATION_S:
            raise InputError("--keep must be 0 or more.")
        if instance.line is None or not any(each.departs_s for each in instance.classes):
            message = "--keep needs a line whose trains have departs. `capopt import` writes one."
            raise InputError(message, instance.source)
        classes = (
            replace(each, keep_within_s=within_s) if each.departs_s else each
            for each in instance.classes
        )
        instance = replace(instance, classes=tuple(classes))
    for cause in filter(None, map(_cannot_keep, instance.classes)):
        raise InputError(cause, instance.source)
    return instance
