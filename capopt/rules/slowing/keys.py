"""`max_run` and `max_slowing`."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Any

from capopt.formats.files.document import Document, Where
from capopt.formats.files.fields import (
    NonNegative,
    PositiveDuration,
    Spec,
)
from capopt.formats.instance.spec import key
from capopt.formats.instance.writer import as_minutes
from capopt.railway.durations import format_minutes
from capopt.railway.limits import MAX_DURATION_S
from capopt.railway.train_class import TrainClass


class TrainKeys(Spec):
    max_run: list[PositiveDuration] | None = key("Most minutes on each section, like run.")
    max_slowing: NonNegative | None = key("Percent by which a running time may be lengthened.")


def read_train(document: Document, where: Where, spec: TrainKeys, train: TrainClass) -> TrainClass:
    if spec.max_run is None:
        if spec.max_slowing is None:
            return train
        return _slowed(train, spec.max_slowing)
    subject, where = f'train "{train.id}"', [*where, "max_run"]
    if spec.max_slowing is not None:
        raise document.error(where, f"{subject} has both max_run and max_slowing. Give only one.")
    if len(spec.max_run) != len(train.run_s):
        cause = f"{len(spec.max_run)} times in max_run, but {len(train.run_s)} sections"
        raise document.error(where, f"{subject} has {cause}. Give one time for each.")
    for step, (most_s, run_s) in enumerate(zip(spec.max_run, train.run_s, strict=True)):
        if most_s < run_s:
            message = (
                f"{subject} has a max_run of {format_minutes(most_s)} on its section {step + 1}, "
                f"below its running time of {format_minutes(run_s)}. Raise max_run."
            )
            raise document.error([*where, step], message)
    return replace(train, max_run_s=tuple(spec.max_run))


def _slowed(train: TrainClass, percent: Decimal) -> TrainClass:
    factor = 1 + Fraction(percent) / 100
    longest_s = (min(floor(run_s * factor), MAX_DURATION_S) for run_s in train.run_s)
    return replace(train, max_run_s=tuple(longest_s), max_slowing=percent)


def write_train(train: TrainClass) -> dict[str, Any]:
    if train.max_slowing is not None and train == _slowed(train, train.max_slowing):
        return {"max_slowing": train.max_slowing}
    return {"max_run": train.max_run_s and [as_minutes(each) for each in train.max_run_s]}


def loosen_train(train: TrainClass, by_s: int) -> Iterator[TrainClass]:
    if train.max_slowing is not None:
        yield _slowed(train, train.max_slowing + ceil(100 * by_s / sum(train.run_s)))
    elif train.max_run_s:
        yield replace(train, max_run_s=tuple(each + by_s for each in train.max_run_s))
