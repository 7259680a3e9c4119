"""Rule 8: the trains of a class depart at even intervals."""

NAMES = {8: "even spacing"}
REMEDIES = {"even spacing": "a looser even_within"}
