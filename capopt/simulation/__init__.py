"""Running a timetable with late trains.

The arrivals and departures to come stand in one list, in an order in which they can all happen.
Times follow from that order (`forecast`). The dispatcher only ever exchanges it for another such
order (`reordering`), and so cannot cause a deadlock.
"""
