"""Rule 11: a train may run slower than it could."""

NAMES = {11: "running slower"}
REMEDIES = {"max run": "a longer max_run or max_slowing"}
