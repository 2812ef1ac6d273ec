"""The sequences that stand for each family when a genome's DNA is searched."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import median

import numpy as np

from invindel.jit import Array
from invindel.markers.alleles import Catalogue
from invindel.markers.families import Families
from invindel.markers.similarity.seeds import Index
from invindel.markers.similarity.sequences import DNA, Packed, reverse_complement

# Below this share of a copy in the same genome, an allele is a piece of that gene.
_FRAGMENT = 0.6
# Above the length of one exon, and below that of the armless tRNAs of nematodes.
_SHORTEST_TRNA = 52
# The cost of a long gap: an intron is expected, an insertion needs evidence, a tRNA has neither.
_INTRON, _INSERTION, _NO_GAP = 40, 120, 10_000


@dataclass(frozen=True)
class Probes:
    """The arrays have an entry for each target of the index, but for the last two."""

    index: Index
    allele: Array
    family: Array
    coding: Array
    typical: Array
    gap_cost: Array
    # By family.
    full_length: Array
    spliced: Array


def _fragments(catalogue: Catalogue, families: Families) -> tuple[Array, Array]:
    """Which alleles are pieces, like the ycf1 that a repeat cuts off; and each family's length."""
    lengths = np.array([len(allele.dna) for allele in catalogue.alleles], np.int64)
    standard = np.array([family.standard for family in families.families], bool)
    is_trna = np.array([allele.kind == "tRNA" for allele in catalogue.alleles], bool)
    is_fragment = np.where(is_trna, lengths < _SHORTEST_TRNA, False)
    present = [np.abs(numbers[numbers != 0]) - 1 for numbers in catalogue.members.values()]
    present = [alleles[standard[families.family_of[alleles]]] for alleles in present]
    longest: list[dict[int, int]] = []
    by_family: dict[int, list[int]] = defaultdict(list)
    for alleles in present:
        rising = alleles[np.argsort(lengths[alleles])]
        longest.append(
            dict(zip(families.family_of[rising].tolist(), lengths[rising].tolist(), strict=True))
        )
        for family, length in longest[-1].items():
            by_family[family].append(length)
    full_length = np.zeros(len(standard))
    np.maximum.at(full_length, families.family_of, lengths)
    for family, values in by_family.items():
        full_length[family] = median([value for value in values if value] or [0])
    for alleles, own in zip(present, longest, strict=True):
        whole = [min(own[f], full_length[f]) for f in families.family_of[alleles].tolist()]
        is_fragment[alleles] |= lengths[alleles] < _FRAGMENT * np.array(whole)
    return is_fragment, full_length


def _pattern(letters: int) -> str:
    """Seeds skip third codon positions, and grow with the library to keep chance hits few."""
    return "110" * (4 + (letters > 1_500_000) + (letters > 4_000_000)) + "11"


def build_probes(catalogue: Catalogue, families: Families) -> Probes:
    is_fragment, full_length = _fragments(catalogue, families)
    chosen = np.flatnonzero(~is_fragment)
    alleles = [catalogue.alleles[number] for number in chosen]
    texts = [
        allele.dna if strand > 0 else reverse_complement(allele.dna)
        for allele, strand in zip(alleles, families.strand_of[chosen], strict=True)
    ]
    family = families.family_of[chosen]
    spliced = np.zeros(len(families.families), bool)
    spliced[families.family_of[np.array([a.spliced for a in catalogue.alleles], bool)]] = True
    is_trna = np.array([allele.kind == "tRNA" for allele in alleles], bool)
    packed = Packed.of(texts, DNA)
    index = Index.of(packed, _pattern(len(packed.codes)), np.where(is_trna, 1, 3))
    gap_cost = np.where(spliced[family], _INTRON, np.where(is_trna, _NO_GAP, _INSERTION))
    coding = np.array([allele.kind == "CDS" for allele in alleles], bool)
    typical = families.typical[chosen]
    return Probes(index, chosen, family, coding, typical, gap_cost, full_length, spliced)
