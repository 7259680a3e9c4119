"""Rule 13: kept and fixed trains, start windows and closures."""

NAMES = {13: "clock times"}
