"""Quick ways to a good timetable. None of them proves anything."""
