"""The event graph: the one statement of the rules that all solvers read."""
