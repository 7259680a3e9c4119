"""Properties of every question that need no oracle. `long.py` runs them on many instances."""
