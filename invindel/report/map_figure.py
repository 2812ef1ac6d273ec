"""The gene orders in the order of the tree, with the blocks of the reference coloured."""

import numpy as np

from invindel.jit import Array
from invindel.phylogeny.panel import Chromosomes, Panel, joined
from invindel.report.canvas import FAINT, RULE, Canvas, Label, widest
from invindel.report.painting import Painting, breaks_between
from invindel.report.rows import Rows, shortened

# Paul Tol's discrete rainbow, made for colour-blind readers.
_COLOURS = (
    *("#D1BBD7", "#AE76A3", "#882E72", "#1965B0", "#5289C7", "#7BAFDE", "#4EB265"),
    *("#90C987", "#CAE0AB", "#F7F056", "#F6C141", "#F1932D", "#E8601C", "#DC050C"),
)
_FEW_COLOURS = (3, 11, 6, 2, 5, 9, 13, 0, 8, 1, 10, 4, 12, 7)
_ELSEWHERE = "#9aa1a9"
_MARGIN, _WIDTH, _GENE_TEXT = 12, 570, 7
_MOST_AS_VECTORS = 10_000
# As a share of the gap between chromosomes, which is a hundredth of the longest genome.
_HAIRLINE = 0.2


def _runs(genome: Chromosomes, painting: Painting, gap: float) -> Array:
    """A row for each run of one colour: its start, end, direction (0 if grey) and block."""
    found, offset = [], 0.0
    for loci, _ in genome:
        places = painting.places(loci)
        block = np.searchsorted(painting.starts, np.abs(places), "right") - 1
        coloured = np.flatnonzero(places)
        breaks = breaks_between(places[coloured]) | (np.diff(block[coloured]) != 0)
        opens = np.diff(block, prepend=-2) != 0
        opens[coloured[1:]] |= breaks
        # An insertion too narrow to see would only chop its run into arrowheads.
        runs_on = ~breaks & (np.diff(coloured) - 1 <= _HAIRLINE * gap)
        opens[coloured[:-1][runs_on] + 1] = opens[coloured[1:][runs_on]] = False
        starts = np.flatnonzero(opens)
        ends = np.append(starts[1:], len(loci))
        found.append([offset + starts, offset + ends, np.sign(places[starts]), block[starts]])
        offset += len(loci) + gap
    return np.concatenate(found, axis=1).T


def _arrows(runs: Array, y: Array, left: float, scale: float, step: Array) -> Array:
    """Forward runs lie above the line and reversed ones below, which shows at any size."""
    start, end, direction = left + runs[:, 0] * scale, left + runs[:, 1] * scale, runs[:, 2]
    tail, tip = np.where(direction < 0, end, start), np.where(direction < 0, start, end)
    neck = tip - direction * np.minimum(3, (end - start) / 2)
    middle = y - direction * 0.12 * step
    half = np.where(direction == 0, 0.1, 0.26) * step
    xs = [tail, neck, tip, neck, tail]
    ys = [middle - half, middle - half, middle, middle + half, middle + half]
    return np.transpose([xs, ys], (2, 1, 0))


def _gene_labels(painting: Painting, panel: Panel, left: float, scale: float) -> list[Label]:
    """All genes of the reference where there is room, or else the first of each block."""
    loci = np.abs(joined(painting.genomes[panel.distinct_of[painting.reference]]))
    labels: list[Label] = []
    for place in range(len(loci)) if scale >= _GENE_TEXT else painting.starts - 1:
        x = left + (place + 0.5) * scale
        if not labels or x - labels[-1].x >= _GENE_TEXT - 1e-6:
            name = panel.family_names[panel.family_of[loci[place]] - 1]
            labels.append(Label(x, 0, shortened(name, 16)))
    return labels


def map_figure(rows: Rows, painting: Painting, panel: Panel) -> Canvas:
    longest = max(len(joined(genome)) for genome in painting.genomes)
    gap = longest / 100
    runs = [_runs(painting.genomes[panel.distinct_of[tip]], painting, gap) for tip in rows.tips]
    runs.insert(0, _runs(painting.genomes[panel.distinct_of[painting.reference]], painting, 0))
    left, scale = _MARGIN + max(rows.label_width, 60), _WIDTH / max(own[-1, 1] for own in runs)
    genes = _gene_labels(painting, panel, left, scale)
    key = _MARGIN + widest((gene.text for gene in genes), _GENE_TEXT) + 12
    top = key + 14
    canvas = Canvas(left + _WIDTH + _MARGIN, top + rows.height + 36)
    canvas.labels([gene._replace(y=key - 10) for gene in genes], _GENE_TEXT, upright=True)
    rows.draw(canvas, _MARGIN, top)
    if rows.labelled:
        edges = top + rows.step * np.arange(len(rows.tips) + 1)
        canvas.lines([[(_MARGIN, y), (left + _WIDTH, y)] for y in edges], RULE, 0.4)

    ys = [key, *(rows.middle(row, top) for row in range(len(rows.tips)))]
    every, y = np.concatenate(runs), np.repeat(ys, [len(own) for own in runs])
    steps = np.repeat([14, min(rows.step, 20)], [len(runs[0]), len(every) - len(runs[0])])
    arrows = _arrows(every, y, left, scale, steps)
    colours = [_ELSEWHERE, *(_COLOURS[i] for i in sorted(_FEW_COLOURS[: len(painting.starts)]))]
    for block, colour in enumerate(colours, -1):
        canvas.polygons(arrows[every[:, 3] == block], colour, len(every) > _MOST_AS_VECTORS)

    bottom, markers = top + rows.height + 18, 10 ** int(np.log10(max(longest / 3, 1)))
    right = left + markers * scale
    canvas.lines([[(left, bottom - 3), (left, bottom), (right, bottom), (right, bottom - 3)]])
    scale_text = f"{markers:,} marker{'s' * (markers > 1)}"
    notes = [Label(right + 6, bottom - 1, scale_text), Label(left - 52, key - 2, "Reference")]
    canvas.labels(notes, 7.5, FAINT)
    return canvas
