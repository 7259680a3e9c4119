"""Private. Heuristics, bounds, the event graph and the exact back ends."""
