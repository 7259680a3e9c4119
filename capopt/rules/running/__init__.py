"""Rule 1: a train takes its running time on each section."""

from capopt.railway.errors import listing
from capopt.railway.line import Line


def _remedy(line: Line, places: range) -> str:
    bare = [line.points[place].id for place in places[1:-1] if not line.points[place].has_loops]
    where = f"a loop at {listing(bare, 4, 'or')}" if bare else "a loop at a new point there"
    return f"{where}, or more even speeds"


NAMES = {1: "running"}
REMEDIES = {"run": _remedy}
