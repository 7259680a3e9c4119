"""Rule 5: a train enters single track only once an opposing train has cleared it."""

from capopt.railway.errors import listing
from capopt.railway.line import Line


def _remedy(line: Line, places: range) -> str:
    inner = (place for place in places if 0 < place < len(line.points) - 1)
    bare = [line.points[p].id for p in inner if line.is_shared(p) and not line.points[p].has_loops]
    where = (
        f"a crossing loop at {listing(bare, 4, 'or')}" if bare else "a loop at a new point there"
    )
    return f"{where}, or double track"


NAMES = {5: "single track"}
REMEDIES = {"single track": _remedy}
