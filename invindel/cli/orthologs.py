"""`invindel orthologs`: genes to families."""

import argparse
from pathlib import Path

from invindel.cli import options
from invindel.errors import InputError
from invindel.terminal import log, with_progress


def register(commands: options.Commands) -> None:
    parser = options.add_step(commands, "orthologs", "group the genes into families", _orthologs)
    parser.add_argument("genes", type=Path, help="the output of `invindel extract`")
    parser.add_argument(
        "--output",
        type=Path,
        default=Path("orthologs.json"),
        metavar="FILE",
        help="default: orthologs.json",
    )
    options.add_cores(parser)
    options.add_settings(
        parser,
        *("kinds", "orthologs", "ortholog_table", "synonyms", "overrides"),
        *("families", "protein_search"),
    )


def _orthologs(arguments: argparse.Namespace) -> None:
    from invindel.orthologs.families import find_orthologs
    from invindel.storage.families import StoredOrthologs, outside_programs
    from invindel.storage.genes import read_index, stored_genomes
    from invindel.storage.records import OnDemand, save

    settings, index = options.settings_of(arguments), read_index(arguments.genes)
    if index.given_orders:
        raise InputError(f"{arguments.genes}: holds gene orders, which need no orthologs.")
    # `invindel markers` reads this file again, perhaps from another folder.
    settings["synonyms"] = settings["synonyms"] and str(Path(settings["synonyms"]).absolute())
    programs, genomes = outside_programs(settings), stored_genomes(arguments.genes, index)
    ticks = with_progress(range(len(genomes)), len(genomes), "Collecting genes")
    counted = OnDemand(len(genomes), lambda number: (next(ticks, 0), genomes[number])[1])
    found = find_orthologs(counted, index.summaries, settings, options.cores_of(arguments))
    save(StoredOrthologs(found, programs), arguments.output)
    method = found.method
    log.info(
        "Found %d gene families by %s: %s.", len(found.families), method.orthologs, method.reason
    )
