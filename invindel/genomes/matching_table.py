"""matching.tsv: what the matching needs to know of each genome, beyond its gene order."""

from collections.abc import Mapping
from pathlib import Path

from invindel.errors import InputError
from invindel.genomes.model import GeneOrder
from invindel.tables import line, read_rows, uncell

DRAFT = "draft"
PARTIAL = "partial"
PART_OF_GENOME = "one chromosome of several"
# With these, the order itself is in doubt, so no distance is exact.
INCOMPLETE = (DRAFT, PARTIAL)
_COLUMNS = ("genome", "caveat", "gaps", "mobile")


def format_matching(orders: Mapping[str, GeneOrder], caveats: Mapping[str, str]) -> str:
    """A gap is the number of markers before it. In a genome of several chromosomes, the number of
    its chromosome, from 1, and a colon come first."""
    lines = [line(list(_COLUMNS))]
    for name, order in orders.items():
        gaps = [
            f"{number}:{gap}" if len(order) > 1 else str(gap)
            for number, chromosome in enumerate(order, 1)
            for gap in sorted(set(chromosome.gaps))
        ]
        mobile = sorted({family for chromosome in order for family in chromosome.mobile})
        lines.append(line([name, caveats.get(name, ""), " ".join(gaps), " ".join(mobile)]))
    return "".join(lines)


def _described(order: GeneOrder, row: Mapping[str, str], origin: str) -> GeneOrder:
    gaps: list[list[int]] = [[] for _ in order]
    for word in uncell(row["gaps"]).split():
        number, gap = word.split(":", 1) if ":" in word else ("1", word)
        index = int(number) - 1 if number.isdecimal() else -1
        if not (0 <= index < len(order) and gap.isdecimal() and int(gap) <= len(order[index][0])):
            raise InputError(f"{origin} has no place {word!r} for a gap. Run the study again.")
        gaps[index].append(int(gap))
    mobile = frozenset(uncell(row["mobile"]).split())
    return tuple(
        chromosome._replace(gaps=tuple(own), mobile=mobile)
        for chromosome, own in zip(order, gaps, strict=True)
    )


def read_matching(
    path: Path, orders: Mapping[str, GeneOrder]
) -> tuple[dict[str, GeneOrder], dict[str, str]]:
    """The orders with their gaps and mobile families, and the caveats of those that have one."""
    rows = {uncell(row["genome"]): row for row in read_rows(path, " ".join(_COLUMNS))}
    described, caveats = {}, {}
    for name, order in orders.items():
        if name not in rows:
            raise InputError(f"{path}: has no row for genome {name}. Run the study again.")
        described[name] = _described(order, rows[name], f"{path}: genome {name}")
        if caveat := rows[name]["caveat"]:
            if caveat not in (*INCOMPLETE, PART_OF_GENOME):
                raise InputError(f"{path}: genome {name} has the unknown caveat {caveat!r}.")
            caveats[name] = caveat
    return described, caveats
