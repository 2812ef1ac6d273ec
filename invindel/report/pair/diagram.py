"""The panel of the relational diagram, over conserved runs instead of single markers."""

from itertools import cycle as repeat

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from invindel.engine import terms as term
from invindel.engine.relational import SIDES, Cycle, Edge
from invindel.report.pair import drawing
from invindel.report.pair.explanation import Explanation

INCHES = 3.0
_ALL_CYCLES_UP_TO = 40
_NAMES_UP_TO = 60
_GOOD = (drawing.BLUE, drawing.SKY, "#1B2A6B", "#7A6FD0")
_BAD = (drawing.RED, "#A50F15", drawing.PURPLE)
_LINE = {"A": 1, "B": 0}
_HALF_EDGE = 0.27


def _shown(pair: Explanation) -> list[Cycle]:
    cycles = pair.diagram.cycles
    if len(pair.diagram.common) <= _ALL_CYCLES_UP_TO:
        return cycles
    return [cycle for cycle in cycles if not cycle.trivial]


def _name_runs(axes: Axes, pair: Explanation, side: str, edges: list[Edge]) -> None:
    """Name what lies before each edge, back to the previous one."""
    order, start = pair.diagram.orders[side], 0
    for x, edge in enumerate(edges):
        items = [i for i in pair.blocks.items(order[start : edge.start]) if i != pair.blocks.cap]
        name = drawing.span_name(pair, items) if items else "cap"
        start = edge.stop
        y, align = (1.07, "left") if side == "A" else (-0.07, "right")
        style = {"rotation": 35, "rotation_mode": "anchor", "size": drawing.SMALL - 0.5}
        axes.text(x - 0.5, y, name, style, ha=align, va="center")


def draw(axes: Axes, pair: Explanation) -> None:
    cycles = _shown(pair)
    walked = [edge for cycle in cycles for edge in cycle.edges]
    lines = {side: sorted(edge for edge in walked if edge.side == side) for side in SIDES}
    centre = {edge: x for edges in lines.values() for x, edge in enumerate(edges)}
    size = len(lines["A"])
    named = size <= _NAMES_UP_TO

    def end(edge: Edge, leaving: bool) -> tuple[float, float]:
        return centre[edge] + _HALF_EDGE * (1 if edge.rightwards == leaving else -1), _LINE[
            edge.side
        ]

    good, bad = repeat(_GOOD), repeat(_BAD)
    for cycle in cycles:
        colour = drawing.GREY if cycle.trivial else next(bad if cycle.bad else good)
        solid = [(end(edge, False), end(edge, True)) for edge in cycle.edges]
        dotted = [(solid[index - 1][1], ends[0]) for index, ends in enumerate(solid)]
        axes.add_collection(LineCollection(solid, color=colour, linewidth=2.5))
        style, width = (":", 1.0) if named else ("-", 0.35)
        axes.add_collection(LineCollection(dotted, color=colour, linestyle=style, linewidth=width))
    for side, edges in lines.items():
        labelled = [centre[edge] for edge in edges if edge.start < edge.stop]
        y = _LINE[side] + (0.05 if side == "A" else -0.05)
        colour = drawing.UNIQUE[side]
        axes.plot(labelled, [y] * len(labelled), "s", color=colour, markersize=5 if named else 2.5)
        axes.text(-0.015, _LINE[side], side, transform=axes.get_yaxis_transform(), va="center")
        if named:
            _name_runs(axes, pair, side, edges)
    margin = 0.55 if named else 0.12
    axes.set(xlim=(-0.8, max(size, 6)), ylim=(-margin, 1 + margin))

    title = "Relational diagram"
    if (hidden := pair.terms[term.CYCLES] - len(cycles)) > 0:
        title += f" ({hidden} of {pair.terms[term.CYCLES]} cycles are trivial ones, not drawn)"
    kinds = ((_GOOD[0], "good cycles (blues)"), (_BAD[0], "bad (reds)"), (drawing.GREY, "trivial"))
    keys = [Line2D([], [], color=colour, linewidth=2.5, label=label) for colour, label in kinds]
    drawing.heading(axes, title, [*keys, *drawing.unique_keys()])
