"""Gene-order files in the formats of UniMoG and GRIMM."""

import re
from collections.abc import Mapping
from pathlib import Path

from invindel.errors import InputError
from invindel.files import read_text
from invindel.genomes.model import Chromosome, GeneOrder


def _chromosomes(tokens: list[str], circular: bool) -> GeneOrder:
    chromosomes, markers = [], list[str]()
    for token in tokens:
        if token in ")|$":
            chromosomes.append(Chromosome(tuple(markers), token == ")"))
            markers = []
        else:
            markers.append(token.removeprefix("+"))
    if markers:
        chromosomes.append(Chromosome(tuple(markers), circular))
    return tuple(chromosomes)


def read_orders(path: Path, circular: bool = True) -> dict[str, GeneOrder]:
    """Read a file. ``circular`` applies to chromosomes with no closing ")", "|" or "$"."""
    tokens: dict[str, list[str]] = {}
    current = None
    for number, line in enumerate(read_text(path).splitlines(), 1):
        if line.startswith(">"):
            name = line[1:].strip()
            if not name or name in tokens:
                raise InputError(f"{path}, line {number}: each genome needs a name of its own.")
            current = tokens[name] = []
        elif found := re.findall(r"[)|$]|[^\s)|$]+", line.partition("#")[0]):
            if current is None:
                raise InputError(f"{path}, line {number}: expected '>' and a genome's name.")
            current += found
    orders = {name: _chromosomes(found, circular) for name, found in tokens.items()}
    if not orders:
        raise InputError(f"{path}: holds no gene orders.")
    for name, order in orders.items():
        if not order:
            raise InputError(f"{path}: genome {name} has no markers.")
    return orders


def format_unimog(orders: Mapping[str, GeneOrder]) -> str:
    lines = []
    for name, order in orders.items():
        lines.append(f">{name}\n")
        lines += [" ".join([*c.markers, ")\n" if c.circular else "|\n"]) for c in order]
    return "".join(lines)
