"""Ranking the dwell models against observed dwells, by mean absolute percentage error."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from capopt.formulas.dwell import DOOR_S, KNOWN_THRESHOLDS, MODELS, Piece, checked_thresholds
from capopt.formulas.ranges import non_negative, positive
from capopt.railway.errors import InputError

_Observed = Mapping[float, Sequence[float]]
"""The dwells seen with each number of passengers."""

_SAME_ERROR = 1e-9


class DwellFit(NamedTuple):
    """`fitted` says that the thresholds were chosen to suit the observations."""

    model: int
    thresholds: tuple[float, ...]
    error_percent: float
    fitted: bool


def fit_dwell_models(
    observed: Iterable[tuple[float, float]],
    *,
    thresholds: Mapping[int, Sequence[float]] | None = None,
    door_s: float = DOOR_S,
) -> list[DwellFit]:
    """All eight models, the least error first, for pairs of passengers and whole dwell in seconds.

    The coefficients stay as published. A model that `thresholds` leaves out gets those with the
    least error.
    """
    non_negative(door_s=door_s)
    dwells: dict[float, list[float]] = defaultdict(list)
    for passengers, seconds in observed:
        non_negative(passengers=passengers)
        positive(seconds=seconds)
        dwells[passengers].append(seconds)
    if not dwells:
        raise InputError("observed is empty. Give passengers and seconds for at least one stop.")
    given = {model: checked_thresholds(model, each) for model, each in (thresholds or {}).items()}
    fits = []
    for model, pieces in MODELS.items():
        known = given.get(model, KNOWN_THRESHOLDS.get(model))
        choices = [] if known is None else [(known, False)]
        if model not in given:
            choices.append((_best_thresholds(pieces, dwells, door_s), True))
        tried = [
            DwellFit(model, limits, _error_percent(pieces, limits, dwells, door_s), fitted)
            for limits, fitted in choices
        ]
        fits.append(min(tried, key=_rank))
    return sorted(fits, key=_rank)


def _rank(fit: DwellFit) -> tuple[int, int]:
    """Among equal errors, the model that needed the least fitting comes first."""
    return round(fit.error_percent / _SAME_ERROR), fit.fitted * len(fit.thresholds)


def _error(piece: Piece, passengers: float, dwells: _Observed, door_s: float) -> float:
    model_s = door_s + piece.seconds(passengers)
    return sum(abs(model_s - seen_s) / seen_s for seen_s in dwells[passengers])


def _error_percent(
    pieces: Sequence[Piece], limits: Sequence[float], dwells: _Observed, door_s: float
) -> float:
    total = sum(
        _error(pieces[sum(x > limit for limit in limits)], x, dwells, door_s) for x in dwells
    )
    return 100 * total / sum(map(len, dwells.values()))


def _best_thresholds(
    pieces: Sequence[Piece], dwells: _Observed, door_s: float
) -> tuple[float, ...]:
    """Going up the loads, keep for each piece the best way to have reached it."""
    best: list[tuple[float, tuple[float, ...]]] = [(0, (0,) * k) for k in range(len(pieces))]
    for passengers in sorted(dwells.keys() - {0}):
        for k, piece in enumerate(pieces):
            total, limits = best[k]
            best[k] = (total + _error(piece, passengers, dwells, door_s), limits)
        for k in range(1, len(pieces)):
            total, limits = best[k - 1]
            if total < best[k][0]:
                best[k] = (total, (*limits, passengers))
    return best[-1][1]
