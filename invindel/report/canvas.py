"""A figure measured in points from its top left corner, which saves to the same bytes each time."""

import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from invindel.jit import Array

INK, FAINT, RULE = "#1c2430", "#66707d", "#dfe3e8"
_STYLE = {
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "image.composite_image": False,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "invindel",
}
_NO_DATES: dict[str, dict[str, Any]] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
}
_MOST_PIXELS = 16e6
_WIDEST_MEASURED = 30


class Label(NamedTuple):
    """``x`` is where the text starts, and ``y`` its middle."""

    x: float
    y: float
    text: str


@contextmanager
def styled() -> Iterator[None]:
    """The context in which to draw and save, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # An SVG viewer finds a font for any script. The PDF shows a box.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def widest(texts: Iterable[str], size: float) -> float:
    font = FontProperties(size=size)
    longest = sorted(texts, key=len)[-_WIDEST_MEASURED:]
    widths = (text_to_path.get_text_width_height_descent(t, font, False)[0] for t in longest)
    return float(max(widths, default=0))


class _Labels(Artist):
    """Plain strings. Thousands of them draw far faster than as Text, and "$" means nothing."""

    zorder = 5

    def __init__(self, labels: Sequence[Label], size: float, colour: str, upright: bool) -> None:
        super().__init__()
        self._labels, self._size, self._colour, self._upright = labels, size, colour, upright

    def draw(self, renderer: Any) -> None:
        font, context = FontProperties(size=self._size), renderer.new_gc()
        context.set_foreground(self._colour)
        to_baseline = (0.35 * self._size, 0) if self._upright else (0, 0.35 * self._size)
        places = self.get_transform().transform(
            np.array([t[:2] for t in self._labels]) + to_baseline
        )
        if renderer.flipy():
            places[:, 1] = renderer.get_canvas_width_height()[1] - places[:, 1]
        for (x, y), label in zip(places.round(2).tolist(), self._labels, strict=True):
            text = "".join(c if c.isprintable() else " " for c in label.text)
            renderer.draw_text(context, x, y, text, font, 90 * self._upright)
        context.restore()


class Canvas:
    def __init__(self, width: float, height: float) -> None:
        self._dpi = int(min(200, 72 * (_MOST_PIXELS / (width * height)) ** 0.5))
        self._figure = Figure((width / 72, height / 72))
        self._axes = self._figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
        self._axes.set_axis_off()
        self._axes.set_autoscale_on(False)

    def labels(
        self, labels: Sequence[Label], size: float, colour: str = INK, upright: bool = False
    ) -> None:
        if labels:
            self._axes.add_artist(_Labels(labels, size, colour, upright))

    def _patch(self, shapes: Array, **style: Any) -> None:
        codes = np.full(shapes.shape[:2], Path.LINETO)
        codes[:, 0] = Path.MOVETO
        path = Path(shapes.reshape(-1, 2).round(2), codes.ravel())
        self._axes.add_artist(PathPatch(path, clip_on=False, snap=False, **style))

    def lines(self, lines: Sequence[Any], colour: str = INK, width: float = 0.8) -> None:
        """Lines that each have the same number of points."""
        if len(lines):
            style = {"edgecolor": colour, "linewidth": width, "capstyle": "projecting"}
            self._patch(np.array(lines, float), fill=False, **style)

    def polygons(self, corners: Array, colour: str, as_pixels: bool = False) -> None:
        if len(corners):
            # Smooth edges would make the pixels several times larger to store.
            pixels = {"rasterized": as_pixels, "antialiased": not as_pixels}
            self._patch(corners, facecolor=colour, linewidth=0, zorder=2, **pixels)

    def image(self, pixels: Array, box: tuple[float, float, float, float], name: str) -> None:
        """``box`` is left, top, width and height. ``name`` is the id in the SVG."""
        left, top, width, height = box
        extent = (left, left + width, top + height, top)
        self._axes.imshow(pixels, extent=extent, aspect="auto", interpolation="none", gid=name)

    def saved(self, form: str) -> bytes:
        buffer = io.BytesIO()
        self._figure.savefig(buffer, format=form, dpi=self._dpi, metadata=_NO_DATES[form])
        return buffer.getvalue()
