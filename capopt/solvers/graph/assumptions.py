"""What the shortcuts take for granted. Each runs only if every rule in use allows it."""

from enum import Flag, auto


class Premise(Flag):
    """An assumption. To add one, go through the rules: most say only what they break."""

    SEPARATE_TRACKS = auto()
    """Trains bear on each other only where they share track, so each part is solved alone."""
    TIME_SHIFT = auto()
    """A timetable stays valid when all its times move alike, so one train may start at 0."""
    CLASS_SYMMETRY = auto()
    """Trains with one leeway are interchangeable, so they are numbered as they start."""
    NEIGHBOURS = auto()
    """A timetable's times show all its choices, and keeping neighbours apart keeps all apart."""
    PATHING = auto()
    """Leeways, spacings, pools and closures say all, so heuristics may path one train at a time."""
    MENDING = auto()
    """What those leave out is arcs with no choices, so re-timing can mend a pathed timetable."""
    GAP_TABLE = auto()
    """Where no train can wait, the least times from one start to the next say all."""
    ALWAYS_APART = auto()
    """Every two trains keep their spacings and pools. Every bound adds those up."""
    EXACT_RUNNING = auto()
    """A train loses time only by standing, and by the losses of a halt."""
    FEWER_CLASSES = auto()
    """A timetable stays valid without a whole class."""
    FEWER_TRAINS = auto()
    """A timetable stays valid without any one train that has no time of its own to keep."""
    RICHER_LINE = auto()
    """A timetable stays valid with more loops, longer loops, more tracks or shorter headways."""
    STRETCHES = auto()
    """What fits the line fits each stretch of it, as `Rule.clipped` states that stretch."""
    AMPLE_CYCLE = auto()
    """If any cycle has a timetable, one no longer than all journeys and spacings together has."""


NOTHING = Premise(0)
EVERYTHING = ~NOTHING
