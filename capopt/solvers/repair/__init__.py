"""Path repair: a local search for timetables that are too large for an exact model.

It keeps only the order of the trains on each block and at each point. Their times follow exactly,
as longest paths, so every train gives way as far as it can. A move lifts a few trains, or parts of
them, and finds them new places in those orders. Annealing shortens the cycle meanwhile.
It finds timetables, and proves nothing.
"""
