"""Rule 6: a point holds as many trains as it has tracks."""

NAMES = {6: "station tracks"}
REMEDIES = {"station": "another station track there"}
