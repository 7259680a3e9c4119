"""Distances between positions on the earth, over the short spans of a railway."""

import math

from capopt.formats.timetables.source import Coordinates

_KM_A_DEGREE = 111.195


def offset_km(origin: Coordinates, other: Coordinates) -> complex:
    """Where `other` lies from `origin`: km east, plus km north as the imaginary part."""
    middle = math.radians((origin.latitude + other.latitude) / 2)
    east = (other.longitude - origin.longitude + 180) % 360 - 180
    return complex(east * math.cos(middle), other.latitude - origin.latitude) * _KM_A_DEGREE


def straight_km(one: Coordinates, other: Coordinates) -> float:
    return abs(offset_km(one, other))


def beside(start: Coordinates, end: Coordinates, place: Coordinates) -> tuple[float, float]:
    """The share of the way from `start` to `end` at which `place` lies, and its km from that."""
    way, off = offset_km(start, end), offset_km(start, place)
    share = min(max((off / way).real, 0), 1) if way else 0
    return share, abs(off - share * way)


def position_of(latitude: str, longitude: str) -> Coordinates | None:
    """None where a position is blank, unreadable, or the 0, 0 that stands for unknown."""
    try:
        position = Coordinates(
            float(latitude.replace(",", ".")), float(longitude.replace(",", "."))
        )
    except ValueError:
        return None
    on_earth = abs(position.latitude) <= 90 and abs(position.longitude) <= 180
    return position if on_earth and any(position) else None
