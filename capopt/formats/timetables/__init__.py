"""Real timetables, each read into a `Source`."""
