"""Rule 5: a train enters single track only once an opposing train has cleared it."""

NAMES = {5: "single track"}
REMEDIES = {"single track": "double track there"}
