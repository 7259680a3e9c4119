"""`max_dwell` and `halts`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from capopt.formats.files.document import Document, Where
from capopt.formats.files.fields import (
    Duration,
    Flag,
    Spec,
)
from capopt.formats.instance.spec import key
from capopt.formats.instance.writer import as_minutes
from capopt.railway.train_class import TrainClass


class TrainKeys(Spec):
    max_dwell: Duration | None = key("Most minutes of a stay that is longer than planned.")
    halts: Flag = key("false: it stands only at its planned stops. Default true.", True)


def read_train(document: Document, where: Where, spec: TrainKeys, train: TrainClass) -> TrainClass:
    return replace(train, max_dwell_s=spec.max_dwell, halts=spec.halts)


def write_train(train: TrainClass) -> dict[str, Any]:
    max_dwell = train.max_dwell_s and as_minutes(train.max_dwell_s)
    return {"max_dwell": max_dwell, "halts": None if train.halts else False}


def loosen_train(train: TrainClass, by_s: int) -> Iterator[TrainClass]:
    if train.max_dwell_s is not None:
        yield replace(train, max_dwell_s=train.max_dwell_s + by_s)
    if not train.halts:
        yield replace(train, halts=True)
