"""Rule 9: a section under absolute block holds one train at a time."""

NAMES = {9: "absolute block"}
REMEDIES = {"absolute block": "resignalling there (block: headway)"}
