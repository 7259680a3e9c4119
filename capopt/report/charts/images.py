"""A specification as an image. No browser is needed, and nothing is fetched."""

import logging
import re
from functools import cache

import vl_convert

from capopt.railway.errors import listing
from capopt.report.charts import style
from capopt.report.charts.canvas import Spec
from capopt.report.charts.lettering import is_wide

_PNG_SCALE = 2
_MOST_PNG_HEIGHT_PX = 8_000
_IN_NO_FONT = "\U0010fffd"
_TEXT = re.compile(r"<text .*?</text>", re.DOTALL)


def svg_of(spec: Spec) -> str:
    return vl_convert.vega_to_svg(spec, allowed_base_urls=[])


def png_of(spec: Spec) -> bytes:
    scale = max(min(_PNG_SCALE, _MOST_PNG_HEIGHT_PX / spec["height"]), 1)
    return vl_convert.svg_to_png(_to_convert(spec), scale=scale)


def pdf_of(spec: Spec) -> bytes:
    return vl_convert.svg_to_pdf(_to_convert(spec))


def _to_convert(spec: Spec) -> str:
    """PNG and PDF use this machine's fonts. Where those lack a letter, the picture says so."""
    svg = svg_of(spec)
    letters = (e for e in dict.fromkeys(svg) if not e.isascii() and e.isprintable())
    if lacking := [each for each in letters if _drawn(each) == _drawn(_IN_NO_FONT)]:
        font = "fonts-noto-cjk" if any(map(is_wide, lacking)) else "fonts-noto-core"
        remedy = f"Install a Noto font ({font} on Debian), or write .svg or .html."
        message = "this machine has no font for %s, so names in the picture show as boxes. %s"
        logging.getLogger("capopt").warning(message, listing(lacking, 5), remedy)
        title = spec.get("title", {"text": ""})
        lines = [*title.get("subtitle", ()), f"Letters with no font show as boxes. {remedy}"]
        svg = svg_of(spec | {"title": title | {"subtitle": lines}})
    return _with_wide_fonts(svg)


@cache
def _drawn(letter: str) -> bytes:
    text = f'<text y="16" font-size="16" font-family="{style.FONT}">{letter}</text>'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24">{text}</svg>'
    return vl_convert.svg_to_png(svg)


def _with_wide_fonts(svg: str) -> str:
    """The converter tries only the first font that it has, then any at all: often a serif."""

    def refont(text: re.Match[str]) -> str:
        wide = any(map(is_wide, text[0]))
        return text[0].replace(style.FONT, style.WIDE_FONT, 1) if wide else text[0]

    return _TEXT.sub(refont, svg)
