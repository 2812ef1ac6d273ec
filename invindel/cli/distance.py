"""`invindel distance`: the matrix of a gene-order file."""

import argparse
import sys
from pathlib import Path

from invindel.cli.options import Commands, positive
from invindel.engine.terms import MODELS, model_column
from invindel.errors import InputError
from invindel.genomes.order_files import read_orders
from invindel.stages.job import PREFIX


def register(commands: Commands) -> None:
    parser = commands.add_parser("distance", help="print the matrix of a gene-order file")
    parser.add_argument("orders", type=Path, help="gene orders in UniMoG or GRIMM format")
    parser.add_argument("--model", choices=MODELS, default=MODELS[0])
    parser.add_argument(
        "--topology",
        choices=("auto", "circular", "linear"),
        default="auto",
        help="auto: linear if an order ends in '|' or '$', otherwise circular",
    )
    parser.add_argument("--cores", type=positive, help="default: all")
    parser.set_defaults(handler=_print_matrix)


def _print_matrix(arguments: argparse.Namespace) -> None:
    from invindel.engine.collection import Collection, thread_count
    from invindel.engine.orders import encode
    from invindel.phylogeny.formats import matrix_tsv

    path = arguments.orders
    orders = read_orders(path)
    for name, order in orders.items():
        if len(order) > 1:
            raise InputError(f"{path}: genome {name} has {len(order)} chromosomes, not one.")
    shapes = {order[0].circular for order in orders.values()}
    if arguments.topology != "auto":
        shapes = {arguments.topology == "circular"}
    if len(shapes) > 1:
        raise InputError(f"{path}: mixes circular and linear genomes. Choose with --topology.")
    try:
        encoded = encode(order[0].markers for order in orders.values())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    collection = Collection.of(encoded.orders, shapes.pop())
    if collection.repeats.any():
        print(
            f"{PREFIX}warning: {path} repeats markers; those pairs are upper bounds.",
            file=sys.stderr,
        )
    matrix = collection.matrix(model_column(arguments.model), thread_count(arguments.cores))
    sys.stdout.writelines(matrix_tsv(list(orders), matrix))
