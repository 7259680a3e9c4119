"""UIC 406: how much of the time a line may be occupied."""

from capopt.railway.instance import LineType

_PEAK_AND_DAILY = {"suburban": (0.85, 0.70), "high-speed": (0.75, 0.60), "mixed": (0.75, 0.60)}


def occupancy_limit(line_type: LineType, *, peak: bool) -> float:
    """The share of the peak, or of the day, that trains may occupy."""
    return _PEAK_AND_DAILY[line_type][0 if peak else 1]
