"""The look that all pictures share."""

from typing import NamedTuple

WIDE_FONT = "Noto Sans CJK KR, Apple SD Gothic Neo, Malgun Gothic, sans-serif"
FONT = f"Liberation Sans, Helvetica, Arial, {WIDE_FONT}"
FONT_PX = 11
WIDTH_PX = 860

INK = "#1c2530"
MUTED = "#5b6672"
FAINT = "#aeb6bf"
GRID = "#e1e5ea"
HIGHLIGHT = "#ffe46b"
KEPT = "#6b7580"
ALARM = "#b3001b"

# Okabe and Ito's colours for colour-blind readers. Their yellow is kept for the binding chain.
BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
ORANGE = "#e69f00"
SKY = "#56b4e9"
_COLOURS = (BLUE, VERMILION, GREEN, "#cc79a7", "#3a3a3a", ORANGE, SKY)
_DASHES: tuple[tuple[int, ...], ...] = ((), (7, 3), (2, 2), (9, 3, 2, 3))

CROSS = "M-1,-.7L-.7,-1L0,-.3L.7,-1L1,-.7L.3,0L1,.7L.7,1L0,.3L-.7,1L-1,.7L-.3,0Z"


class Pen(NamedTuple):
    colour: str
    dash: tuple[int, ...]


def pen(rank: int) -> Pen:
    """When the colours run out they come round again, dashed."""
    turn, colour = divmod(rank, len(_COLOURS))
    return Pen(_COLOURS[colour], _DASHES[turn % len(_DASHES)])
