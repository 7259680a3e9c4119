"""The published capacity methods, as pure functions."""
