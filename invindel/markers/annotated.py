"""Markers placed where, and as, the annotation says."""

from invindel.genomes.model import Genome
from invindel.markers.alleles import Catalogue, read_anticodon
from invindel.markers.families import Families
from invindel.markers.loci import Locus, find_loci, spliced_dna
from invindel.markers.marker import Marker
from invindel.markers.synonyms import fold
from invindel.markers.trna import family_name


def _own_name(locus: Locus, genome: Genome, compartment: str) -> str:
    trna = locus.claim.trna
    if trna is None:
        return locus.claim.name if locus.claim.standard else fold(locus.claim.name)
    read, _ = read_anticodon(spliced_dna(locus.exons, genome.replicons[locus.replicon]), trna)
    if locus.span and locus.span.has_intron and trna.anticodon:
        read = trna
    return family_name(read, compartment) or f"trn{trna.amino_acid}"


def annotated_markers(genome: Genome, catalogue: Catalogue, families: Families) -> list[Marker]:
    method = catalogue.method
    rows = []
    loci = find_loci(genome, method.namer(), method.kinds)
    for locus, number in zip(loci, catalogue.members[genome.id].tolist(), strict=True):
        if locus.excluded or locus.span is None:
            rows.append(Marker.dropped(locus, locus.excluded))
            continue
        if method.by_name(locus.kind):
            name = _own_name(locus, genome, method.compartment)
        else:
            name = families.families[families.family_of[abs(number) - 1]].name
        length = genome.replicons[locus.replicon].length
        rows.append(
            Marker.placed(locus, name, locus.span, length)
            if name
            else Marker.dropped(locus, "has no name to go by")
        )
    return rows
