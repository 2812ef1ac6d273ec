"""Gene-order files in the formats of UniMoG, GRIMM and CREx."""

import re
from collections.abc import Mapping
from pathlib import Path

from invindel import limits
from invindel.errors import InputError
from invindel.files import read_text
from invindel.genomes.admission import ONE_CHROMOSOME_MODELS
from invindel.genomes.formats import EMBL, FASTA, GENBANK, GFF, recognise
from invindel.genomes.model import Chromosome, GeneOrder

_CIRCULAR = {")": True, "@": True, "|": False, "$": False}
# Parentheses within a name, as in trnL(uaa), close no chromosome.
_TOKEN = re.compile(r"(?:[^\s()|$,;]+(?:\([^\s()]*\))*)+|[()|$]")
_COMMENT = re.compile(r"(?:^|\s)(?:#|//).*")
# Word processors turn a minus into a dash, and web pages hide characters of no width.
_PLAIN = str.maketrans("\u2212\u2010\u2011\u2013\u2014", "-----", "\u200b\u2060\u00ad")
_MARKER = re.compile(r"[+-]?[^+\->\x00-\x1f][^>\x00-\x1f]*")


def _chromosomes(tokens: list[str], circular: bool) -> GeneOrder:
    chromosomes, markers = [], list[str]()
    for token in tokens:
        if token not in _CIRCULAR:
            markers.append(token)
        elif markers:
            circular = _CIRCULAR[token]
            chromosomes.append(Chromosome(tuple(markers), circular))
            markers = []
    if markers:
        chromosomes.append(Chromosome(tuple(markers), circular))
    return tuple(chromosomes)


def read_orders(path: Path, circular: bool = True) -> dict[str, GeneOrder]:
    """Read a file. ``circular`` applies to genomes with no closing ")", "|" or "$"."""
    text = read_text(path, limit=limits.GENOME_FILE)
    if (form := recognise(text[:20_000])) in (FASTA, GENBANK, EMBL, GFF):
        raise InputError(f"{path}: is {form}, not gene orders. Give annotations to `invindel run`.")
    tokens: dict[str, list[str]] = {}
    # Each spelling is checked once, and stored once.
    known = {**{end: end for end in _CIRCULAR}, "(": ""}
    current = None
    for number, line in enumerate(text.split("\n"), 1):
        if (line := line.strip()).startswith(">"):
            name = line[1:].strip()
            if not name or name in tokens:
                raise InputError(f"{path}, line {number}: each genome needs a name of its own.")
            current = tokens[name] = []
        elif found := _TOKEN.findall(_COMMENT.sub("", line.translate(_PLAIN))):
            if current is None:
                raise InputError(
                    f"{path}, line {number}: expected '>' and a genome's name. "
                    "Start a comment with '#'."
                )
            for token in (token for token in found if token not in known):
                if not _MARKER.fullmatch(token):
                    raise InputError(
                        f"{path}, line {number}: {token!r} is no marker. Write a name after at "
                        "most one sign, with no space between, and '>' only at a line's start."
                    )
                known[token] = token.removeprefix("+")
            current += filter(None, map(known.get, found))
    orders = {name: _chromosomes(found, circular) for name, found in tokens.items()}
    if not orders:
        raise InputError(f"{path}: holds no gene orders.")
    for name, order in orders.items():
        if not order:
            raise InputError(f"{path}: genome {name} has no markers. Add them, or remove it.")
    if len(orders) > limits.GENOMES:
        raise InputError(f"{path}: has over {limits.GENOMES:,} genomes, the limit. Split it.")
    return orders


def with_topology(orders: Mapping[str, GeneOrder], setting: str) -> dict[str, GeneOrder]:
    """The orders in the shape that the setting asks for; with "auto", as they are."""
    if setting == "auto":
        return dict(orders)
    circular = setting == "circular"
    return {k: tuple(c._replace(circular=circular) for c in v) for k, v in orders.items()}


def require_model(orders: Mapping[str, GeneOrder], model: str, origin: str) -> None:
    """Raise InputError unless the model is defined for these orders, which are from ``origin``."""
    if model not in ONE_CHROMOSOME_MODELS:
        return
    for name, order in orders.items():
        if len(order) > 1:
            raise InputError(
                f"{origin}: genome {name} has {len(order)} chromosomes, and {model} is defined "
                "for one. Use the model dcj-indel."
            )
    by_shape = {order[0].circular: name for name, order in orders.items()}
    if len(by_shape) > 1:
        raise InputError(
            f"{origin}: mixes circular and linear genomes, such as {by_shape[True]} and "
            f"{by_shape[False]}. Choose one shape with --topology or the setting 'topology', or "
            "use the model dcj-indel."
        )


def format_unimog(orders: Mapping[str, GeneOrder]) -> str:
    lines = []
    for name, order in orders.items():
        lines.append(f">{name}\n")
        lines += [" ".join([*c.markers, ")\n" if c.circular else "|\n"]) for c in order]
    return "".join(lines)
