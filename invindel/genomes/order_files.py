"""Gene-order files in the formats of UniMoG, GRIMM and CREx."""

import re
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

from invindel import limits
from invindel.archives import describe
from invindel.errors import InputError
from invindel.files import HEAD, read_text
from invindel.genomes.admission import ONE_CHROMOSOME_MODELS
from invindel.genomes.formats import ORDERS, recognise
from invindel.genomes.model import Chromosome, GeneOrder

_CIRCULAR = {")": True, "@": True, "|": False, "$": False, ";": False}
_BRACKETS = ("(", "[", "]", "{", "}")
# Brackets within a name, as in trnL(uaa), are part of it.
_TOKEN = re.compile(
    r"(?:[^\s()\[\]{}|$,;]+(?:\([^\s()]*\)|\[[^\s\[\]]*\]|\{[^\s{}]*\})*)+|[()\[\]{}|$;]"
)
_COMMENT = re.compile(r"(?:^|\s)(?:#|//).*")
# Word processors turn a minus into a dash, and web pages hide characters of no width.
_PLAIN = str.maketrans("\u2212\u2010\u2011\u2013\u2014", "-----", "\u200b\u2060\u00ad")
_MARKER = re.compile(r"[+-]?[^+\->\x00-\x1f][^>\x00-\x1f]*")
_NAMELESS_ORDER = re.compile(r"[-+\d\s,]+[)|$;@]?|.*(\s\)|[|$])|(.*\s)?-[^\s-].*")

# A genome's chromosomes, and for each whether its end says circular; None if it has no end.
Written = list[tuple[tuple[str, ...], bool | None]]


def _chromosomes(tokens: list[str]) -> Written:
    """Raises InputError, without the file's name or the genome's."""
    if tokens.count(";") > 1 and all(";" in pair for pair in pairwise(tokens[:-1])):
        # A semicolon after every marker only separates them, as in a row of a spreadsheet.
        tokens = [token for token in tokens if token != ";"]
    # GRIMM passes over parentheses and braces, while UniMoG closes a circle with ")".
    is_grimm = "$" in tokens or ";" in tokens
    chromosomes: Written = []
    markers: list[str] = []
    groups, bracketed = 0, False
    for token in tokens:
        if token == "(":
            groups += bool(markers or groups or is_grimm)
        elif token == ")" and groups:
            groups -= 1
        elif token in _CIRCULAR:
            chromosomes += [(tuple(markers), _CIRCULAR[token])] * bool(markers)
            markers, groups, bracketed = [], 0, False
        elif (token == "[" and markers) or (bracketed and token not in _BRACKETS):
            raise InputError(
                "has square brackets, with which GRIMM marks a strip of unknown orientation. "
                "Every marker needs its strand here: settle it, and remove the brackets."
            )
        elif token == "]":
            # Around a whole chromosome they do no harm, for that has no orientation.
            bracketed = True
        elif token not in _BRACKETS:
            markers.append(token)
    chromosomes += [(tuple(markers), None)] * bool(markers)
    if not chromosomes:
        raise InputError("has no markers. Add them, or remove it.")
    return chromosomes


def _tokens(text: str, place: str) -> dict[str, list[str]]:
    tokens: dict[str, list[str]] = {}
    # Each spelling is checked once, and stored once.
    known = {sign: sign for sign in (*_CIRCULAR, *_BRACKETS)}
    current, titled = None, False
    for number, line in enumerate(text.split("\n"), 1):
        if (line := line.strip()).startswith(">"):
            name = line[1:].strip()
            if not name or name in tokens:
                raise InputError(f"{place}, line {number}: each genome needs a name of its own.")
            current = tokens[name] = []
        elif found := _TOKEN.findall(line := _COMMENT.sub("", line.translate(_PLAIN))):
            if current is None:
                if titled or _NAMELESS_ORDER.fullmatch(line):
                    raise InputError(
                        f"{place}, line {number}: expected '>' and a genome's name. "
                        "Start a comment with '#'."
                    )
                titled = True
                continue
            for token in (token for token in found if token not in known):
                if not _MARKER.fullmatch(token):
                    raise InputError(
                        f"{place}, line {number}: {token!r} is no marker. Write a name after at "
                        "most one sign, with no space between, and '>' only at a line's start."
                    )
                known[token] = token.removeprefix("+")
            current += map(known.__getitem__, found)
    return tokens


def read_written(path: Path, member: str = "") -> dict[str, Written]:
    text, place = read_text(path, member, limits.GENOME_FILE), describe(path, member)
    if (form := recognise(text[:HEAD])) not in (ORDERS, ""):
        raise InputError(f"{place}: is {form}, not gene orders. Give genomes to `invindel run`.")
    tokens, written = _tokens(text, place), {}
    if not tokens:
        raise InputError(f"{place}: holds no gene orders.")
    if not form and re.search(r"^\s*>", text[:HEAD], re.M):
        raise InputError(
            f"{place}: reads as text of another kind. If it holds gene orders, end each chromosome "
            "with ')' or '|'."
        )
    if len(tokens) > limits.GENOMES:
        raise InputError(f"{place}: has over {limits.GENOMES:,} genomes, the limit. Split it.")
    for name, own in tokens.items():
        try:
            written[name] = _chromosomes(own)
        except InputError as error:
            raise InputError(f"{place}: genome {name} {error}") from None
    return written


def stated_shapes(written: Mapping[str, Written]) -> set[bool]:
    return {end for order in written.values() for _, end in order if end is not None}


def as_orders(written: Mapping[str, Written], circular: bool) -> dict[str, GeneOrder]:
    """A chromosome without an end is linear, as UniMoG and GRIMM read it, if its genome ends
    another or its file has a linear one. Otherwise ``circular`` applies."""
    unstated = circular and False not in stated_shapes(written)
    return {
        name: tuple(
            Chromosome(markers, (unstated and len(order) == 1) if end is None else end)
            for markers, end in order
        )
        for name, order in written.items()
    }


def read_orders(path: Path, circular: bool = True) -> dict[str, GeneOrder]:
    """Read a file. ``circular`` is the shape where nothing in it tells."""
    return as_orders(read_written(path), circular)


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
