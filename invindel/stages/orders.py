"""The stages that write the gene orders, with the tables that account for them."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path

from invindel.engine.collection import rearrangement_scores
from invindel.errors import InputError
from invindel.files import checksum, writing
from invindel.genomes.admission import study_problems
from invindel.genomes.discovery import Source
from invindel.genomes.matching_table import format_matching
from invindel.genomes.model import GeneOrder
from invindel.genomes.order_files import format_unimog
from invindel.genomes.summary import Summary, Unusable
from invindel.markers import tables
from invindel.markers.orders import find_orders
from invindel.stages import store
from invindel.stages.job import Job, log
from invindel.stages.roster import Member, OnDemand, load_roster
from invindel.study.given_orders import read_given_orders
from invindel.tables import line


def _write(
    job: Job,
    gene_orders: Mapping[str, GeneOrder],
    genomes: Iterable[tables.GenomeRow],
    markers: Iterable[tuple[object, ...]],
    decision: dict[str, str],
    caveats: dict[str, str],
) -> None:
    log.info("Genomes are taken as %s: %s.", decision["topology"], decision["reason"])
    with writing(job.work / "markers.tsv") as table:
        table.write(line(tables.MARKER_COLUMNS))
        table.writelines(map(line, markers))
    with writing(job.work / "genomes.tsv") as table:
        table.write(line(tables.GENOME_COLUMNS))
        table.writelines(line(map(row.get, tables.GENOME_COLUMNS)) for row in genomes)
    with writing(job.work / "gene_orders.unimog") as handle:
        handle.write(format_unimog(gene_orders))
    with writing(job.work / "matching.tsv") as handle:
        handle.write(format_matching(gene_orders, caveats))
    with store.archive(job.work / "orders.zip") as put:
        put("value", gene_orders)
        put("decision", decision)
        put("caveats", caveats)


def orders(job: Job) -> None:
    settings = job.settings
    summaries = [member.summary for member in load_roster(job.work)]
    placed = OnDemand(
        len(summaries),
        lambda i: store.load(job.work / f"markers.{i % settings['batches']}.zip", str(i)),
    )
    distances = partial(rearrangement_scores, threads=job.threads)
    result = find_orders(placed, summaries, settings["topology"], settings["model"], distances)
    usable = [genome.summary for genome in result.genomes]
    if problems := study_problems(usable, result.unusable, settings["unusable"] == "skip"):
        raise InputError("\n".join(problems))
    skipped: list[Unusable] = [*store.load(job.work / "roster.zip", "unusable"), *result.unusable]
    number = {summary.id: index for index, summary in enumerate(summaries)}
    rows = []

    def markers() -> Iterator[tuple[object, ...]]:
        for genome in result.genomes:
            own = result.rows(genome, placed[number[genome.summary.id]])
            rows.append(tables.genome_row(genome, own))
            yield from tables.marker_rows(genome.summary, own)
            for warning in tables.warnings_of(genome):
                log.warning("%s: %s.", genome.summary.id, warning)
        for found in sorted(skipped, key=lambda genome: (genome.id, genome.source)):
            log.warning("skipped %s", found.message)
            rows.append(tables.skipped_row(found))

    _write(
        job,
        {genome.summary.id: genome.order for genome in result.genomes},
        rows,
        markers(),
        {"topology": tables.shape([result.circular]), "reason": result.reason},
        {genome.summary.id: genome.caveat for genome in result.genomes if genome.caveat},
    )


def given(job: Job) -> None:
    """Take the orders from the study's own files."""
    sources = [Source(Path(source["path"]), source["name"]) for source in job.settings["sources"]]
    topology = job.settings["topology"]
    genomes = read_given_orders(sources, topology, job.settings["model"])
    digests = {source.path: checksum(source.path) for source in sources}
    members, rows = [], []
    for name, source, order in genomes:
        summary = Summary(name, "", source.label, (), (), order[0].circular, "", (), ())
        members.append(Member(summary, digests[source.path], "", ""))
        rows.append(tables.given_genome_row(name, source.label, order))
    if problems := study_problems([member.summary for member in members], [], False):
        raise InputError("\n".join(problems))
    store.save(job.work / "roster.zip", members)
    log.info("Read %d gene orders.", len(members))
    gene_orders = {genome.id: genome.order for genome in genomes}
    decision = {
        "topology": tables.shape(c.circular for genome in genomes for c in genome.order),
        "reason": "as their file ends them, and circular where it does not"
        if topology == "auto"
        else "the study says so",
    }
    _write(job, gene_orders, rows, tables.given_marker_rows(gene_orders), decision, {})
