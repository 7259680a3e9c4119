"""A rule that ties the two directions together: a forward train leaves its first point a set
time or more before and after any backward train leaves its own, and not in the cycle's first
seconds. It declares no assumption."""

NAMES = {99: "one crew"}
APART_S, QUIET_S = 4, 2
