"""The report: one HTML page that needs nothing beside it, and its figures."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from invindel.genomes.model import GeneOrder
from invindel.jit import Array
from invindel.phylogeny.panel import Panel
from invindel.phylogeny.reference import listed
from invindel.report import findings
from invindel.report.canvas import styled
from invindel.report.findings import Assessment, Caution, counted
from invindel.report.map_figure import map_figure
from invindel.report.methods import methods
from invindel.report.painting import paint
from invindel.report.pair_data import pair_data
from invindel.report.rows import make_rows, shortened
from invindel.report.tables import GenomeRow, read_changes, read_genomes
from invindel.report.tree_figure import tree_figure

_ASSETS = Path(__file__).with_name("assets")


@dataclass(frozen=True)
class Results:
    """``folder`` holds the run's result files."""

    folder: Path
    provenance: dict[str, Any]
    orders: list[GeneOrder]
    raw: Array
    panel: Panel
    assessment: Assessment


def _genome_cautions(genomes: list[GenomeRow], skipped: list[GenomeRow]) -> list[Caution]:
    notes = []
    if skipped:
        notes.append(
            Caution(
                f"{counted(len(skipped), 'genome was', 'genomes were')} left out of the study.",
                f"genomes.tsv gives the reason for {listed([genome.id for genome in skipped])}.",
            )
        )
    if warned := [genome for genome in genomes if genome.warnings]:
        notes.append(
            Caution(
                f"{counted(len(warned), 'genome has', 'genomes have')} a warning.",
                f"See the table of genomes before you rely on the place in the tree of "
                f"{listed([genome.id for genome in warned])}. The warning of {warned[0].id} "
                f"reads: \u201c{shortened(warned[0].warnings, 300)}\u201d.",
            )
        )
    return notes


def _inline(svg: bytes) -> Markup:
    text = svg.decode()
    return Markup(text[text.index("<svg") :])


def _first_pair(raw: Array, genome: int) -> list[int]:
    """A genome, and the nearest that differs from it."""
    row = raw[genome].astype(float)
    row[row == 0] = row.max() + 1
    row[genome] = np.inf
    return [genome, int(row.argmin())]


def build(results: Results) -> dict[str, bytes]:
    """The page and the figures, by file name."""
    assessment, panel, raw, folder = results.assessment, results.panel, results.raw, results.folder
    tree = assessment.tree
    genomes, skipped = read_genomes(folder / "genomes.tsv", tree.names)
    rows = make_rows(tree, [genome.organism for genome in genomes], panel.distinct_of)
    painting = paint(panel, results.orders, raw)
    with styled():
        figures = {
            "tree": tree_figure(assessment, rows),
            "tree_matrix": tree_figure(assessment, rows, raw),
            "gene_orders": map_figure(rows, painting, panel),
        }
        files = {
            f"figures/{name}.{form}": canvas.saved(form)
            for name, canvas in figures.items()
            for form in ("svg", "pdf")
        }

    provenance = results.provenance
    data, inexact = pair_data(folder / "pairs.tsv", panel, results.orders, raw)
    data |= {"rows": rows.tips, "first": _first_pair(raw, painting.reference), "ids": tree.names}
    from_sequences = any(genome.length not in ("", "0") for genome in genomes)
    distances = raw[np.tri(len(raw), k=-1, dtype=bool)]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html.j2").render(
        findings=findings,
        assessment=assessment,
        cautions=findings.cautions(assessment) + _genome_cautions(genomes, skipped),
        genomes=genomes,
        changes=read_changes(folder / "markers.tsv", len(genomes)),
        from_sequences=from_sequences,
        distinct=len(panel.genomes),
        distances=(int(distances.min()), float(np.median(distances)), int(distances.max())),
        inexact=inexact,
        rows=rows,
        reference=genomes[painting.reference],
        tree_svg=_inline(files["figures/tree_matrix.svg"]),
        maps_svg=_inline(files["figures/gene_orders.svg"]),
        methods=methods(provenance, assessment, inexact, from_sequences, bool(panel.gaps)),
        versions=provenance["versions"],
        data=data,
    )
    return {"report.html": page.encode(), **files}
