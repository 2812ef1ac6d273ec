"""The rows that say how a genome's markers differ from its annotation, and why."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from invindel.markers.loci import Locus
from invindel.markers.marker import DROPPED, KEPT, MERGED, NAMED, RECOVERED, RENAMED, TURNED, Marker
from invindel.orthologs.families import Orthologs
from invindel.orthologs.genes import Gene
from invindel.orthologs.grouping import FULL_LENGTH
from invindel.orthologs.synonyms import fold
from invindel.orthologs.trna import family_name
from invindel.similarity.search import Span


class Annotation(NamedTuple):
    """A gene, and the locus that it would be if taken alone. An excluded one has none."""

    gene: Gene
    alone: Locus | None

    def agrees_with(self, locus: Locus) -> bool:
        span = self.alone.span if self.alone else self.gene.span
        return self.is_of(locus) or (span is not None and span.strand == locus.span.strand)

    def is_of(self, locus: Locus) -> bool:
        return self.alone is not None and self.alone.family == locus.family


def position(span: Span, spliced: bool, length: int) -> float:
    """The point by which a gene is sorted, which is the same from either strand.

    Overlapping ends cannot swap midpoints. A spliced gene counts at its first exon, so that it
    precedes the genes in its introns; an interrupted one counts at its longest part.
    """
    start, end = span[:2]
    if span.introns:
        exons = span.exons[:: span.strand]
        start, end = exons[0] if spliced else max(exons, key=lambda exon: exon[1] - exon[0])
    return ((start + end) / 2 + span.strand * 0.2 / (end - start + 1)) % length


def _bases(span: Span | None, length: int) -> tuple[int, int, int]:
    return (
        (span.start % length + 1, (span.end - 1) % length + 1, span.strand) if span else (0, 0, 0)
    )


def feature_row(gene: Gene, length: int, family: str, action: str, evidence: str) -> Marker:
    feature = gene.feature
    names = feature.gene or feature.product, feature.locus_tag, feature.product, family
    evidence = "; ".join(filter(None, (evidence, gene.remark))) if gene.remark else evidence
    return Marker(gene.replicon, *_bases(gene.span, length), gene.kind, *names, action, evidence)


def dropped_row(annotation: Annotation, length: int, reason: str, orthologs: Orthologs) -> Marker:
    gene, alone = annotation
    family = orthologs.families[alone.family].name if alone else ""
    return feature_row(gene, length, family, DROPPED, gene.excluded or reason)


def _claimed(gene: Gene, name: str, compartment: str) -> str:
    """The family that the annotation names; ``name`` if it is vague but compatible."""
    trna = gene.claim.trna
    if trna is None:
        return name if fold(gene.claim.name) == fold(name) else gene.claim.name
    claimed, stem = family_name(trna, compartment), f"trn{trna.amino_acid}"
    vague = not claimed or not (trna.anticodon or trna.box)
    return name if vague and name.startswith(stem) else claimed or stem


def _faults(
    annotation: Annotation, locus: Locus, orthologs: Orthologs
) -> Iterator[tuple[str, str]]:
    """Each action taken on the feature that stands for a marker, with what the record said."""
    (gene, alone), family = annotation, orthologs.families[locus.family]
    if alone is None or gene.span is None:
        yield RECOVERED, gene.excluded
        return
    if gene.span.strand != locus.span.strand:
        yield TURNED, "annotated on the other strand"
    if family.standard:
        claimed = _claimed(gene, family.name, orthologs.method.compartment)
        if claimed != family.name:
            yield (
                (RENAMED, f"annotated as {claimed}")
                if claimed
                else (NAMED, "annotated without a known name")
            )
    elif alone.family != locus.family:
        action = MERGED if gene.span.size < locus.span.size else RENAMED
        yield action, f"taken alone it is {orthologs.families[alone.family].name}"


def _match(locus: Locus, genome: str, orthologs: Orthologs) -> str:
    name, source = orthologs.families[locus.family].name, orthologs.variants[locus.variant].source
    if source == genome:
        return f"its sequence reads as {name}, by itself or by its relatives"
    share = f"{min(locus.coverage, 1):.0%}"
    return f"the DNA matches {share} of {name} of {source} at {locus.identity:.0%} identity"


def locus_rows(
    locus: Locus,
    annotations: Sequence[Annotation],
    where: tuple[str, int, int, int],
    orthologs: Orthologs,
) -> Iterator[Marker]:
    """The marker of a locus, then the other features on its DNA. ``where`` is the genome, the
    replicon, its length, and its length as a circle."""
    genome, replicon, length, circle = where
    family, variant = orthologs.families[locus.family], orthologs.variants[locus.variant]
    ranked = sorted(
        annotations,
        key=lambda a: (not a.alone, not a.is_of(locus), -(a.gene.span or locus.span).size),
    )
    pieces = [annotation for annotation in ranked if annotation.agrees_with(locus)]
    # An RNA has no reading frame, so one on the other strand is the same gene misread.
    chief = next(iter(pieces or ranked[: family.kind != "CDS"]), None)
    if chief is None:
        evidence = f"not annotated; {_match(locus, genome, orthologs)}"
        row = Marker(
            replicon,
            *_bases(locus.span, circle),
            family.kind,
            "",
            "",
            "",
            family.name,
            RECOVERED,
            evidence,
        )
    else:
        faults = list(_faults(chief, locus, orthologs))
        if (count := sum(piece.alone is not None for piece in pieces)) > 1 and length == circle:
            faults.append((MERGED, f"annotated as {count} pieces"))
        texts = [*(text for _, text in faults), _match(locus, genome, orthologs)] if faults else []
        row = feature_row(
            chief.gene, length, family.name, faults[0][0] if faults else KEPT, "; ".join(texts)
        )
    yield row._replace(
        strand=locus.span.strand,
        product=row.product
        if row.product and row.action == KEPT
        else family.product or row.product,
        position=position(locus.span, family.spliced, circle),
        annotated=chief is not None and (chief.is_of(locus) or not chief.alone),
        mobile=variant.mobile or (family.kind == "CDS" and locus.coverage < FULL_LENGTH),
        doubtful=variant.doubtful,
    )
    for other in ranked:
        if other is not chief:
            relation = "a piece of" if other.agrees_with(locus) else "lies opposite"
            if other.gene.span and other.gene.span.end > circle != length:
                relation = "lies in the overlap of the contig's ends, and repeats"
            yield dropped_row(other, length, f"{relation} {family.name}", orthologs)
