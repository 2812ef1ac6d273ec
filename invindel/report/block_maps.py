"""Maps in which an arrow is a run of markers in the order of the reference."""

from collections.abc import Collection

import numpy as np

from invindel.arrays import Array
from invindel.report import fonts
from invindel.report.canvas import FAINT, INK, Canvas, ink_on, rectangle
from invindel.report.painting import Map, Painting, breaks_between
from invindel.report.shapes import Label

# Paul Tol's discrete rainbow, made for colour-blind readers.
_COLOURS = (
    *("#D1BBD7", "#AE76A3", "#882E72", "#1965B0", "#5289C7", "#7BAFDE", "#4EB265"),
    *("#90C987", "#CAE0AB", "#F7F056", "#F6C141", "#F1932D", "#E8601C", "#DC050C"),
)
_FEW_COLOURS = (3, 11, 6, 2, 5, 9, 13, 0, 8, 1, 10, 4, 12, 7)
ELSEWHERE, REPEAT = "#9aa1a9", "#e9ecef"
HEIGHT = 15
_TEXT = 5
# As a share of the gap between chromosomes, which is a hundredth of the longest genome.
_HAIRLINE = 0.2


def arrows(runs: Array, y: Array | float, left: float, scale: float, step: Array | float) -> Array:
    """Forward runs lie above the line and reversed ones below, which shows at any size."""
    start, end, direction = left + runs[:, 0] * scale, left + runs[:, 1] * scale, runs[:, 2]
    tail, tip = np.where(direction < 0, end, start), np.where(direction < 0, start, end)
    neck = tip - direction * np.minimum(2.5, (end - start) / 2)
    middle = y - direction * 0.12 * step
    half = np.where(direction == 0, 0.1, 0.26) * step
    xs = [tail, neck, tip, neck, tail]
    ys = [middle - half, middle - half, middle, middle + half, middle + half]
    return np.transpose([xs, ys], (2, 1, 0))


class BlockMaps:
    """All maps have one scale, on which every marker has the same width."""

    def __init__(self, painting: Painting, families: list[str], width: float) -> None:
        self._starts, self._families = painting.starts, families
        self.longest = max(len(own.markers) for own in painting.maps)
        self._gap = self.longest / 100
        self.scale = width / max(self._offsets(own)[-1] + 1 for own in painting.maps)
        # By block; the last is for markers that the reference lacks.
        self.colours = [_COLOURS[i] for i in sorted(_FEW_COLOURS[: len(self._starts)])]
        self.colours.append(ELSEWHERE)

    def _offsets(self, own: Map) -> Array:
        """Where each marker starts, in widths of a marker."""
        chromosome = np.repeat(np.arange(len(own.sizes)), own.sizes)
        return np.asarray(np.arange(len(own.markers)) + self._gap * chromosome)

    def runs(self, own: Map) -> Array:
        """A row for each run of one colour: its start, end, direction (0 if grey), block, and the
        positions of its first and last marker."""
        places, offsets = own.places, self._offsets(own)
        block = np.searchsorted(self._starts, np.abs(places), "right") - 1
        coloured = np.flatnonzero(places)
        breaks = breaks_between(places[coloured]) | (np.diff(block[coloured]) != 0)
        opens = np.diff(block, prepend=-2) != 0
        opens[coloured[1:]] |= breaks
        # An insertion too narrow to see would only chop its run into arrowheads.
        runs_on = ~breaks & (np.diff(offsets[coloured]) - 1 <= _HAIRLINE * self._gap)
        opens[coloured[:-1][runs_on] + 1] = opens[coloured[1:][runs_on]] = False
        opens[np.cumsum(own.sizes)[:-1]] = True
        first = np.flatnonzero(opens)
        last = np.append(first[1:], len(places)) - 1
        columns = offsets[first], offsets[last] + 1, np.sign(places[first]), block[first]
        return np.stack([*columns, first, last], axis=1)

    def _name(self, own: Map, at: float) -> str:
        return fonts.fitted(self._families[abs(own.markers[int(at)]) - 1], 1, 8)

    def gene_labels(self, own: Map, left: float, size: float) -> list[Label]:
        """All genes of the reference where there is room, or else the first of each block."""
        labels: list[Label] = []
        offsets = self._offsets(own)
        for at in range(len(offsets)) if self.scale >= size else self._starts - 1:
            x = left + (offsets[at] + 0.5) * self.scale
            if not labels or x - labels[-1].x >= size - 1e-6:
                labels.append(Label(x, 0, self._name(own, at)))
        return labels

    def draw_scale(self, canvas: Canvas, left: float, y: float, size: float) -> None:
        markers = 10 ** int(np.log10(max(self.longest / 3, 1)))
        right = left + markers * self.scale
        canvas.lines([[(left, y - 2), (left, y + 1), (right, y + 1), (right, y - 2)]], INK, 0.5)
        canvas.labels([Label(right + 5, y, f"{markers:,} marker{'s' * (markers > 1)}")], size)

    def _spans(self, own: Map, inside: Array, left: float) -> list[list[float]]:
        """The left and right edge of each run of markers that are ``inside``."""
        edges = np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(-1, 2)
        spans = left + (self._offsets(own)[edges - np.arange(2)] + [0, 1]) * self.scale
        return list(spans.tolist())

    def draw(
        self,
        canvas: Canvas,
        own: Map,
        left: float,
        top: float,
        changed: Collection[int] = (),
    ) -> None:
        """The markers at the positions ``changed`` are underlined, and the repeat is shaded."""
        y, step = top + 6, 12.5
        shades = [rectangle(a, y - 6, b, y + 6) for a, b in self._spans(own, own.repeat, left)]
        canvas.polygons(shades, REPEAT, FAINT, layer=-1)
        marked = np.isin(np.arange(len(own.markers)), list(changed))
        bars = [rectangle(a, y + 6.4, b, y + 7.5) for a, b in self._spans(own, marked, left)]
        canvas.polygons(bars, INK)
        runs = self.runs(own)
        shapes = arrows(runs, y, left, self.scale, step)
        for block, colour in enumerate(self.colours):
            canvas.polygons(shapes[runs[:, 3] % len(self.colours) == block], colour)
        for start, end, direction, block, first, last in runs.tolist():
            room = (end - start) * self.scale - 1.5
            if direction and room > _TEXT:
                ends = [self._name(own, at) for at in dict.fromkeys((first, last))]
                texts = ("\u2013".join(ends), f"{ends[0]}…")
                if text := next((t for t in texts if fonts.width(t, _TEXT) <= room), ""):
                    x = left + (start + end) / 2 * self.scale - direction * 0.6
                    label = Label(x, y - direction * 0.12 * step, text)
                    ink = ink_on(self.colours[int(block)])
                    canvas.labels([label], _TEXT, ink, anchor="middle", italic=True)
