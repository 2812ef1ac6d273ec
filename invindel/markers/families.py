"""Alleles grouped into families, by name and by similarity."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import exp
from typing import NamedTuple

import numpy as np

from invindel.jit import Array
from invindel.markers.alleles import Allele, Catalogue
from invindel.markers.settings import Method, Thresholds
from invindel.markers.similarity.alignment import LONGEST, align
from invindel.markers.similarity.sequences import (
    PROTEIN,
    Packed,
    protein_scores,
    reverse_complement,
)
from invindel.markers.synonyms import fold
from invindel.markers.trna import SOUND_ARM, best_arm

# Karlin-Altschul constants of BLOSUM62 with gap costs 11 and 1. The search space is fixed at one
# proteome, so that a link does not weaken as the study grows.
_LAMBDA, _K, _PROTEOME = 0.267, 0.041, 1e6
# Two groups that share more of their genomes than this are paralogs.
_SHARED_GENOMES = 0.2
_WHOLE = 0.85
_RNA_RELATED, _RNA_CLOSE = 0.3, 0.65


class Family(NamedTuple):
    """``support`` counts the genomes that annotate it."""

    name: str
    kind: str
    standard: bool
    named: bool
    support: int


@dataclass(frozen=True)
class Families:
    """For each allele: its family, and -1 if the family reads its other strand."""

    families: list[Family]
    family_of: Array
    strand_of: Array


@dataclass
class _Group:
    members: list[int]
    genomes: int
    centre: int
    # The allele whose standard name the group bears.
    namesake: Allele | None


class _Link(NamedTuple):
    a: int
    b: int
    strand: int
    score: int
    similarity: float
    identity: float
    coverage: float
    shorter_coverage: float


class _Grouping:
    """Joins groups along links, from the most similar down, as Kruskal's algorithm does."""

    def __init__(self, alleles: Sequence[Allele], method: Method, limits: Thresholds) -> None:
        self.alleles, self.limits = alleles, limits
        self.strand = [1] * len(alleles)
        self.group_of = [
            _Group(
                [number],
                allele.genomes,
                number,
                allele if allele.standard and method.by_name(allele.kind) else None,
            )
            for number, allele in enumerate(alleles)
        ]
        first_named: dict[tuple[str, str], int] = {}
        for number, allele in enumerate(alleles):
            # With no protein to compare, a name is all there is to go by.
            if allele.name and (method.by_name(allele.kind) or not allele.protein):
                first = first_named.setdefault((allele.kind, fold(allele.name)), number)
                self._join(self.group_of[first], self.group_of[number])

    def _join(self, kept: _Group, other: _Group) -> None:
        if kept is other:
            return
        if len(kept.members) < len(other.members):
            kept, other = other, kept
        kept.members += other.members
        kept.genomes |= other.genomes
        kept.namesake = kept.namesake or other.namesake
        kept.centre = max(
            kept.centre, other.centre, key=lambda n: (self.alleles[n].genomes.bit_count(), -n)
        )
        for member in other.members:
            self.group_of[member] = kept

    def _centres_align(self, first: _Group, second: _Group) -> bool:
        """Partial links must not chain from one domain to the next."""
        pair = Packed.of([self.alleles[group.centre].protein for group in (first, second)], PROTEIN)
        found = align(
            pair, np.array([0]), pair, np.array([1]), (-LONGEST, LONGEST), protein_scores(), (11, 1)
        )
        spans = np.concatenate(
            [found.query_end - found.query_start, found.target_end - found.target_start]
        )
        return bool((spans >= self.limits.min_coverage * np.minimum(pair.lengths, LONGEST)).all())

    def _proteins_agree(self, link: _Link, first: _Group, second: _Group) -> bool:
        length = min(len(self.alleles[link.a].protein), len(self.alleles[link.b].protein))
        return (
            link.identity >= self.limits.min_identity
            and link.coverage >= self.limits.min_coverage
            and _K * length * _PROTEOME * exp(-_LAMBDA * link.score) <= self.limits.max_evalue
            and (
                link.coverage >= _WHOLE
                or {first.centre, second.centre} == {link.a, link.b}
                or self._centres_align(first, second)
            )
        )

    def _rnas_agree(self, link: _Link) -> bool:
        a, b = self.alleles[link.a], self.alleles[link.b]
        if link.similarity >= _RNA_CLOSE or a.kind != "tRNA":
            return link.similarity >= _RNA_RELATED
        if link.similarity < _RNA_RELATED:
            return False
        # All tRNAs resemble each other, so a weak link also needs the same amino acid.
        if a.trna and b.trna:
            return a.trna.amino_acid[-1] == b.trna.amino_acid[-1] and link.strand > 0
        known, other = (a, b) if a.trna else (b, a)
        dna = other.dna if link.strand > 0 else reverse_complement(other.dna)
        return known.trna is not None and best_arm(dna, known.trna.amino_acid)[0] >= SOUND_ARM

    def follow(self, link: _Link) -> None:
        first, second = self.group_of[link.a], self.group_of[link.b]
        if first is second or (first.namesake and second.namesake):
            return
        shared = (first.genomes & second.genomes).bit_count()
        fewer = min(first.genomes.bit_count(), second.genomes.bit_count())
        if shared > _SHARED_GENOMES * fewer and link.identity < self.limits.paralog_identity:
            return
        if self.alleles[link.a].kind == "CDS":
            if not self._proteins_agree(link, first, second):
                return
        elif not self._rnas_agree(link):
            return
        if link.strand * self.strand[link.a] * self.strand[link.b] < 0:
            for member in (first if second.namesake else second).members:
                self.strand[member] *= -1
        self._join(first, second)


def _label(group: _Group, alleles: Sequence[Allele]) -> str:
    if group.namesake:
        return group.namesake.name
    votes: Counter[str] = Counter()
    for allele in (alleles[member] for member in sorted(group.members)):
        if name := allele.name or (f"trn{allele.trna.amino_acid}" if allele.trna else ""):
            votes[name] += allele.genomes.bit_count()
    return votes.most_common(1)[0][0] if votes else ""


def build_families(catalogue: Catalogue, links: Array, limits: Thresholds) -> Families:
    alleles = catalogue.alleles
    grouping = _Grouping(alleles, catalogue.method, limits)
    for link in links.tolist():
        grouping.follow(_Link(*link))

    groups = list({id(group): group for group in grouping.group_of}.values())
    # Where names collide, the standard or the widespread family keeps the plain one.
    groups.sort(key=lambda group: (group.namesake is None, -group.genomes.bit_count()))
    families, family_of = [], np.empty(len(alleles), np.int32)
    taken: set[str] = set()
    numbered: Counter[str] = Counter()
    for number, group in enumerate(groups):
        kind = alleles[group.centre].kind
        name = label = _label(group, alleles)
        while not name or name in taken:
            stem = label or ("orf" if kind == "CDS" else kind)
            numbered[stem] += 1
            name = f"{stem}_{numbered[stem] + bool(label)}"
        taken.add(name)
        families.append(
            Family(name, kind, group.namesake is not None, bool(label), group.genomes.bit_count())
        )
        family_of[group.members] = number
    return Families(families, family_of, np.array(grouping.strand, np.int8))
