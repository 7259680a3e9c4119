"""Banverket's capacity ratio and its bands, as Ki, Park, Kim and Kim report them."""

from capopt.formulas.ranges import non_negative, positive, steady

DAILY_FACTOR = 0.8
_BANDS = (
    (0.4, "room for more trains"),
    (0.6, "balanced"),
    (0.8, "slow to recover from delays"),
    (1.0, "short of capacity"),
)


def banverket_ratio(occupied_s: float, period_s: float, *, peak: bool) -> float:
    """Occupied time over a T, with a = 1 at the peak and 0.8 for a day's hours of operation."""
    non_negative(occupied_s=occupied_s)
    positive(period_s=period_s)
    return occupied_s / (period_s * (1 if peak else DAILY_FACTOR))


def banverket_band(ratio: float) -> str:
    """The band that holds a ratio; each band includes its upper end."""
    non_negative(ratio=ratio)
    return next((name for end, name in _BANDS if steady(ratio) <= end), "over capacity")
