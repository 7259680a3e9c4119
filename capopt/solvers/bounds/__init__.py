"""Proven lower bounds on the cycle."""
