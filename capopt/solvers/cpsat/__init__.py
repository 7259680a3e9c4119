"""The exact search on CP-SAT."""
