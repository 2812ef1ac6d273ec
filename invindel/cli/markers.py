"""`invindel markers`: families and DNA to each genome's markers, and the gene orders."""

import argparse
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from invindel.cli import options
from invindel.errors import InputError
from invindel.files import writing
from invindel.terminal import log, warn_of, with_progress

if TYPE_CHECKING:
    from invindel.storage.families import StoredOrthologs
    from invindel.storage.genes import Index
    from invindel.storage.marker_tables import Accounted

_GIVEN = {"method": "given", "reason": "the study starts from gene orders"}


def register(commands: options.Commands) -> None:
    purpose = "write markers.tsv, genomes.tsv, gene_orders.unimog and matching.tsv"
    parser = options.add_step(commands, "markers", purpose, _markers)
    parser.add_argument("genes", type=Path, help="the output of `invindel extract`")
    parser.add_argument(
        "families",
        type=Path,
        nargs="?",
        help="the output of `invindel orthologs`; not needed for given gene orders",
    )
    options.add_outdir(parser)
    parser.add_argument(
        "--decisions", type=Path, metavar="FILE", help="write what `invindel provenance` needs"
    )
    options.add_cores(parser)
    options.add_settings(parser, "dna_check", "topology", "model", "unusable")
    options.add_parts(parser, "genomes")


def _families(arguments: argparse.Namespace, index: "Index") -> "StoredOrthologs":
    from invindel.storage.families import read_orthologs

    if not arguments.families:
        raise InputError(f"{arguments.genes}: also give the output of `invindel orthologs`.")
    return read_orthologs(arguments.families, [summary.id for summary in index.summaries])


def _place(
    arguments: argparse.Namespace, index: "Index", found: "StoredOrthologs", path: Path
) -> None:
    from invindel.markers.placing import Placer
    from invindel.storage.families import write_placed
    from invindel.storage.genes import stored_genomes

    settings, genomes = options.settings_of(arguments), stored_genomes(arguments.genes, index)
    placer = Placer(found.orthologs, settings["dna_check"], settings["topology"])
    numbers = (arguments.part or options.Part(1, 1)).share(len(genomes))
    steps = with_progress(numbers, len(numbers), "Placing markers")
    write_placed(path, ((number, placer.place(genomes[number])) for number in steps))


def _annotated(
    arguments: argparse.Namespace, index: "Index", table: IO[str]
) -> tuple["Accounted", dict[str, Any]]:
    from invindel.engine.collection import rearrangement_scores
    from invindel.markers.orders import find_orders
    from invindel.storage.families import stored_placed
    from invindel.storage.marker_tables import account_for
    from invindel.storage.records import scratch_file
    from invindel.study.members import require_study

    settings, found = options.settings_of(arguments), _families(arguments, index)
    method = {"method": found.orthologs.method.orthologs, "reason": found.orthologs.method.reason}
    decisions = {"programs": found.programs, "orthologs": method}
    summaries, ids = index.summaries, [summary.id for summary in index.summaries]
    # All genomes' rows are needed three times, and may be too many to hold.
    with scratch_file(arguments.outdir / "placed.zip") as own:
        if not arguments.gather:
            _place(arguments, index, found, own)
        del found
        placed = stored_placed(arguments.gather or [own], ids)
        scores = partial(rearrangement_scores, threads=options.cores_of(arguments))
        orders = find_orders(placed, summaries, settings["topology"], settings["model"], scores)
        usable = [genome.summary for genome in orders.genomes]
        require_study(usable, orders.unusable, settings["unusable"] == "skip")
        return account_for(orders, placed, ids, index.unusable, table), decisions


def _markers(arguments: argparse.Namespace) -> None:
    from invindel.storage.genes import read_index, stored_orders
    from invindel.storage.marker_tables import account_for_given
    from invindel.storage.orders import write_orders
    from invindel.storage.provenance import write_record

    index, outdir = read_index(arguments.genes), arguments.outdir
    if options.part_of(arguments):
        _place(arguments, index, _families(arguments, index), arguments.output)
        return
    with writing(outdir / "markers.tsv") as table:
        if index.given_orders:
            orders, topology = (
                stored_orders(arguments.genes, index),
                options.settings_of(arguments)["topology"],
            )
            marked = account_for_given(orders, index.summaries, topology, table)
            decisions: dict[str, Any] = {"programs": {}, "orthologs": _GIVEN}
        else:
            marked, decisions = _annotated(arguments, index, table)
    with writing(outdir / "genomes.tsv") as table:
        table.write(marked.genomes)
    write_orders(outdir, marked.orders, marked.caveats)
    if arguments.decisions:
        inputs = [{"id": entry.summary.id, **entry.origin} for entry in index.genomes]
        write_record(
            arguments.decisions, decisions | {"topology": marked.topology, "inputs": inputs}
        )
    log.info("Wrote the gene orders, as %(topology)s: %(reason)s.", marked.topology)
    warn_of(marked.warnings, "genomes.tsv")
