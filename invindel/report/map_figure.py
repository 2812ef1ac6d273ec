"""The gene orders in the order of the tree, with the blocks of the reference coloured."""

import numpy as np
from PIL import Image, ImageDraw

from invindel.arrays import Array
from invindel.report import fonts
from invindel.report.block_maps import BlockMaps, arrows
from invindel.report.canvas import FAINT, RULE, WHITE, Canvas
from invindel.report.orders import Orders
from invindel.report.painting import Painting
from invindel.report.rows import Rows
from invindel.report.shapes import Label

_MARGIN, _WIDTH, _GENE_TEXT = 12, 570, 7
_MOST_AS_VECTORS, _MOST_PIXELS = 30_000, 4e6


def _as_pixels(shapes: Array, colours: list[str], blocks: Array, height: float) -> Array:
    zoom = min(3, (_MOST_PIXELS / (_WIDTH * height)) ** 0.5)
    image = Image.new("RGB", (round(_WIDTH * zoom), round(height * zoom)), WHITE)
    pen = ImageDraw.Draw(image)
    for shape, block in zip((shapes * zoom).reshape(-1, 10).tolist(), blocks, strict=True):
        pen.polygon(shape, colours[block])
    return np.asarray(image)


def map_figure(rows: Rows, painting: Painting, orders: Orders) -> Canvas:
    maps = BlockMaps(painting, orders.families, _WIDTH)
    reference = painting.maps[orders.distinct_of[painting.reference]]
    left = _MARGIN + max(rows.label_width, 60)
    genes = maps.gene_labels(reference, left, _GENE_TEXT)
    key = _MARGIN + fonts.widest((gene.text for gene in genes), _GENE_TEXT) + 12
    top = key + 14
    canvas = Canvas(left + _WIDTH + _MARGIN, top + rows.height + 36)
    canvas.labels([gene._replace(y=key - 10) for gene in genes], _GENE_TEXT, upright=True)
    canvas.labels([Label(left - 52, key - 2, "Reference")], 7.5, FAINT)
    maps.draw(canvas, reference, left, key - 6)
    maps.draw_scale(canvas, left, top + rows.height + 18, 7.5)
    rows.draw(canvas, _MARGIN, top)
    if rows.labelled:
        edges = top + rows.step * np.arange(len(rows.tips) + 1)
        canvas.lines([[(_MARGIN, y), (left + _WIDTH, y)] for y in edges], RULE, 0.4)

    runs = [maps.runs(painting.maps[orders.distinct_of[tip]]) for tip in rows.tips]
    y = np.repeat([rows.middle(row, 0) for row in range(len(runs))], [len(own) for own in runs])
    every = np.concatenate(runs)
    shapes = arrows(every, y, 0, maps.scale, min(rows.step, 20))
    blocks = every[:, 3].astype(int) % len(maps.colours)
    if len(every) > _MOST_AS_VECTORS:
        pixels = _as_pixels(shapes, maps.colours, blocks, rows.height)
        canvas.image(pixels, (left, top, _WIDTH, rows.height), "maps")
    else:
        for block, colour in enumerate(maps.colours):
            canvas.polygons(shapes[blocks == block] + [left, top], colour)
    return canvas
