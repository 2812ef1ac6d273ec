"""What a figure is made of, in points from its top left corner."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from invindel.arrays import Array

Box = tuple[float, float, float, float]
Anchor = Literal["start", "middle", "end"]


class Label(NamedTuple):
    """``x`` is where the text is anchored, and ``y`` its middle."""

    x: float
    y: float
    text: str


class Texts(NamedTuple):
    labels: Sequence[Label]
    size: float
    colour: str
    anchor: Anchor
    italic: bool
    upright: bool

    def baselines(self) -> list[Label]:
        drop = 0.35 * self.size
        right, down = (drop, 0.0) if self.upright else (0.0, drop)
        return [Label(x + right, y + down, printable(text)) for x, y, text in self.labels]


class Paths(NamedTuple):
    """``points`` has the axes path, corner and coordinate. Paths with a ``fill`` are closed."""

    points: Array
    fill: str | None
    stroke: str | None
    width: float

    def written(self, first: str, further: str, closing: str) -> str:
        """All paths, from a format for the first corner and one for the others."""
        count, corners, _ = self.points.shape
        path = first + further * (corners - 1) + closing * bool(self.fill)
        return str(path * count % tuple(np.round(self.points, 2).ravel().tolist()))


class Picture(NamedTuple):
    """RGB pixels, stretched over left, top, width and height. ``name`` is the id in an SVG."""

    pixels: Array
    box: Box
    name: str


Shape = Texts | Paths | Picture


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
