"""Alleles grouped into families, by name and by similarity."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import exp
from typing import NamedTuple

import numpy as np

from invindel.jit import Array
from invindel.markers.alleles import Allele, Catalogue
from invindel.markers.settings import TABLE, Method, Thresholds
from invindel.markers.similarity.alignment import LONGEST, align
from invindel.markers.similarity.sequences import (
    PROTEIN,
    Packed,
    protein_scores,
    reverse_complement,
)
from invindel.markers.standing import typical
from invindel.markers.synonyms import fold, token
from invindel.markers.trna import SOUND_ARM, best_arm
from invindel.markers.votes import outvote

# Karlin-Altschul constants of BLOSUM62 with gap costs 11 and 1. The search space is fixed at one
# proteome, so that a link does not weaken as the study grows.
_LAMBDA, _K, _PROTEOME = 0.267, 0.041, 1e6
# Two groups that share more of their genomes than this are paralogs.
_SHARED_GENOMES = 0.2
_WHOLE = 0.85
_MOST_OUTLIERS = 4
_PIECE_COVERAGE, _PIECE_IDENTITY, _SHORTEST_PIECE = 0.7, 0.7, 30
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
    """For each allele: its family, its strand within the family, and whether it is typical."""

    families: list[Family]
    family_of: Array
    strand_of: Array
    typical: Array


@dataclass
class _Group:
    members: list[int]
    genomes: int
    centre: int
    # The allele whose standard name the group bears.
    namesake: Allele | None
    # The first few members that came in by a partial link.
    outliers: tuple[int, ...] = ()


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
        self.given = {"CDS"} if method.orthologs == TABLE else set()
        self.strand = [1] * len(alleles)
        self.group_of = [
            _Group(
                [number],
                allele.genomes,
                number,
                allele
                if allele.standard and (method.by_name(allele.kind) or allele.kind in self.given)
                else None,
            )
            for number, allele in enumerate(alleles)
        ]
        first_named: dict[tuple[str, str], int] = {}
        for number, allele in enumerate(alleles):
            # With no protein to compare, a name is all there is to go by.
            given = allele.kind in self.given
            if allele.name and (given or method.by_name(allele.kind) or not allele.protein):
                key = allele.name if given else fold(allele.name)
                first = first_named.setdefault((allele.kind, key), number)
                self._join(self.group_of[first], self.group_of[number])

    def _join(self, kept: _Group, other: _Group) -> None:
        if kept is other:
            return
        if len(kept.members) < len(other.members):
            kept, other = other, kept
        kept.members += other.members
        kept.genomes |= other.genomes
        kept.outliers = (kept.outliers + other.outliers)[:_MOST_OUTLIERS]
        kept.namesake = kept.namesake or other.namesake
        kept.centre = max(
            kept.centre, other.centre, key=lambda n: (self.alleles[n].genomes.bit_count(), -n)
        )
        for member in other.members:
            self.group_of[member] = kept

    def _all_align(self, first: set[int], second: set[int]) -> bool:
        """Whether each protein of one set covers each of the other, so that partial links cannot
        chain from one domain to the next."""
        packed = Packed.of([self.alleles[n].protein for n in (*first, *second)], PROTEIN)
        a, b = np.array([*product(range(len(first)), range(len(first), len(packed.starts)))]).T
        lengths = np.minimum(packed.lengths, LONGEST)
        least = self.limits.min_coverage * lengths
        if (lengths[a] < least[b]).any() or (lengths[b] < least[a]).any():
            return False
        found = align(packed, a, packed, b, (-LONGEST, LONGEST), protein_scores(), (11, 1))
        return bool(
            (found.query_end - found.query_start >= least[a]).all()
            and (found.target_end - found.target_start >= least[b]).all()
        )

    def _proteins_agree(self, link: _Link, first: _Group, second: _Group) -> bool:
        length = min(len(self.alleles[link.a].protein), len(self.alleles[link.b].protein))
        return (
            link.identity >= self.limits.min_identity
            and link.coverage >= self.limits.min_coverage
            and _K * length * _PROTEOME * exp(-_LAMBDA * link.score) <= self.limits.max_evalue
            and (
                link.coverage >= _WHOLE
                or len(first.members) + len(second.members) == 2
                or self._all_align(
                    {first.centre, *first.outliers}, {second.centre, *second.outliers}
                )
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

    def _is_piece(self, link: _Link) -> bool:
        """Whether the link joins a known organelle gene and an unnamed piece of it."""
        piece, whole = sorted((link.a, link.b), key=lambda n: len(self.alleles[n].protein))
        return (
            self.group_of[whole].namesake is not None
            and link.coverage < self.limits.min_coverage
            and link.shorter_coverage >= _PIECE_COVERAGE
            and link.identity >= _PIECE_IDENTITY
            and len(self.alleles[piece].protein) >= _SHORTEST_PIECE
        )

    def follow(self, link: _Link) -> None:
        first, second = self.group_of[link.a], self.group_of[link.b]
        if (
            first is second
            or (first.namesake and second.namesake)
            or self.alleles[link.a].kind in self.given
        ):
            return
        if self._is_piece(link):
            self._join(first, second)
            return
        shared = (first.genomes & second.genomes).bit_count()
        fewer = min(first.genomes.bit_count(), second.genomes.bit_count())
        if shared > _SHARED_GENOMES * fewer and link.identity < self.limits.paralog_identity:
            return
        if self.alleles[link.a].kind == "CDS":
            if not self._proteins_agree(link, first, second):
                return
            if link.coverage < _WHOLE:
                first.outliers += (link.a, link.b)
        elif not self._rnas_agree(link):
            return
        if link.strand * self.strand[link.a] * self.strand[link.b] < 0:
            for member in (first if second.namesake else second).members:
                self.strand[member] *= -1
        self._join(first, second)


def _label(group: _Group, alleles: Sequence[Allele]) -> str:
    if group.namesake:
        return token(group.namesake.name)
    votes: Counter[str] = Counter()
    for allele in (alleles[member] for member in sorted(group.members)):
        if name := allele.name or (f"trn{allele.trna.amino_acid}" if allele.trna else ""):
            votes[name] += allele.genomes.bit_count()
    return votes.most_common(1)[0][0] if votes else ""


def build_families(catalogue: Catalogue, links: Array, limits: Thresholds) -> Families:
    voted = outvote(catalogue.alleles, links, catalogue.method)
    alleles = voted.alleles
    turned = np.array(voted.strands, np.int8)
    links = links.copy()
    links["strand"] *= turned[links["a"]] * turned[links["b"]]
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
    strand_of = turned * np.array(grouping.strand, np.int8)
    within = links[family_of[links["a"]] == family_of[links["b"]]]
    support = np.array([family.support * family.standard for family in families], int)[family_of]
    return Families(
        families,
        family_of,
        strand_of,
        typical(alleles, within, support),
    )
