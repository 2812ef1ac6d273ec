"""A row of the marker table: what became of a feature, or a marker that no feature stands for."""

from dataclasses import dataclass, field
from typing import NamedTuple

KEPT = "kept"
DROPPED = "dropped"
NAMED = "named"
RENAMED = "renamed"
TURNED = "strand corrected"
MERGED = "merged"
RECOVERED = "recovered"
OVERRIDDEN = "overridden"
UNKNOWN = "unknown"
# The kind of a row that stands for missing sequence.
GAP = "gap"


class Marker(NamedTuple):
    """Bases count from 1, ends included, and are 0 if not known. Only a row with a ``position``
    enters the order. ``mobile`` and ``doubtful`` are as for its allele."""

    replicon: int
    start: int
    end: int
    strand: int
    kind: str
    name: str = ""
    locus_tag: str = ""
    product: str = ""
    family: str = ""
    action: str = KEPT
    evidence: str = ""
    position: float | None = None
    annotated: bool = True
    mobile: bool = False
    doubtful: int = 0
    region: str = ""
    # Whether it changes place and strand between the isomers of a plastome.
    flips: bool = False

    def dropped(self, reason: str) -> "Marker":
        return self._replace(position=None, action=DROPPED, evidence=reason, region="")


@dataclass(frozen=True)
class Placed:
    """The rows of one genome. It is ``partial`` if its record says so. ``elsewhere`` counts the
    places where an ORF's DNA belongs to another gene, and in ``parts`` that is a longer one."""

    id: str
    rows: list[Marker]
    warnings: tuple[str, ...] = ()
    partial: bool = False
    elsewhere: dict[str, int] = field(default_factory=dict)
    parts: tuple[str, ...] = ()
