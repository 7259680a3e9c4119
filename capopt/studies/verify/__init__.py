"""Does this timetable keep the rules?"""
