"""Rules 2 and 3: where a train may stand longer than planned, and what that costs."""

NAMES = {2: "standing", 3: "losses"}
REMEDIES = {"max wait": "a longer max_wait"}
