"""The synteny panel: the two genomes as bars, with a ribbon for each conserved run."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from invindel.report.pair import drawing
from invindel.report.pair.explanation import Explanation
from invindel.report.pair.source import Side

INCHES = 2.5
_BAR = 0.13
# Overlapping and nested genes step back a little; more than this is another frame.
_STEP_BACK = 0.05


def _base_spans(side: Side) -> list[tuple[int, int]] | None:
    """The bases of each marker, if the order runs along one replicon."""
    places = [place for place in side.places if place]
    if not side.length or len(places) < len(side.markers) or len({p.replicon for p in places}) != 1:
        return None
    spans = [(place.start - 1, place.end) for place in places]
    for index, (start, end) in enumerate(spans):
        if end <= start:
            spans[index] = (0, end) if 2 * index < len(spans) else (start, side.length)
    back = sum(max(first[0] - second[1], 0) for first, second in pairwise(spans))
    return spans if back < _STEP_BACK * side.length else None


def _runs(pair: Explanation) -> Iterator[tuple[list[int], range]]:
    """The conserved runs of B: their items, and their indices in B."""
    # Along a run on either strand, an item is one more than the one before it.
    for _, group in groupby(enumerate(pair.blocks.items_b), lambda entry: entry[1] - entry[0]):
        for unique, part in groupby(group, lambda entry: pair.unique_to(entry[1])):
            indices, items = zip(*part, strict=True)
            if not unique:
                yield list(items), range(indices[0], indices[-1] + 1)


class _Bar:
    def __init__(self, spans: list[tuple[int, int]], length: int, flipped: bool) -> None:
        self.spans, self.length, self.flipped = spans, length, flipped

    def x(self, position: float) -> float:
        return self.length - position if self.flipped else position

    def extent(self, indices: range) -> tuple[float, float]:
        spans = self.spans[indices.start : indices.stop]
        return self.x(min(span[0] for span in spans)), self.x(max(span[1] for span in spans))


def _draw_bar(axes: Axes, pair: Explanation, side: str, bar: _Bar, unit: str, scale: int) -> None:
    edge, out = (1, 1) if side == "A" else (0, -1)
    items = range(1, pair.blocks.size_a + 1) if side == "A" else pair.blocks.items_b
    rows = (min(edge, edge + out * _BAR), _BAR)
    axes.broken_barh([(0, bar.length)], rows, color="#E8E8E8", linewidth=0)
    unique = []
    for only, group in groupby(range(len(items)), lambda index: pair.unique_to(items[index])):
        indices = list(group)
        if only:
            left, right = sorted(bar.extent(range(indices[0], indices[-1] + 1)))
            unique.append((left, right - left))
            name = drawing.span_name(pair, items[indices[0] : indices[-1] + 1])
            _name(axes, (left, right), edge + out * _BAR / 2, name, scale)
    axes.broken_barh(unique, rows, color=drawing.UNIQUE[side], linewidth=0.2)
    for tick in MaxNLocator(10, integer=True).tick_values(0, scale):
        if 0 <= tick <= bar.length:
            x, y = bar.x(tick), edge + out * _BAR
            axes.plot([x, x], [y, y + out * 0.03], color=drawing.INK, linewidth=0.5)
            text = f"{tick / 1000:,g}" if unit == "kb" else f"{tick:.0f}"
            axes.text(x, y + out * 0.1, text, ha="center", va="center", size=drawing.SMALL)
    label = f"{side} ({unit}{', reversed' * bar.flipped})"
    axes.text(-0.015 * scale, edge + out * _BAR / 2, label, ha="right", va="center")


def _name(axes: Axes, extent: tuple[float, float], y: float, name: str, scale: int) -> None:
    if text := drawing.fitting(abs(extent[1] - extent[0]) / scale, name):
        axes.text(sum(extent) / 2, y, text, ha="center", va="center", size=drawing.SMALL)


def draw(axes: Axes, pair: Explanation) -> None:
    sides, runs = (pair.source.a, pair.source.b), list(_runs(pair))
    flipped = sum(len(items) * (1 if items[0] > 0 else -1) for items, _ in runs) < 0
    spans = [found for side in sides if (found := _base_spans(side))]
    unit, lengths = "kb", [side.length for side in sides]
    if len(spans) < 2:
        unit, lengths = "markers", [len(side.markers) for side in sides]
        spans = [list(pairwise(range(length + 1))) for length in lengths]
    top, bottom = _Bar(spans[0], lengths[0], False), _Bar(spans[1], lengths[1], flipped)
    scale = max(*lengths, 1)
    _draw_bar(axes, pair, "A", top, unit, scale)
    _draw_bar(axes, pair, "B", bottom, unit, scale)

    ribbons, colours = [], []
    for items, indices in sorted(runs, key=lambda run: -len(run[0])):
        first, last = sorted((abs(items[0]), abs(items[-1])))
        above, below = top.extent(range(first - 1, last)), bottom.extent(indices)
        start, stop = below if items[0] > 0 else below[::-1]
        left = [(above[0], 1 + _BAR), (above[0], 1), (start, 0), (start, -_BAR)]
        ribbons.append([*left, (stop, -_BAR), (stop, 0), (above[1], 1), (above[1], 1 + _BAR)])
        colours.append(drawing.SKY if start < stop else drawing.PURPLE)
        _name(axes, above, 1 + _BAR / 2, drawing.span_name(pair, range(first, last + 1)), scale)
        _name(axes, below, -_BAR / 2, drawing.span_name(pair, items[:: 1 - 2 * flipped]), scale)
    axes.add_collection(PolyCollection(ribbons, color=colours, alpha=0.55, linewidth=0.3))
    axes.set(xlim=(0, scale), ylim=(-0.32, 1.32))
    keys = [
        Patch(color=colour, alpha=0.55, label=label)
        for colour, label in ((drawing.SKY, "same direction"), (drawing.PURPLE, "inverted"))
    ]
    drawing.heading(axes, "Synteny", [*keys, *drawing.unique_keys()])
