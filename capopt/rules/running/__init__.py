"""Rule 1: a train takes its running time on each section."""

NAMES = {1: "running"}
REMEDIES = {"run": "a loop there, or more even speeds"}
