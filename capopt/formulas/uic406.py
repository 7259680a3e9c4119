"""UIC 406: how much of the time a line may be occupied."""

from capopt.formulas.ranges import non_negative
from capopt.railway.errors import InputError, suggestion
from capopt.railway.instance import LineType

_PEAK_AND_DAILY = {"suburban": (0.85, 0.70), "high-speed": (0.75, 0.60), "mixed": (0.75, 0.60)}


def occupancy_limit(line_type: LineType, *, peak: bool) -> float:
    """The share of the peak, or of the day, that trains may occupy."""
    if line_type not in _PEAK_AND_DAILY:
        hint = suggestion(line_type, _PEAK_AND_DAILY)
        raise InputError(f'line_type "{line_type}" has no UIC 406 limit. {hint}')
    return _PEAK_AND_DAILY[line_type][0 if peak else 1]


def consumption(occupancy: float, line_type: LineType, *, peak: bool) -> float:
    """Occupancy over its limit. The margin is inside this figure, so its own limit is 1."""
    non_negative(occupancy=occupancy)
    return occupancy / occupancy_limit(line_type, peak=peak)
