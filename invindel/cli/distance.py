"""`invindel distance`: the matrix of a gene-order file."""

import argparse
import sys
from pathlib import Path

from invindel.cli.options import Commands, positive
from invindel.engine.terms import MAXIMAL, MODELS, REPEATS
from invindel.terminal import PREFIX


def register(commands: Commands) -> None:
    parser = commands.add_parser("distance", help="print the matrix of a gene-order file")
    parser.add_argument("orders", type=Path, help="gene orders in UniMoG, GRIMM or CREx format")
    parser.add_argument("--model", choices=MODELS, default=MODELS[0])
    parser.add_argument(
        "--topology",
        choices=("auto", "circular", "linear"),
        default="auto",
        help="auto: linear if an order ends in '|' or '$', otherwise circular",
    )
    parser.add_argument(
        "--repeats",
        choices=REPEATS,
        default=MAXIMAL,
        help="match the copies of a marker that share a site, or as many as can be (default)",
    )
    parser.add_argument("--cores", type=positive, help="default: all")
    parser.set_defaults(handler=_print_matrix)


def _print_matrix(arguments: argparse.Namespace) -> None:
    from invindel.engine.chromosomes import genome_matrix
    from invindel.genomes.order_files import read_orders, require_model, with_topology
    from invindel.phylogeny.formats import matrix_tsv

    path = arguments.orders
    orders = with_topology(read_orders(path), arguments.topology)
    require_model(orders, arguments.model, str(path))
    families = ([m.lstrip("-") for c in order for m in c.markers] for order in orders.values())
    if any(len(set(names)) < len(names) for names in families):
        print(
            f"{PREFIX}warning: {path} repeats markers; those pairs are upper bounds.",
            file=sys.stderr,
        )
    matrix = genome_matrix(
        list(orders.values()), arguments.model, arguments.cores, arguments.repeats
    )
    sys.stdout.writelines(matrix_tsv(list(orders), matrix))
