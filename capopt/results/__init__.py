"""Private. What the questions return."""
