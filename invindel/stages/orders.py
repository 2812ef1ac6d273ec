"""The stage that writes the gene orders, with the tables that account for them."""

from collections.abc import Iterator

from invindel.errors import InputError
from invindel.files import writing
from invindel.genomes.order_files import format_unimog
from invindel.genomes.summary import Summary
from invindel.genomes.topology import settle_topology
from invindel.markers.marker import KEPT, MarkedGenome
from invindel.stages import store
from invindel.stages.job import Job, log
from invindel.stages.roster import load_roster
from invindel.tables import line

_MARKER_COLUMNS = (
    "genome replicon start end strand kind name locus_tag family order action evidence region"
)
_GENOME_COLUMNS = (
    "id organism source replicon length topology markers cds rrna trna corrected dropped "
    "left_out warnings"
)


def _marker_lines(genome: MarkedGenome, summary: Summary) -> Iterator[str]:
    indices = (index for chromosome in genome.chromosomes for index, _ in chromosome)
    rank = {index: number for number, index in enumerate(indices, 1)}
    rows = sorted(enumerate(genome.rows), key=lambda x: (x[1].replicon, x[1].span or (), x[0]))
    for index, row in rows:
        length = summary.lengths[row.replicon]
        ends = (
            (row.span.start % length + 1, (row.span.end - 1) % length + 1) if row.span else ("", "")
        )
        yield line(
            [
                genome.id,
                summary.replicons[row.replicon],
                *ends,
                ("", "+", "-")[row.strand],
                row.kind,
                row.label,
                row.locus_tag,
                row.family,
                rank.get(index),
                row.action,
                row.evidence,
                row.region,
            ]
        )


def _genome_line(genome: MarkedGenome, summary: Summary, circular: bool) -> str:
    used = [row for row in genome.rows if row.anchor is not None]
    return line(
        [
            genome.id,
            summary.organism,
            summary.source,
            "; ".join(summary.replicons),
            summary.length,
            "circular" if circular else "linear",
            len(used),
            *(sum(row.kind == kind for row in used) for kind in ("CDS", "rRNA", "tRNA")),
            sum(row.action != KEPT for row in used),
            len(genome.rows) - len(used),
            "; ".join(summary.left_out),
            "; ".join([*summary.warnings, *genome.warnings]),
        ]
    )


def orders(job: Job) -> None:
    summaries = [member.summary for member in load_roster(job.work)]
    circular, reason = settle_topology(summaries, job.settings["topology"])
    topology = "circular" if circular else "linear"
    log.info("Genomes are taken as %s: %s.", topology, reason)
    genomes: list[MarkedGenome] = store.load(job.work / "marked.zip")
    pairs = list(zip(genomes, summaries, strict=True))
    for genome, summary in pairs:
        if not genome.chromosomes:
            raise InputError(
                f"{summary.source}: {genome.id} has no markers. Check its annotation and the "
                "setting 'kinds'."
            )
        for warning in (*summary.warnings, *genome.warnings):
            log.warning("%s: %s.", genome.id, warning)

    with writing(job.work / "markers.tsv") as table:
        table.write(line(_MARKER_COLUMNS.split()))
        for genome, summary in pairs:
            table.writelines(_marker_lines(genome, summary))
    with writing(job.work / "genomes.tsv") as table:
        table.write(line(_GENOME_COLUMNS.split()))
        table.writelines(_genome_line(genome, summary, circular) for genome, summary in pairs)
    gene_orders = {genome.id: genome.order(circular) for genome in genomes}
    with writing(job.work / "gene_orders.unimog") as handle:
        handle.write(format_unimog(gene_orders))
    with store.archive(job.work / "orders.zip") as put:
        put("value", gene_orders)
        put("decision", {"topology": topology, "reason": reason})
