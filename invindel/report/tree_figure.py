"""The tree, alone or beside the matrix as a heat map."""

import math
from collections.abc import Sequence

import numpy as np

from invindel.arrays import Array
from invindel.phylogeny.assessment import Assessment
from invindel.report.canvas import FAINT, INK, RULE, Canvas
from invindel.report.findings import WEAK_SUPPORT
from invindel.report.fonts import widest
from invindel.report.rows import Rows
from invindel.report.shapes import Label

_MARGIN, _TOP = 12, 46
_TREE_WIDTH, _MATRIX_WIDTH = 280, 290
_SUPPORT_TEXT, _KEY_TEXT = 6.5, 7.5
_DIGIT = 0.64
_MOST_NUMBERED, _MOST_CELLS = 12, 1100
_WEAK = "#b35400"
# Five stops of cividis, from light to dark.
_HEAT = np.array([(254, 232, 56), (188, 174, 108), (125, 124, 120), (67, 78, 108), (0, 34, 78)])


def _heat(shares: Array) -> Array:
    stops, levels = np.linspace(0, 1, len(_HEAT)), np.linspace(0, 1, 256)
    table = np.stack([np.interp(levels, stops, channel) for channel in _HEAT.T], axis=1)
    return np.asarray(table.astype(np.uint8)[(255 * shares).astype(np.uint8)])


def _unit(assessment: Assessment) -> str:
    measure = assessment.measure
    if measure.correction == "estimate":
        return "estimated events"
    unit = "breakpoints" if measure.model == "breakpoint" else "events"
    return f"{unit} + surcharge" if measure.correction == "surcharge" else unit


def _draw_scale(canvas: Canvas, deepest: float, scale: float, unit: str) -> None:
    power = 10.0 ** math.floor(math.log10(max(deepest / 4, 1 if deepest >= 1 else deepest)))
    length = power * max(step for step in (1, 2, 5) if step == 1 or step * power <= deepest / 4)
    right, y = _MARGIN + length * scale, _TOP - 20
    canvas.lines([[(_MARGIN, y - 3), (_MARGIN, y), (right, y), (right, y - 3)]])
    unit = unit.replace("ts", "t", 1) if length == 1 else unit
    canvas.labels([Label(right + 6, y - 1, f"{length:g} {unit}")], _KEY_TEXT)


def _draw_support(
    canvas: Canvas, assessment: Assessment, x: Sequence[float], y: dict[int, float]
) -> None:
    tree, strong, weak = assessment.tree, list[Label](), list[Label]()
    # The two branches of a root are one split.
    done = set()
    for node in sorted(y, key=lambda node: -tree.length[node]):
        split = tree.split(node)
        if node < len(tree.names) or split not in assessment.support or split in done:
            continue
        done.add(split)
        value = assessment.support[split]
        width = _DIGIT * _SUPPORT_TEXT * len(str(value)) + 1.5
        fits = x[node] - x[tree.parent[node]] > width + 1
        place = (x[node] - width, y[node] - 4) if fits else (x[node] + 2, y[node])
        (weak if value < WEAK_SUPPORT else strong).append(Label(*place, str(value)))
    canvas.labels(strong, _SUPPORT_TEXT)
    canvas.labels(weak, _SUPPORT_TEXT, _WEAK)


def _draw_tree(canvas: Canvas, assessment: Assessment, rows: Rows) -> None:
    tree = assessment.tree
    deepest = max(tree.depth)
    scale = (_TREE_WIDTH - 14) / (deepest or 1)
    x = [_MARGIN + depth * scale for depth in tree.depth]
    y = {tip: rows.middle(row, _TOP) for row, tip in enumerate(rows.tips)}
    lines = []
    for node in range(len(tree.names), tree.root + 1):
        shown = [child for child in tree.children[node] if child in y]
        y[node] = (y[shown[0]] + y[shown[-1]]) / 2
        lines.append([(x[node], y[shown[0]]), (x[node], y[shown[-1]])])
        lines += [[(x[node], y[child]), (x[child], y[child])] for child in shown]
    if rows.labelled:
        leaders = [[(x[tip], y[tip]), (_MARGIN + _TREE_WIDTH, y[tip])] for tip in rows.tips]
        canvas.lines(leaders, RULE, 0.4)
        _draw_support(canvas, assessment, x, y)
    canvas.lines(lines, INK, 0.8 if rows.labelled else 0.2)
    rows.draw(canvas, _MARGIN + _TREE_WIDTH + 4, _TOP)
    if deepest:
        _draw_scale(canvas, deepest, scale, _unit(assessment))


def _draw_matrix(canvas: Canvas, rows: Rows, matrix: Array, left: float, model: str) -> None:
    count, highest = len(rows.tips), int(matrix.max())
    tips = np.array(rows.tips)[
        np.linspace(0, count - 1, min(count, _MOST_CELLS)).round().astype(int)
    ]
    values = matrix[np.ix_(tips, tips)]
    pixels = _heat(values / max(highest, 1))
    canvas.image(pixels, (left, _TOP, _MATRIX_WIDTH, rows.height), "heat-map")
    key_left = left + _MATRIX_WIDTH - 130
    canvas.image(_heat(np.linspace(0, 1, 256)[None]), (key_left, 22, 100, 8), "key")
    title = f"{model} distance".replace("dcj", "DCJ")
    keys = [
        Label(key_left - widest([title], _KEY_TEXT) - 22, 26, title),
        Label(key_left - 9, 26, "0"),
        Label(key_left + 104, 26, f"{highest:,}"),
    ]
    canvas.labels(keys, _KEY_TEXT, FAINT)
    if count <= _MOST_NUMBERED:
        cells: tuple[list[Label], list[Label]] = [], []
        for (row, column), value in np.ndenumerate(values):
            middle = left + (column + 0.5) * _MATRIX_WIDTH / count
            label = Label(middle, rows.middle(row, _TOP), str(value))
            cells[int(value > highest / 2)].append(label)
        canvas.labels(cells[0], _KEY_TEXT, "#000000", anchor="middle")
        canvas.labels(cells[1], _KEY_TEXT, "#ffffff", anchor="middle")


def tree_figure(assessment: Assessment, rows: Rows, matrix: Array | None = None) -> Canvas:
    right = _MARGIN + _TREE_WIDTH + 4 + rows.label_width
    width = right + _MARGIN + (0 if matrix is None else _MATRIX_WIDTH)
    canvas = Canvas(width, _TOP + rows.height + _MARGIN)
    _draw_tree(canvas, assessment, rows)
    if matrix is not None:
        _draw_matrix(canvas, rows, matrix, right, assessment.measure.model)
    return canvas
