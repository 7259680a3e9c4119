"""Rule 7: who may overtake a standing train, and how many."""

NAMES = {7: "overtaking"}
