"""`invindel distances`: gene orders to the table of pairs and the matrix."""

import argparse
from pathlib import Path

from invindel.cli import options
from invindel.terminal import log, warn_of


def register(commands: options.Commands) -> None:
    purpose = "write pairs.tsv, distances.tsv and distances.phy"
    parser = options.add_step(commands, "distances", purpose, _distances)
    parser.add_argument("orders", type=Path, help="gene orders in UniMoG, GRIMM or CREx format")
    options.add_orders(parser)
    options.add_outdir(parser)
    options.add_cores(parser)
    options.add_settings(parser, "model")
    options.add_parts(parser, "pairs")


def _distances(arguments: argparse.Namespace) -> None:
    from invindel.engine.all_pairs import assemble, solve
    from invindel.engine.chromosomes import collect
    from invindel.genomes.order_files import require_model
    from invindel.storage.matrices import read_terms, write_distances, write_terms
    from invindel.storage.orders import read_study_orders
    from invindel.storage.pair_table import pair_warnings

    model, cores = options.settings_of(arguments)["model"], options.cores_of(arguments)
    by_name, caveats = read_study_orders(arguments.orders, arguments.matching)
    orders = list(by_name.values())
    collection = collect(orders, arguments.repeats)
    if part := options.part_of(arguments):
        share = part.share(collection.pair_count)
        write_terms(arguments.output, solve(collection, orders, share, cores))
        return
    require_model(by_name, model, str(arguments.orders))
    if arguments.gather:
        terms = read_terms(arguments.gather, collection.pair_count)
    else:
        terms = solve(collection, orders, range(collection.pair_count), cores)
    pairs = assemble(list(by_name), collection, terms, model)
    write_distances(arguments.outdir, pairs, caveats)
    log.info("Compared %d pairs.", len(orders) * (len(orders) - 1) // 2)
    warn_of(pair_warnings(pairs), "pairs.tsv")
