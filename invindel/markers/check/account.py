"""The rows that say how a genome's checked genes differ from its annotation, and why."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from invindel.markers.alleles import Catalogue
from invindel.markers.check.hits import Hit
from invindel.markers.check.layout import Layout
from invindel.markers.families import Families
from invindel.markers.loci import Locus, Span
from invindel.markers.marker import KEPT, MERGED, NAMED, RECOVERED, RENAMED, TURNED, Marker
from invindel.markers.synonyms import fold
from invindel.markers.trna import family_name


class _Feature(NamedTuple):
    """``own`` is the feature taken as a hit of its family; a pseudogene has none."""

    locus: Locus
    span: Span
    own: Hit | None

    def is_of(self, gene: Hit) -> bool:
        return self.own is not None and self.own.family == gene.family

    def reads_like(self, gene: Hit) -> bool:
        return self.is_of(gene) or (self.own or self).span.strand == gene.span.strand


class Accountant:
    def __init__(self, catalogue: Catalogue, families: Families) -> None:
        self._alleles, self._method = catalogue.alleles, catalogue.method
        self._families = families.families
        self._ids = list(catalogue.members)
        self._number = {name: number for number, name in enumerate(self._ids)}

    def _support(self, hit: Hit, genome: str) -> str:
        allele, family = self._alleles[hit.allele], self._families[hit.family]
        if allele.confirmed and allele.trna and allele.name == family.name and hit.identity == 1:
            anticodon = allele.trna.anticodon.replace("T", "U")
            return f"the DNA folds into an arm with the anticodon {anticodon}"
        own = 1 << self._number[genome]
        others = allele.genomes & ~own
        if allele.genomes & own and hit.identity == 1 and not others and family.support > 1:
            return f"the sequence aligns with {family.name} of other genomes"
        source = self._ids[(others & -others).bit_length() - 1] if others else "this genome"
        return (
            f"the DNA matches {min(hit.coverage, 1):.0%} of {family.name} of {source} "
            f"at {hit.identity:.0%} identity"
        )

    def _claimed_name(self, locus: Locus, name: str) -> str:
        """The family that the annotation names; ``name`` if it is vague but compatible."""
        trna = locus.claim.trna
        if trna is None:
            same = locus.claim.name == name or fold(locus.claim.name) == fold(name)
            return name if same else locus.claim.name
        claimed, stem = family_name(trna, self._method.compartment), f"trn{trna.amino_acid}"
        vague = not claimed or not (trna.anticodon or trna.box)
        return name if vague and name.startswith(stem) else claimed or stem

    def _faults(self, feature: _Feature, gene: Hit, pieces: int) -> Iterator[tuple[str, str]]:
        """Each action taken on the feature that stands for a gene, with what the record said."""
        locus, span, own = feature
        family = self._families[gene.family]
        if own is None:
            yield RECOVERED, locus.excluded
            return
        if span.strand != gene.span.strand:
            yield TURNED, "annotated on the other strand"
        if self._method.by_name(locus.kind) and family.named:
            claimed = self._claimed_name(locus, family.name)
            if not claimed:
                yield NAMED, "annotated without a known name"
            elif claimed != family.name and (family.standard or own.family != gene.family):
                yield RENAMED, f"annotated as {claimed}"
        elif own.family != gene.family:
            action = MERGED if span.size < 0.8 * gene.span.size else RENAMED
            yield action, f"taken alone it is {self._families[own.family].name}"
        if pieces > 1:
            yield MERGED, f"annotated as {pieces} pieces"

    def _dropped(self, locus: Locus, own: Hit | None, reason: str) -> Marker:
        family = self._families[own.family].name if own else ""
        return Marker.dropped(locus, locus.excluded or reason, family)

    def _gene_rows(
        self, genome: str, gene: Hit, features: list[_Feature], length: int
    ) -> Iterator[Marker]:
        family = self._families[gene.family]
        features.sort(key=lambda f: (f.own is None, not f.is_of(gene), -f.span.size))
        pieces = [feature for feature in features if feature.reads_like(gene)]
        # An RNA has no reading frame, so one on the other strand is the same gene misread.
        chief = next(iter(pieces or features[: family.kind != "CDS"]), None)
        if chief is None:
            evidence = f"not annotated; {self._support(gene, genome)}"
            yield Marker.found(gene.replicon, gene.span, family.kind, family.name, length, evidence)
        else:
            faults = [*self._faults(chief, gene, sum(f.own is not None for f in pieces))]
            action, evidence = KEPT, ""
            if faults:
                action = faults[0][0]
                evidence = "; ".join([*(fault for _, fault in faults), self._support(gene, genome)])
            yield Marker.placed(chief.locus, family.name, gene.span, length, action, evidence)
        for feature in features:
            if feature is not chief:
                relation = "a piece of" if feature.reads_like(gene) else "lies opposite"
                yield self._dropped(feature.locus, feature.own, f"{relation} {family.name}")

    def rows(
        self, genome: str, layout: Layout, loci: Sequence[tuple[Locus, Hit | None]]
    ) -> Iterator[Marker]:
        within: dict[int, list[_Feature]] = defaultdict(list)
        for locus, own in loci:
            if locus.span is None or locus.kind not in self._method.kinds:
                yield Marker.dropped(locus, locus.excluded)
            elif number := layout.gene_at(own or locus.span, locus.kind):
                within[number].append(_Feature(locus, locus.span, own))
            elif own and self._families[own.family].standard:
                yield self._dropped(locus, own, "a partial or misplaced copy of a gene")
            else:
                yield self._dropped(locus, own, "lies mostly in the DNA of other genes")
        for number, gene in layout.genes.items():
            yield from self._gene_rows(genome, gene, within[number], layout.length)
