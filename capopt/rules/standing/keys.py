"""`max_wait`."""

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
    max_wait: Duration = key("Most minutes by which a journey may be lengthened. Default 0.", 0)


def read_train(document: Document, where: Where, spec: TrainKeys, train: TrainClass) -> TrainClass:
    return replace(train, max_wait_s=spec.max_wait)


def write_train(train: TrainClass) -> dict[str, Any]:
    return {"max_wait": as_minutes(train.max_wait_s) or None}


def loosen_train(train: TrainClass, by_s: int) -> Iterator[TrainClass]:
    yield replace(train, max_wait_s=train.max_wait_s + by_s)
