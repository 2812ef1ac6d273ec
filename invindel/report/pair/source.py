"""Two genomes, from a gene-order file or from the published files of a study."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

from invindel.engine.terms import MAXIMAL, REPEATS, SITE
from invindel.errors import InputError
from invindel.files import read_text
from invindel.genomes.matching_table import read_matching
from invindel.genomes.model import Chromosome
from invindel.genomes.order_files import read_orders, with_topology
from invindel.tables import cell, read_rows, uncell

_IDS_LISTED = 6


@dataclass(frozen=True)
class Place:
    """Where a marker lies, as in markers.tsv."""

    replicon: str
    start: int
    end: int
    name: str
    locus_tag: str


@dataclass(frozen=True)
class Side:
    id: str
    markers: tuple[str, ...]
    places: tuple[Place | None, ...]
    organism: str = ""
    length: int = 0
    warnings: str = ""
    gaps: tuple[int, ...] = ()
    mobile: frozenset[str] = frozenset()
    caveat: str = ""


@dataclass(frozen=True)
class Source:
    """``published`` is the pair's row of pairs.tsv, and empty outside a study."""

    path: Path
    a: Side
    b: Side
    circular: bool
    published: dict[str, str]
    repeats: str = MAXIMAL


def _choose(path: Path, known: list[str], ids: Sequence[str]) -> Sequence[str]:
    listed = ", ".join(known[:_IDS_LISTED]) + ", ..." * (len(known) > _IDS_LISTED)
    if not ids and len(known) == 2:
        return known
    if len(ids) != 2 or ids[0] == ids[1]:
        raise InputError(f"{path}: name two different genomes to compare. It holds: {listed}")
    for name in ids:
        if name not in known:
            close = get_close_matches(name, known, 1)
            hint = f"Did you mean {close[0]}?" if close else f"It holds: {listed}"
            raise InputError(f"{path}: has no genome {name!r}. {hint}")
    return ids


def _from_orders(path: Path, ids: Sequence[str], topology: str) -> Source:
    orders = with_topology(read_orders(path), topology)
    sides, shapes = [], set()
    for name in _choose(path, list(orders), ids):
        if len(orders[name]) > 1:
            raise InputError(
                f"{path}: genome {name} has {len(orders[name])} chromosomes, and scenarios of "
                "inversions and indels are defined for one. Compare one chromosome of each."
            )
        markers = tuple(orders[name][0].markers)
        sides.append(Side(name, markers, (None,) * len(markers)))
        shapes.add(orders[name][0].circular)
    if len(shapes) > 1:
        raise InputError(
            f"{path}: one of the two genomes is circular and one linear. "
            "Explain this file with --topology to choose."
        )
    return Source(path, sides[0], sides[1], shapes.pop(), {})


def _places(path: Path, sides: Sequence[Side]) -> list[tuple[Place | None, ...]]:
    found: dict[str, dict[str, dict[str, str]]] = {side.id: {} for side in sides}
    for row in read_rows(path, "genome replicon start end name locus_tag family order"):
        if row["order"] and (name := uncell(row["genome"])) in found:
            found[name][row["order"]] = row

    def place(side: Side, index: int) -> Place | None:
        row = found[side.id].get(str(index + 1))
        if row is None or not (row["start"].isdecimal() and row["end"].isdecimal()):
            return None
        if uncell(row["family"]) != side.markers[index].removeprefix("-"):
            raise InputError(
                f"{path}: marker {index + 1} of {side.id} is not the one in gene_orders.unimog. "
                "Run the study again."
            )
        replicon, name, tag = (uncell(row[key]) for key in ("replicon", "name", "locus_tag"))
        return Place(replicon, int(row["start"]), int(row["end"]), name, tag)

    return [tuple(place(side, index) for index in range(len(side.markers))) for side in sides]


def _repeats(path: Path) -> str:
    """A folder that records no matching is from release 1, which had only the maximal one."""
    try:
        repeats = json.loads(read_text(path)).get("repeats", MAXIMAL)
    except (ValueError, AttributeError):
        repeats = None
    if repeats not in REPEATS:
        raise InputError(f"{path}: does not say how repeats were matched. Run the study again.")
    return str(repeats)


def _with_matching(path: Path, side: Side, circular: bool) -> Side:
    if not path.exists():
        return side
    orders, caveats = read_matching(path, {side.id: (Chromosome(side.markers, circular),)})
    (own,) = orders[side.id]
    return replace(side, gaps=own.gaps, mobile=own.mobile, caveat=caveats.get(side.id, ""))


def _from_study(folder: Path, ids: Sequence[str]) -> Source:
    if not (folder / "gene_orders.unimog").is_file():
        raise InputError(
            f"{folder}: has no gene_orders.unimog. Give the output folder of a finished study, "
            "or a gene-order file."
        )
    source = _from_orders(folder / "gene_orders.unimog", ids, "auto")
    sides = [
        _with_matching(folder / "matching.tsv", s, source.circular) for s in (source.a, source.b)
    ]
    names = {side.id for side in sides}
    rows = read_rows(
        folder / "pairs.tsv", "genome_a genome_b inversion_indel_distance", cell(source.a.id)
    )
    pair = next((r for r in rows if {uncell(r["genome_a"]), uncell(r["genome_b"])} == names), None)
    if pair is None:
        raise InputError(f"{folder / 'pairs.tsv'}: has no row for this pair. Run the study again.")
    genomes = {uncell(row["id"]): row for row in read_rows(folder / "genomes.tsv", "id")}

    def described(side: Side, places: tuple[Place | None, ...]) -> Side:
        organism, length, warnings = (
            uncell(genomes.get(side.id, {}).get(key, ""))
            for key in ("organism", "length", "warnings")
        )
        bases = int(length) if length.isdecimal() else 0
        return replace(side, places=places, organism=organism, length=bases, warnings=warnings)

    a, b = map(described, sides, _places(folder / "markers.tsv", sides))
    # A run for one target leaves no provenance.json, and then the default must have applied.
    by_site = a.length and (folder / "matching.tsv").exists()
    record = folder / "provenance.json"
    repeats = _repeats(record) if record.exists() else SITE if by_site else MAXIMAL
    return Source(folder, a, b, source.circular, pair, repeats)


def load_source(
    path: Path, ids: Sequence[str], topology: str = "auto", repeats: str | None = None
) -> Source:
    if not path.is_dir():
        return replace(_from_orders(path, ids, topology), repeats=repeats or MAXIMAL)
    if repeats:
        raise InputError(
            f"{path}: a study has settled how repeats are matched. To try another way, explain "
            "its gene_orders.unimog."
        )
    if topology != "auto":
        raise InputError(
            f"{path}: a study has settled its topology. To try another, explain its "
            "gene_orders.unimog."
        )
    return _from_study(path, ids)
