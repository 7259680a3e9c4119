"""Rule 4: trains of one direction keep their order on a section, a headway apart."""

NAMES = {4: "headway"}
REMEDIES = {"headway": "a shorter headway there"}
