"""Private. One command a module."""
