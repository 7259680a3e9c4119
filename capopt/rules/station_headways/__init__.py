"""Rule 10: headways that depend on whether each train stops or passes."""

NAMES = {10: "station headways"}
REMEDIES = {"station headway": "shorter station_headways"}
