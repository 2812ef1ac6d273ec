"""The scenario panel: the genome after each step, one below the other."""

import math
from collections.abc import Iterator
from itertools import accumulate, groupby

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from invindel.engine.sorting.events import DELETION, INVERSION, Event
from invindel.report.pair import drawing
from invindel.report.pair.explanation import Explanation
from invindel.report.pair.text import tally

_EVERY_STEP_UP_TO = 60
_MOST_ROWS = 150
_ARROWS_UP_TO = 80


def _rows(events: list[Event]) -> list[list[Event]]:
    """The steps of each row. In a long scenario indels share rows, and then inversions too."""
    if len(events) <= _EVERY_STEP_UP_TO:
        return [[event] for event in events]
    rows: list[list[Event]] = []
    for inversions, group in groupby(events, lambda event: event.kind == INVERSION):
        run = list(group)
        rows += [[event] for event in run] if inversions else [run]
    size = math.ceil(len(rows) / _MOST_ROWS)
    return [
        [event for row in rows[first : first + size] for event in row]
        for first in range(0, len(rows), size)
    ]


def inches(pair: Explanation) -> float:
    rows = len(_rows(pair.events)) + 1
    return rows * (0.28 if rows <= 20 else 0.17 if rows <= _EVERY_STEP_UP_TO + 1 else 0.125)


class _Painter:
    """Draws orders with one shape a block. A long block is only a little wider than a gene."""

    def __init__(self, axes: Axes, pair: Explanation) -> None:
        self.axes, self.pair = axes, pair
        members = pair.blocks.members
        self.block = {abs(item): index for index, run in enumerate(members) for item in run}
        self.width = {abs(item): len(run) ** -0.7 for run in members for item in run}
        self.arrows = len(members) <= _ARROWS_UP_TO
        shades = colormaps["BuPu"]
        self.colour = [
            drawing.UNIQUE.get(pair.unique_to(run[0]))
            or to_hex(shades(0.2 + 0.7 * run[len(run) // 2] / pair.blocks.size_a))
            for run in members
        ]

    def borders(self, order: list[int]) -> list[float]:
        return [0, *accumulate(self.width[abs(item)] for item in order)]

    def _pieces(self, order: list[int]) -> Iterator[tuple[int, int]]:
        for _, group in groupby(range(len(order)), lambda i: self.block[abs(order[i])]):
            indices = list(group)
            yield indices[0], indices[-1] + 1

    def order(self, order: list[int], y: int, scale: float) -> None:
        borders, shapes, colours = self.borders(order), [], []
        for start, stop in self._pieces(order):
            left, right, item = borders[start], borders[stop], order[start]
            tail, head, sign = (left, right, 1) if item > 0 else (right, left, -1)
            if self.arrows:
                neck = head - sign * min(0.008 * scale, (right - left) / 2)
                half = [(tail, 0.32), (neck, 0.32), (head, 0)]
                shapes.append([(x, y + d) for x, d in half] + [(x, y - d) for x, d in half[::-1]])
                self._name(order[start:stop], left, right, y, scale)
            else:
                shapes.append(
                    [(tail, y), (head, y), (head, y - sign * 0.36), (tail, y - sign * 0.36)]
                )
            colours.append(self.colour[self.block[abs(item)]])
        lines = 0.5 if self.arrows else 0
        self.axes.add_collection(
            PolyCollection(shapes, facecolor=colours, edgecolor="white", linewidth=lines)
        )

    def _name(self, items: list[int], left: float, right: float, y: int, scale: float) -> None:
        name = drawing.span_name(self.pair, items)
        if text := drawing.fitting((right - left) / scale, name, name.split()[0].rstrip(",") + "…"):
            run = self.pair.blocks.members[self.block[abs(items[0])]]
            late = run[len(run) // 2] > self.pair.blocks.size_a / 2
            ink = "white" if late and not self.pair.unique_to(items[0]) else drawing.INK
            x = (left + right) / 2
            self.axes.text(x, y, text, ha="center", va="center", size=drawing.SMALL, color=ink)

    def mark(self, event: Event, order: list[int], y: int) -> None:
        """Show in the order after an event where it happened."""
        borders = self.borders(order)
        if event.kind == DELETION:
            x = borders[min(event.start, len(order))]
            self.axes.plot(x, y - 0.3, "v", color=drawing.RED, markersize=4, clip_on=False)
            return
        stop = event.start + len(event.items)
        for first, last in (event.start, min(stop, len(order))), (0, stop - len(order)):
            if first < last:
                corner, width = (borders[first], y - 0.42), borders[last] - borders[first]
                self.axes.add_patch(
                    Rectangle(corner, width, 0.84, fill=False, color=drawing.RED, clip_on=False)
                )


def draw(axes: Axes, pair: Explanation) -> None:
    painter, rows = _Painter(axes, pair), _rows(pair.events)
    order = list(range(1, pair.blocks.size_a + 1))
    orders, labels, done = [order], ["A"], 0
    for row in rows:
        for event in row:
            order = event.apply(order)
        orders.append(order)
        if len(row) == 1:
            labels.append(f"{done + 1}. {row[0].kind}: {drawing.span_name(pair, row[0].items)}")
        else:
            labels.append(f"{done + 1}-{done + len(row)}. {tally(event.kind for event in row)}")
        done += len(row)
    scale = max(1, *(painter.borders(order)[-1] for order in orders))
    for y, (order, label) in enumerate(zip(orders, labels, strict=True)):
        painter.order(order, y, scale)
        axes.text(-0.01 * scale, y, label, ha="right", va="center", size=drawing.SMALL)
        if y and len(rows[y - 1]) == 1:
            painter.mark(rows[y - 1][0], order, y)
    axes.text(1.01 * scale, len(rows), "= B", va="center", size=drawing.SMALL)
    axes.set(xlim=(0, scale), ylim=(len(rows) + 0.5, -0.5))
    strands = "points left" if painter.arrows else "hangs lower"
    keys = [
        Patch(
            color=colormaps["BuPu"](0.5), label=f"run, shaded by place in A; {strands} if reversed"
        ),
        *drawing.unique_keys(),
        Patch(fill=False, edgecolor=drawing.RED, label="just inverted or inserted"),
        Line2D([], [], marker="v", color=drawing.RED, linestyle="", label="just deleted"),
    ]
    drawing.heading(axes, "One shortest scenario (others may be equally short)", keys)
