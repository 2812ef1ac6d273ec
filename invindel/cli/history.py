"""`invindel history`: ancestors, and the named events on each branch of a tree."""

import argparse
from pathlib import Path

from invindel.cli.options import Commands, positive
from invindel.engine.terms import REPEATS, SITE
from invindel.terminal import log


def register(commands: Commands) -> None:
    parser = commands.add_parser("history", help="put named events on the branches of a tree")
    add = parser.add_argument
    add("orders", type=Path, help="gene orders in UniMoG, GRIMM or CREx format")
    add("--outdir", type=Path, required=True, help="for the tree, the ancestors and the events")
    tree = parser.add_mutually_exclusive_group().add_argument
    tree("--tree", type=Path, help="the tree to use; without it, the shortest is sought")
    tree("--start", type=Path, help="where that search starts; default: by neighbour joining")
    add("--matching", type=Path, help="a study's matching.tsv: gaps and mobile families")
    add("--markers", type=Path, help="a study's markers.tsv, to give each event its bases")
    add(
        "--repeats",
        choices=REPEATS,
        default=SITE,
        help="match the copies of a marker that share a site (default), or as many as can be",
    )
    add(
        "--outgroup",
        nargs="*",
        action="extend",
        default=[],
        metavar="GENOME",
        help="root a tree that has no root on these genomes",
    )
    add("--root", choices=("none", "midpoint"), default="none", help="the same, with no outgroup")
    add(
        "--topology",
        choices=("auto", "circular", "linear"),
        default="auto",
        help="auto: linear if an order ends in '|' or '$', otherwise circular",
    )
    add("--seed", type=int, default=1, help="default: 1")
    add("--effort", type=float, default=1.0, help="multiplies the moves of the search; default: 1")
    add("--cores", type=positive, help="default: all")
    parser.set_defaults(handler=_write_history)


def _write_history(arguments: argparse.Namespace) -> None:
    from invindel.genomes.matching_table import read_matching
    from invindel.genomes.order_files import read_orders, with_topology
    from invindel.histories import bases
    from invindel.histories.files import write_history
    from invindel.histories.model import History
    from invindel.histories.reconstruction import obstacle, reconstruct, single_chromosomes
    from invindel.phylogeny.reading import read_tree
    from invindel.tables import read_rows

    genomes = with_topology(read_orders(arguments.orders), arguments.topology)
    if arguments.matching:
        genomes, _ = read_matching(arguments.matching, genomes)
    if reason := obstacle(genomes):
        history, warnings = History([], {}, []), [reason]
    else:
        orders, circular = single_chromosomes(genomes)
        history = reconstruct(
            orders,
            arguments.tree and read_tree(arguments.tree),
            circular,
            start=arguments.start and read_tree(arguments.start),
            repeats=arguments.repeats,
            outgroup=arguments.outgroup,
            midpoint=arguments.root == "midpoint",
            seed=arguments.seed,
            effort=arguments.effort,
            threads=arguments.cores,
            origin=str(arguments.tree or arguments.start),
        )
        if arguments.markers:
            history = bases.with_bases(history, orders, read_rows(arguments.markers, bases.COLUMNS))
        warnings = history.warnings
    write_history(history, arguments.outdir)
    for warning in warnings:
        log.warning("%s", warning)
