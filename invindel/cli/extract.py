"""`invindel extract`: annotated genomes to their genes in order, with their sequences."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from invindel.cli import options
from invindel.errors import InputError
from invindel.terminal import log, warn_of

if TYPE_CHECKING:
    from invindel.storage.extraction import Put
    from invindel.storage.genes import Index


def register(commands: options.Commands) -> None:
    parser = options.add_step(commands, "extract", "read the genes of each genome", _extract)
    parser.add_argument("genomes", nargs="*", metavar="FILES_OR_DIRS")
    parser.add_argument(
        "--output", type=Path, default=Path("genes.zip"), metavar="FILE", help="default: genes.zip"
    )
    parser.add_argument(
        "--cache",
        type=Path,
        metavar="FILE",
        help="keep the output under this name too, and reuse its unchanged genomes next time",
    )
    parser.add_argument(
        "--downloads", type=Path, metavar="FILE", help="the output of `invindel download`"
    )
    options.add_cores(parser)
    options.add_settings(parser, "samples", "accessions", "download_dir", "records", "replicons")
    options.add_settings(parser, "unusable", "topology", "model", "dna_check", "ortholog_table")
    options.add_parts(parser, "files", own_output=False)


def _read(arguments: argparse.Namespace, put: "Put") -> "Index":
    from invindel.cli.download import Downloads
    from invindel.genomes.admission import WHOLE_GENOME_MODEL
    from invindel.storage.extraction import extract, extract_orders
    from invindel.storage.records import load
    from invindel.study.given_orders import read_given_orders
    from invindel.study.loading import load_study
    from invindel.study.reading import part_number

    given, part = options.given_settings(arguments), arguments.part
    study = load_study([], {**given, "genomes": arguments.genomes or None, "outdir": "."})
    if study.of_orders and not part:
        model = study.settings["model"] if "model" in given else WHOLE_GENOME_MODEL
        orders = read_given_orders(study.sources, study.settings["topology"], model)
        return extract_orders(orders, put)
    listed = arguments.downloads and load(Downloads, arguments.downloads, "", "download")
    unavailable = {genome.id: genome for genome in listed.unavailable} if listed else {}
    sources = [s for s in study.sources if not part or part_number(s, part.of) == part.number]
    absent = [source for source in sources if source.accessions and not source.path.exists()]
    if gone := [source.place for source in absent if source.id not in unavailable]:
        remedy = f"Delete {arguments.downloads.absolute()} and run again" if listed else ""
        raise InputError(f"{gone[0]}: is missing. {remedy or 'Run `invindel download`'}.")
    present = [source for source in sources if source not in absent]
    index = extract(present, put, arguments.cache, options.cores_of(arguments))
    index.unusable.extend(unavailable[source.id] for source in absent)
    index.notes.extend(study.notes)
    return index


def _extract(arguments: argparse.Namespace) -> None:
    from invindel.storage.extraction import keep, with_called_genes
    from invindel.storage.genes import INDEX, gathered
    from invindel.storage.records import archive, encode
    from invindel.study.members import admit

    settings, output = options.settings_of(arguments), arguments.output
    with archive(output) as put:
        index = gathered(arguments.gather, output) if arguments.gather else _read(arguments, put)
        if not arguments.part:
            cores = options.cores_of(arguments)
            index = with_called_genes(index, put, output, arguments.cache, settings, cores)
            decides = "model" in options.given_settings(arguments) and not index.given_orders
            model = settings["model"] if decides else None
            skip = settings["unusable"] == "skip"
            warn_of(list(dict.fromkeys(index.notes)), "`invindel check`")
            numbers, skipped = admit(index.summaries, index.unusable, model, skip)
            index = replace(
                index,
                genomes=[index.genomes[number] for number in numbers],
                unusable=[replace(genome, place="") for genome in skipped],
            )
        put(INDEX, encode(index))
    if arguments.cache:
        keep(output, arguments.cache)
    if not arguments.part:
        for summary in (summary for summary in index.summaries if summary.decision):
            log.debug("%s: %s.", summary.source, summary.decision)
        kind = "gene orders" if index.given_orders else "genomes"
        log.info("Read %d %s.", len(index.genomes), kind)
