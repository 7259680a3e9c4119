"""A specification as an image. No browser is needed, and nothing is fetched."""

import re

import vl_convert

from capopt.report.charts import style
from capopt.report.charts.canvas import Spec
from capopt.report.charts.lettering import is_wide

_PNG_SCALE = 2
_MOST_PNG_HEIGHT_PX = 8_000
_TEXT = re.compile(r"<text .*?</text>", re.DOTALL)


def svg_of(spec: Spec) -> str:
    return vl_convert.vega_to_svg(spec, allowed_base_urls=[])


def png_of(spec: Spec) -> bytes:
    scale = max(min(_PNG_SCALE, _MOST_PNG_HEIGHT_PX / spec["height"]), 1)
    return vl_convert.svg_to_png(_with_wide_fonts(svg_of(spec)), scale=scale)


def pdf_of(spec: Spec) -> bytes:
    return vl_convert.svg_to_pdf(_with_wide_fonts(svg_of(spec)))


def _with_wide_fonts(svg: str) -> str:
    """The converter tries only the first font that it has, then any at all: often a serif."""

    def refont(text: re.Match[str]) -> str:
        wide = any(map(is_wide, text[0]))
        return text[0].replace(style.FONT, style.WIDE_FONT, 1) if wide else text[0]

    return _TEXT.sub(refont, svg)
