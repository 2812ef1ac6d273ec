"""Maps of small genomes, with a labelled arrow for each gene."""

import re
from collections.abc import Mapping
from itertools import accumulate

import numpy as np

from invindel.report import fonts
from invindel.report.canvas import FAINT, INK, WHITE, Canvas, ink_on
from invindel.report.painting import Map, Painting
from invindel.report.shapes import Label

PLAIN, REVERSED = WHITE, "#dde1e6"
_TRNA = re.compile(r"trn(f?[A-Z]\d?)")
_SIZES = (7, 6.5, 6, 5.5, 5)
_LINE, _HALF, _SHIFT, _HEAD = 13, 4, 1.3, 1.8
_PADDING, _BETWEEN_CHROMOSOMES, _MOST_STRETCH = 1.9, 8, 1.6
_MOST_LINES, _MOST_SQUEEZE = 2, 0.95


def arrow(left: float, right: float, y: float, strand: int) -> list[tuple[float, float]]:
    tail, tip = (left, right) if strand > 0 else (right, left)
    neck = tip - strand * _HEAD
    return [(tail, y - _HALF), (neck, y - _HALF), (tip, y), (neck, y + _HALF), (tail, y + _HALF)]


class GeneMaps:
    """A map that is too long for ``width`` runs on in a second line."""

    def __init__(self, painting: Painting, families: list[str], width: float) -> None:
        trnas = [_TRNA.fullmatch(name) for name in families]
        self.has_trnas = any(trnas)
        self._roman = [
            False,
            *(bool(t) or n.isdigit() for t, n in zip(trnas, families, strict=True)),
        ]
        self._labels = [""] + [
            trna[1] if trna else fonts.fitted(name, 1, 6)
            for trna, name in zip(trnas, families, strict=True)
        ]
        self._width = width
        texts = np.array([fonts.width(label, 1) for label in self._labels])
        for self._size in _SIZES:
            self._widths = np.maximum(texts, 0.6) * self._size + _PADDING
            lengths = sorted(map(self._length, painting.maps))
            usual = lengths[-1 - len(lengths) // 10]
            if usual <= width:
                # Just under the width, so that rounding breaks no line.
                self._widths *= min((width - 0.01) / usual, _MOST_STRETCH)
                break
        self.legible = usual <= _MOST_LINES * width and lengths[-1] <= 2 * _MOST_LINES * width

    def _length(self, own: Map) -> float:
        between = _BETWEEN_CHROMOSOMES * (len(own.sizes) - 1)
        return float(self._widths[np.abs(own.markers)].sum() + between)

    def _places(self, own: Map) -> list[tuple[float, float, int]]:
        """Each gene's left edge, width and line."""
        share = (self._width - 0.01) / max(self._length(own), 1)
        share = share if _MOST_SQUEEZE <= share < 1 else 1
        places, x, line, starts = [], 0.0, 0, set(accumulate(own.sizes))
        for at, width in enumerate((share * self._widths[np.abs(own.markers)]).tolist()):
            x += share * _BETWEEN_CHROMOSOMES * (at in starts)
            if x + width > self._width:
                x, line = 0, line + 1
            places.append((x, width, line))
            x += width
        return places

    def height(self, own: Map) -> float:
        return _LINE * (max((line for *_, line in self._places(own)), default=0) + 1)

    def draw(
        self, canvas: Canvas, own: Map, left: float, top: float, changed: Mapping[int, str]
    ) -> None:
        """``changed`` gives the colour of the genes at some positions."""
        for at, (x, width, line) in enumerate(self._places(own)):
            marker = int(own.markers[at])
            strand = 1 if marker > 0 else -1
            y = top + (line + 0.5) * _LINE - 0.5 - strand * _SHIFT
            fill = changed.get(at, PLAIN if strand > 0 else REVERSED)
            shape = arrow(left + x, left + x + width, y, strand)
            canvas.polygons([shape], fill, INK if at in changed else FAINT, layer=at in changed)
            label = Label(left + x + width / 2 - strand * 0.4, y, self._labels[abs(marker)])
            italic = not self._roman[abs(marker)]
            canvas.labels([label], self._size, ink_on(fill), anchor="middle", italic=italic)
