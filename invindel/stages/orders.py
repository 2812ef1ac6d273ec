"""The stages that write the gene orders, with the tables that account for them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from invindel.errors import InputError
from invindel.files import checksum, writing
from invindel.genomes.admission import study_problems
from invindel.genomes.discovery import Source
from invindel.genomes.model import GeneOrder
from invindel.genomes.order_files import format_unimog
from invindel.genomes.summary import Summary, Unusable
from invindel.markers.arrangement import Arranged, arrange
from invindel.markers.marker import KEPT, MarkedGenome
from invindel.stages import store
from invindel.stages.job import Job, log
from invindel.stages.roster import Member, load_roster
from invindel.study.given_orders import read_given_orders
from invindel.tables import cell, line

_MARKER_COLUMNS = (
    "genome replicon start end strand kind name locus_tag family order action evidence region"
)
_GENOME_COLUMNS = (
    "id organism source replicon length topology markers cds rrna trna corrected dropped "
    "left_out warnings status records other_features"
)
_Row = dict[str, object]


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


def _shape(order: Iterable[bool]) -> str:
    names = ["circular" if circular else "linear" for circular in order]
    return names[0] if len(set(names)) == 1 else "mixed"


def _genome_row(genome: Arranged) -> _Row:
    rows, summary, compared = genome.marked.rows, genome.summary, genome.replicons
    used = [row for row in rows if row.anchor is not None]
    others = sorted(set(range(len(summary.replicons))).difference(compared))
    reason = "unplaced contig" if summary.draft else "not compared"
    left_out = [f"{summary.replicons[i]} ({reason}, {summary.lengths[i]} bp)" for i in others]
    return {
        "id": summary.id,
        "organism": summary.organism,
        "source": summary.source,
        "replicon": "; ".join(summary.replicons[index] for index in compared),
        "length": sum(summary.lengths[index] for index in compared),
        "topology": _shape(genome.shapes),
        "markers": len(used),
        **{k.lower(): sum(row.kind == k for row in used) for k in ("CDS", "rRNA", "tRNA")},
        "corrected": sum(row.action != KEPT for row in used),
        "dropped": len(rows) - len(used),
        "left_out": "; ".join([*left_out, *summary.left_out]),
        "warnings": "; ".join(_warnings(genome)),
        "status": "draft" if summary.draft else "complete",
        "records": summary.decision,
        "other_features": summary.ignored,
    }


def _warnings(genome: Arranged) -> list[str]:
    return list(dict.fromkeys((*genome.summary.warnings, *genome.marked.warnings)))


def _write(
    job: Job,
    gene_orders: Mapping[str, GeneOrder],
    genomes: Sequence[_Row],
    markers: Iterable[str],
    decision: dict[str, str],
    caveats: dict[str, str],
) -> None:
    log.info("Genomes are taken as %s: %s.", decision["topology"], decision["reason"])
    with writing(job.work / "markers.tsv") as table:
        table.write(line(_MARKER_COLUMNS.split()))
        table.writelines(markers)
    with writing(job.work / "genomes.tsv") as table:
        table.write(line(_GENOME_COLUMNS.split()))
        table.writelines(line(map(row.get, _GENOME_COLUMNS.split())) for row in genomes)
    with writing(job.work / "gene_orders.unimog") as handle:
        handle.write(format_unimog(gene_orders))
    with store.archive(job.work / "orders.zip") as put:
        put("value", gene_orders)
        put("decision", decision)
        put("caveats", caveats)


def orders(job: Job) -> None:
    settings = job.settings
    summaries = [member.summary for member in load_roster(job.work)]
    marked: list[MarkedGenome] = store.load(job.work / "marked.zip")
    result = arrange(marked, summaries, settings["topology"], settings["model"])
    usable = [genome.summary for genome in result.genomes]
    if problems := study_problems(usable, result.unusable, settings["unusable"] == "skip"):
        raise InputError("\n".join(problems))
    skipped: list[Unusable] = [*store.load(job.work / "roster.zip", "unusable"), *result.unusable]
    rows = [_genome_row(genome) for genome in result.genomes]
    for genome in result.genomes:
        for warning in _warnings(genome):
            log.warning("%s: %s.", genome.summary.id, warning)
    for found in sorted(skipped, key=lambda genome: (genome.id, genome.source)):
        log.warning("skipped %s", found.message)
        row: _Row = {"id": found.id, "source": found.source, "status": "skipped"}
        rows.append({**row, "warnings": f"skipped: {found.reason}"})
    _write(
        job,
        {genome.summary.id: genome.order for genome in result.genomes},
        rows,
        (text for g in result.genomes for text in _marker_lines(g.marked, g.summary)),
        {"topology": _shape([result.circular]), "reason": result.reason},
        {genome.summary.id: genome.caveat for genome in result.genomes if genome.caveat},
    )


def _given_marker_lines(gene_orders: Mapping[str, GeneOrder]) -> Iterator[str]:
    spellings = {m for order in gene_orders.values() for c in order for m in c.markers}
    middle = {}
    for marker in spellings:
        name = cell(marker.removeprefix("-"))
        middle[marker] = f"\t\t{'-' if marker[0] == '-' else '+'}\t\t{name}\t\t{name}"
    for genome, order in gene_orders.items():
        starts = [f"{cell(genome)}\t{number}" for number in range(1, len(order) + 1)]
        placed = ((start, m) for start, c in zip(starts, order, strict=True) for m in c.markers)
        for rank, (start, marker) in enumerate(placed, 1):
            yield f"{start}\t{middle[marker]}\t{rank}\t{KEPT}\t\t\n"


def given(job: Job) -> None:
    """Take the orders from the study's own files."""
    sources = [Source(Path(source["path"]), source["name"]) for source in job.settings["sources"]]
    topology = job.settings["topology"]
    genomes = read_given_orders(sources, topology, job.settings["model"])
    digests = {source.path: checksum(source.path) for source in sources}
    members, rows = [], list[_Row]()
    for name, source, order in genomes:
        summary = Summary(name, "", source.label, (), (), order[0].circular, "", (), ())
        members.append(Member(summary, digests[source.path], "", ""))
        row: _Row = {"id": name, "source": source.label, "status": "complete"}
        row |= {"topology": _shape(c.circular for c in order), "corrected": 0, "dropped": 0}
        rows.append({**row, "markers": sum(len(c.markers) for c in order)})
    if problems := study_problems([member.summary for member in members], [], False):
        raise InputError("\n".join(problems))
    store.save(job.work / "roster.zip", members)
    log.info("Read %d gene orders.", len(members))
    gene_orders = {genome.id: genome.order for genome in genomes}
    decision = {
        "topology": _shape(c.circular for genome in genomes for c in genome.order),
        "reason": "as their file ends them, and circular where it does not"
        if topology == "auto"
        else "the study says so",
    }
    _write(job, gene_orders, rows, _given_marker_lines(gene_orders), decision, {})
