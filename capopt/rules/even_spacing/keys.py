"""`even_within`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from capopt.formats.files.document import Document, Where
from capopt.formats.files.fields import (
    Duration,
    Spec,
)
from capopt.formats.instance.spec import key
from capopt.formats.instance.writer import as_minutes
from capopt.railway.train_class import TrainClass


class TrainKeys(Spec):
    even_within: Duration | None = key("Evenly spaced, to within these minutes.")


def read_train(document: Document, where: Where, spec: TrainKeys, train: TrainClass) -> TrainClass:
    return replace(train, even_within_s=spec.even_within)


def write_train(train: TrainClass) -> dict[str, Any]:
    return {"even_within": train.even_within_s and as_minutes(train.even_within_s)}


def loosen_train(train: TrainClass, by_s: int) -> Iterator[TrainClass]:
    if train.even_within_s is not None and train.count > 1:
        yield replace(train, even_within_s=train.even_within_s + by_s)
