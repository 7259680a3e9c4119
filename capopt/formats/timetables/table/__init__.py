"""Timetables kept as tables, in CSV or xlsx."""
