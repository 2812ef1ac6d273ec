"""`invindel simulate`: genomes with a known history."""

import argparse
import math
import sys
from collections.abc import Callable
from pathlib import Path

from invindel.cli.options import Commands
from invindel.errors import InputError
from invindel.terminal import PREFIX

_GENOMES, _EVENTS = 10, 3


def _number(kind: type, least: float, most: float = math.inf) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value: float = kind(text)
        except ValueError:
            value = math.nan
        if not least <= value <= most or value == math.inf:
            noun = "whole number" if kind is int else "number"
            span = f"from {least} to {most}" if most < math.inf else f"of {least} or more"
            raise argparse.ArgumentTypeError(f"{text!r} is not a {noun} {span}")
        return value

    return parse


def register(commands: Commands) -> None:
    parser = commands.add_parser("simulate", help="evolve genomes along a known tree")
    parser.add_argument("--outdir", type=Path, required=True)
    parser.add_argument(
        "--format", choices=("orders", "genbank"), default="orders", help="default: orders"
    )
    parser.add_argument(
        "--topology", choices=("circular", "linear"), default="circular", help="default: circular"
    )
    shape = parser.add_mutually_exclusive_group()
    shape.add_argument("--tree", type=Path, help="a Newick tree, with expected events as lengths")
    shape.add_argument(
        "--genomes", type=_number(int, 2), help=f"tips of a random tree (default: {_GENOMES})"
    )
    amount, length = _number(float, 0), _number(float, 1)
    for flag, kind, default, text in (
        ("markers", _number(int, 3), 100, "genes of the ancestor"),
        (
            "events",
            amount,
            None,
            f"events on the mean branch (default: {_EVENTS}, or as in --tree)",
        ),
        ("inversions", amount, 1, "relative rate"),
        ("insertions", amount, 0.5, "relative rate"),
        ("deletions", amount, 0.5, "relative rate"),
        ("duplications", amount, 0, "relative rate"),
        ("transpositions", amount, 0, "relative rate"),
        ("inverted-transpositions", amount, 0, "relative rate"),
        ("tdrls", amount, 0, "relative rate of tandem duplications with random loss"),
        ("indel-length", length, 3, "mean genes inserted, deleted, duplicated or transposed"),
        ("inversion-length", length, None, "mean genes inverted (default: two random ends)"),
        ("divergence", _number(float, 0, 1), 0.01, "mutations a base on the mean branch"),
        ("noise", _number(float, 0, 1), 0, "share of genes with a mistake in their annotation"),
        ("seed", _number(int, 0), 1, "the same seed gives the same files"),
    ):
        note = "" if default is None else f" (default: {default})"
        parser.add_argument(f"--{flag}", type=kind, default=default, metavar="N", help=text + note)
    parser.set_defaults(handler=_simulate)


def _simulate(arguments: argparse.Namespace) -> None:
    import numpy as np

    from invindel.engine.events.model import KINDS
    from invindel.phylogeny.reading import read_tree
    from invindel.simulate.evolution import Process, evolve
    from invindel.simulate.output import Observation, write_simulation
    from invindel.simulate.trees import random_tree, scaled

    rates = tuple(getattr(arguments, kind.replace(" ", "_") + "s") for kind in KINDS)
    if not any(rates):
        raise InputError("All rates are 0. Raise one, or use --events 0 for no change.")
    rng = np.random.default_rng(arguments.seed)
    if arguments.tree:
        tree = read_tree(arguments.tree)
        if not all(0 <= length < math.inf for length in tree.length):
            raise InputError(f"{arguments.tree}: every branch needs a length of 0 or more.")
        if arguments.tree.resolve() == (arguments.outdir / "true_tree.nwk").resolve():
            raise InputError(f"{arguments.tree}: would be overwritten. Choose another folder.")
    else:
        tree = scaled(random_tree(arguments.genomes or _GENOMES, rng), _EVENTS)
    if arguments.events is not None:
        tree = scaled(tree, arguments.events)
    circular = arguments.topology == "circular"
    lengths = arguments.indel_length, arguments.inversion_length
    evolution = evolve(tree, Process(arguments.markers, rates, *lengths, circular), rng)
    genbank = arguments.format == "genbank"
    observation = Observation(genbank, circular, arguments.noise, arguments.divergence)
    write_simulation(arguments.outdir, evolution, observation, rng)
    events = sum(map(len, evolution.events.values()))
    print(
        f"{PREFIX}{len(tree.names)} genomes, after {events} events, are in {arguments.outdir}",
        file=sys.stderr,
    )
