"""The font of the figures, and how wide a text is in it."""

from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from invindel.report.sentences import shortened

SVG_FONTS = "Arial, Helvetica, 'Liberation Sans', sans-serif"
# At this share of its width, the PDF's font takes about the room of the SVG's.
CONDENSED = 0.88


@cache
def embedded() -> TTFont:
    """DejaVu Sans covers most alphabets. matplotlib ships it, but is slow to import."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    font = TTFont("DejaVuSans", Path(spec.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf")
    pdfmetrics.registerFont(font)
    return font


@cache
def _width(text: str) -> float:
    # An SVG viewer finds a font for any script, often a square one.
    latin = "".join(character for character in text if character < "\u0100")
    in_svg = pdfmetrics.stringWidth(latin, "Helvetica", 1) + len(text) - len(latin)
    return float(max(in_svg, CONDENSED * embedded().stringWidth(text, 1)))


def width(text: str, size: float) -> float:
    """Room enough in both formats."""
    return _width(text) * size


def widest(texts: Iterable[str], size: float) -> float:
    return max(map(_width, texts), default=0) * size


def fitted(text: str, size: float, room: float) -> str:
    """The text, shortened if it is wider than ``room``."""
    while len(text) > 3 and (over := width(text, size) / max(room, 1)) > 1:
        text = shortened(text, max(int(len(text) / over), 3))
    return text
