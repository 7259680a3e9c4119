"""The eight models of Kim, Kim, Bae and Wang: dwell from the passengers who board and alight."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from capopt.formulas.ranges import non_negative
from capopt.railway.errors import InputError

DOOR_S = 8
CHOSEN_MODEL = 7


class Piece(NamedTuple):
    """Seconds for x passengers: constant + linear x + square x² + log ln x."""

    constant: float
    linear: float = 0
    square: float = 0
    log: float = 0

    def seconds(self, passengers: float) -> float:
        logarithm = self.log * math.log(passengers) if self.log else 0
        return self.constant + (self.linear + self.square * passengers) * passengers + logarithm


MODELS = {
    1: (Piece(1.629378, 0.048975),),
    2: (Piece(11), Piece(12), Piece(13), Piece(4.275773, 0.046593)),
    3: (Piece(12), Piece(5.778656, 0.045211)),
    4: (Piece(12), Piece(-204.536946, log=37.312171)),
    5: (Piece(12), Piece(-15.473614, 0.100825, -0.000031)),
    6: (Piece(12), Piece(-21.323931, 0.095644), Piece(20.648156, 0.032167)),
    7: (Piece(12), Piece(15.5), Piece(-191.271104, log=35.399283)),
    8: (Piece(12), Piece(15.5), Piece(-5.494510, 0.079495, -0.000021)),
}
KNOWN_THRESHOLDS: dict[int, tuple[float, ...]] = {1: (), 7: (360, 430)}


def dwell_s(
    passengers: float,
    *,
    model: int = CHOSEN_MODEL,
    thresholds: Sequence[float] | None = None,
    door_s: float = DOOR_S,
) -> float:
    """The dwell for the passengers who board and alight one train, the doors' time included.

    Each piece of a model holds up to and including its threshold. The paper prints none of
    these, so all models but 1 and 7 need them.
    """
    non_negative(passengers=passengers, door_s=door_s)
    piece = piece_for(passengers, model, thresholds)
    if piece.square and passengers > (most := -piece.linear / (2 * piece.square)):
        raise InputError(
            f"passengers is {passengers:g}, and above {most:.0f} model {model} makes the dwell "
            "shorter as the crowd grows. Choose another model."
        )
    if (seconds := piece.seconds(passengers)) <= 0:
        raise InputError(
            f"thresholds are too low for model {model}: {passengers:g} passengers would take "
            f"{seconds:.1f} s. Raise them."
        )
    return door_s + seconds


def piece_for(passengers: float, model: int, thresholds: Sequence[float] | None) -> Piece:
    limits = checked_thresholds(model, thresholds)
    return MODELS[model][sum(passengers > limit for limit in limits)]


def checked_thresholds(model: int, thresholds: Sequence[float] | None) -> tuple[float, ...]:
    if model not in MODELS:
        raise InputError(f"model is {model}. The dwell models are numbered 1 to {len(MODELS)}.")
    needed = len(MODELS[model]) - 1
    limits = KNOWN_THRESHOLDS.get(model, ()) if thresholds is None else tuple(thresholds)
    if len(limits) != needed:
        raise InputError(
            f"thresholds has {len(limits)} entries, and model {model} needs {needed}: the "
            "passengers at which each of its pieces, but the last, ends."
        )
    for limit in limits:
        non_negative(thresholds=limit)
    if any(higher < lower for lower, higher in pairwise(limits)):
        raise InputError("thresholds must rise. Put them in order.")
    return limits
