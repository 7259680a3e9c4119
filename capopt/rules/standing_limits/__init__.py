"""Rule 12: how long a train may stay at a point, and whether it may halt."""

NAMES = {12: "limits on standing"}
REMEDIES = {"max dwell": "a longer max_dwell"}
