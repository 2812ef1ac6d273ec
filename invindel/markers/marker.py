"""A row of the marker table, and the gene order that such rows spell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from invindel.genomes.model import Chromosome, GeneOrder
from invindel.markers.loci import Locus, Span

KEPT = "kept"
DROPPED = "dropped"
NAMED = "named"
RENAMED = "renamed"
TURNED = "strand corrected"
MERGED = "merged"
RECOVERED = "recovered"


class Marker(NamedTuple):
    """What became of a feature. Only a row with an ``anchor``, its place, enters the order."""

    replicon: int
    span: Span | None
    kind: str
    label: str
    locus_tag: str
    family: str
    strand: int
    anchor: float | None
    action: str
    evidence: str
    region: str = ""

    @classmethod
    def dropped(cls, locus: Locus, reason: str, family: str = "") -> "Marker":
        feature, strand = locus.feature, locus.span.strand if locus.span else 0
        evidence = f"{reason}; {locus.remark}" if locus.remark else reason
        return cls(
            locus.replicon,
            locus.span,
            locus.kind,
            feature.gene or feature.product,
            feature.locus_tag,
            family,
            strand,
            None,
            DROPPED,
            evidence,
        )

    @classmethod
    def placed(
        cls,
        locus: Locus,
        family: str,
        place: Span,
        length: int,
        action: str = KEPT,
        evidence: str = "",
    ) -> "Marker":
        feature = locus.feature
        if locus.remark:
            evidence = f"{evidence}; {locus.remark}" if evidence else locus.remark
        return cls(
            locus.replicon,
            locus.span,
            locus.kind,
            feature.gene or feature.product,
            feature.locus_tag,
            family,
            place.strand,
            anchor(place, length),
            action,
            evidence,
        )

    @classmethod
    def found(
        cls, replicon: int, span: Span, kind: str, family: str, length: int, evidence: str
    ) -> "Marker":
        place = anchor(span, length)
        return cls(replicon, span, kind, "", "", family, span.strand, place, RECOVERED, evidence)

    @property
    def is_annotated(self) -> bool:
        return self.action != RECOVERED or bool(self.label or self.locus_tag)


def without(rows: Sequence[Marker], reasons: Mapping[int, str]) -> list[Marker]:
    """The rows with some markers dropped. One that stands for no feature leaves no row."""
    return [
        row._replace(anchor=None, action=DROPPED, evidence=reasons[index], region="")
        if index in reasons
        else row
        for index, row in enumerate(rows)
        if index not in reasons or row.is_annotated
    ]


def anchor(span: Span, length: int) -> float:
    """The point by which a gene is sorted, chosen to be the same from either strand.

    Overlapping ends cannot swap midpoints. A gene with an intron counts at its 5' exons, so that
    it always precedes a gene within the intron (trnK and matK).
    """
    start, end = span.blocks[0 if span.strand > 0 else -1]
    tie_break = span.strand * 0.2 / (end - start + 1)
    return ((start + end) / 2 + tie_break) % length


class Rival(NamedTuple):
    """A gene that the DNA matches where others won. The last three are rows of its genome."""

    replicon: int
    length: int
    span: Span
    family: str
    identity: float
    # The markers that it cannot stand beside, and the one that it overlaps most.
    hosts: tuple[int, ...]
    nearest: int
    # The dropped feature that annotates it.
    annotated: int | None

    @property
    def anchor(self) -> float:
        return anchor(self.span, self.length)

    def encloses(self, other: "Rival") -> bool:
        """Whether the other lies in this one's gap."""
        offset = (other.anchor - self.span.gap_start) % self.length
        return other.replicon == self.replicon and offset < self.span.gap_end - self.span.gap_start

    def excludes(self, other: "Rival") -> bool:
        """Whether the middle of one lies within the other."""
        apart = abs(self.anchor - other.anchor)
        return 2 * min(apart, self.length - apart) < max(self.span.size, other.span.size)


@dataclass(frozen=True)
class MarkedGenome:
    """All rows of a genome. ``chromosomes`` list the rows in each one's order, each with the
    strand on which the order reads it."""

    id: str
    rows: list[Marker]
    chromosomes: tuple[tuple[tuple[int, int], ...], ...]
    warnings: tuple[str, ...] = ()
    rivals: tuple[Rival, ...] = ()

    @classmethod
    def of(cls, name: str, rows: list[Marker], warnings: Sequence[str] = ()) -> "MarkedGenome":
        placed = sorted(
            (row.replicon, row.anchor, row.family, index)
            for index, row in enumerate(rows)
            if row.anchor is not None
        )
        chromosomes: dict[int, list[tuple[int, int]]] = {}
        for replicon, _, _, index in placed:
            chromosomes.setdefault(replicon, []).append((index, rows[index].strand))
        return cls(name, rows, tuple(map(tuple, chromosomes.values())), tuple(warnings))

    def order(self, circular: bool) -> GeneOrder:
        return tuple(
            Chromosome(
                tuple("-" * (strand < 0) + self.rows[i].family for i, strand in rows), circular
            )
            for rows in self.chromosomes
        )
