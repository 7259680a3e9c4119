"""The steps from a real timetable to an instance."""
