"""Alleles joined into groups, from the most similar down, as in Kruskal's algorithm.

Where names count, close relatives join first and take the name of their majority, so one record's
wrong name goes no further. Groups of one name then join, and the rest follow their links.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from math import exp
from operator import or_

import numpy as np

from invindel.dna import on_strand
from invindel.genomes.model import MITOCHONDRION, PLASTID
from invindel.orthologs.alleles import Allele
from invindel.orthologs.method import TABLE, Method
from invindel.orthologs.synonyms import fold
from invindel.orthologs.trna import SOUND_ARM, best_arm
from invindel.similarity.alignment import LONGEST, align
from invindel.similarity.links import (
    LONG_DNA,
    NAMED_PROTEINS,
    PROTEINS,
    SHORT_DNA,
    Link,
    find_links,
)
from invindel.similarity.sequences import PROTEIN, Packed, protein_scores

# Karlin-Altschul constants of BLOSUM62 with gap costs 11 and 1. The search space is fixed at one
# proteome, so that a link does not weaken as the study grows.
_LAMBDA, _K, _PROTEOME = 0.267, 0.041, 1e6
# The similarity that shows homology; and, by kind, that which lies above the similarity of
# paralogs such as psaA and psaB, or of two tRNAs.
RELATED, _SAME_GENE = 0.3, {"CDS": 0.5, "tRNA": 0.7}
# Without names, the similarity of two tRNAs that are one gene; and the score of some 25 residues.
_SAME_TRNA_IN_BACTERIA, _PIECE_SCORE = 0.5, 100
# Two groups are paralogs if more of one's genomes than this have the other too. Orthologs kept
# apart would count as indels, while paralogs taken for copies are still told apart by their sites.
_SHARED_GENOMES = 0.5
# An alignment of less of a protein may be that of a domain.
FULL_LENGTH = 0.85
# Genomes of one genus keep their orthologs above this identity. Below it, only the site can tell.
CLOSE = 0.7


@dataclass(eq=False)
class Group:
    members: list[int]
    genomes: int
    # The standard name, once it is settled.
    name: str = ""
    # Whether a member has a paralog or is distant, so that sequence alone does not prove orthology.
    ambiguous: bool = False
    # The first few members that came in by a partial alignment.
    outliers: list[int] = field(default_factory=list)


def _with_elongators(alleles: Sequence[Allele]) -> list[Allele]:
    """A mitochondrion's one trnM is its initiator. Beside a trnfM, it is a second gene."""
    both = reduce(or_, (allele.genomes for allele in alleles if allele.name == "trnfM"))
    return [
        allele._replace(name="trnM2" if allele.name == "trnM" and allele.genomes & both else "trnM")
        if allele.name in ("trnM", "trnfM")
        else allele
        for allele in alleles
    ]


class Grouping:
    """``strand`` is each allele's within its group. ``extra`` gives, for the alleles of a tRNA that
    genomes have beside an unrelated one of its name, the number of its first allele.
    ``by_site`` has the alleles that only a name put in their family, and may be another gene."""

    def __init__(self, alleles: Sequence[Allele], method: Method, limits: Mapping[str, float]):
        self._initiators = {n for n, allele in enumerate(alleles) if allele.name == "trnfM"}
        if method.compartment == MITOCHONDRION and self._initiators:
            alleles = _with_elongators(alleles)
        self.alleles, self._method, self._limits = alleles, method, limits
        self.group_of = [Group([number], allele.genomes) for number, allele in enumerate(alleles)]
        self.strand = [1] * len(alleles)
        self.extra: dict[int, int] = {}
        self.by_site: set[int] = set()
        # For each name, the genomes that have it, and those that give it to different alleles.
        self._once, self._twice = Counter[str](), Counter[str]()
        for allele in alleles:
            self._twice[allele.name] |= self._once[allele.name] & allele.genomes
            self._once[allele.name] |= allele.genomes

    @property
    def groups(self) -> list[Group]:
        return list(dict.fromkeys(self.group_of))

    def _is_given(self, kind: str) -> bool:
        return kind == "CDS" and self._method.orthologs == TABLE

    def _needs_relatives(self, allele: Allele, genomes: int) -> bool:
        """All but a tRNA that its own arm and a usual name settle. CAU serves three tRNAs."""
        return not (
            allele.confirmed
            and self._method.by_name(allele.kind)
            and allele.trna
            and allele.trna.anticodon != "CAT"
            and not allele.genomes & self._twice[allele.name]
            and 2 * self._once[allele.name].bit_count() > genomes
        )

    def links(self, genomes: int, use_mmseqs: bool, threads: int) -> Iterator[Link]:
        for kind in sorted({allele.kind for allele in self.alleles}):
            texts = {
                number: text
                for number, allele in enumerate(self.alleles)
                if allele.kind == kind and (text := allele.protein if kind == "CDS" else allele.dna)
            }
            numbers = list(texts)
            queries = [
                i for i, n in enumerate(numbers) if self._needs_relatives(self.alleles[n], genomes)
            ]
            proteins = NAMED_PROTEINS if self._method.by_name("CDS") else PROTEINS
            search = {"CDS": proteins, "tRNA": SHORT_DNA}.get(kind, LONG_DNA)
            for a, b, *rest in find_links([*texts.values()], search, queries, use_mmseqs, threads):
                yield Link(numbers[a], numbers[b], *rest)  # type: ignore[arg-type]

    def _join(self, kept: Group, other: Group) -> Group:
        if len(kept.members) < len(other.members):
            kept, other = other, kept
        if kept is not other:
            kept.members += other.members
            kept.genomes |= other.genomes
            kept.name = kept.name or other.name
            kept.ambiguous |= other.ambiguous
            kept.outliers = (kept.outliers + other.outliers)[:4]
            for member in other.members:
                self.group_of[member] = kept
        return kept

    def _follow(self, link: Link) -> None:
        """Join two groups. On opposite strands, the one with less evidence for its own turns."""
        pair = self.group_of[link.a], self.group_of[link.b]
        if link.strand * self.strand[link.a] * self.strand[link.b] < 0:
            for member in min(reversed(pair), key=self._evidence).members:
                self.strand[member] *= -1
        self._join(*pair)

    def _evidence(self, group: Group) -> tuple[bool, bool, int]:
        confirmed = any(self.alleles[member].confirmed for member in group.members)
        return bool(group.name), confirmed, group.genomes.bit_count()

    def _are_paralogs(self, link: Link) -> bool:
        first, second = self.group_of[link.a].genomes, self.group_of[link.b].genomes
        fewer = min(first.bit_count(), second.bit_count())
        return (first & second).bit_count() > _SHARED_GENOMES * fewer

    def _are_copies(self, link: Link) -> bool:
        return link.identity >= self._limits["paralog_identity"]

    def _are_one_gene(self, link: Link) -> bool:
        """Whether two alleles are so close that they must bear one name."""
        a, b = self.alleles[link.a], self.alleles[link.b]
        # Read backwards, a tRNA still resembles itself, so a weak link says nothing of strands.
        weak_will_do = a.name == b.name and (a.kind != "tRNA" or link.strand > 0)
        least = RELATED if weak_will_do else _SAME_GENE.get(a.kind, RELATED)
        if link.similarity < least or (link.strand < 0 and a.confirmed and b.confirmed):
            return False
        if a.kind != "tRNA" or a.name == b.name or self._method.compartment == PLASTID:
            return self._are_copies(link) or not self._are_paralogs(link)
        # In mitochondria one tRNA may be remoulded from another, so a sound anticodon counts as a
        # mutation only in genomes that have no other tRNA to take its place.
        unreplaced = not a.genomes & self._once[b.name] or not b.genomes & self._once[a.name]
        return (unreplaced or not (a.confirmed and b.confirmed)) and not self._are_paralogs(link)

    def names(self, group: Group) -> list[str]:
        """The names of the members, the likeliest first: a standard one, then the most genomes."""
        weights: dict[tuple[bool, str], float] = defaultdict(float)
        for allele in (self.alleles[member] for member in sorted(group.members)):
            # A name counts for less where a genome has it twice, and if it is the default for CAU.
            weight = (
                allele.genomes.bit_count()
                - (allele.genomes & self._twice[allele.name]).bit_count() / 2
            )
            weight *= (1 + allele.confirmed) / (1 + (allele.name in ("trnM", "trnM-CAU")))
            weights[allele.standard, allele.name] += weight
        ranked = sorted(weights, key=lambda key: (not key[0], -weights[key]))
        return [name for _, name in ranked if name]

    def _join_namesakes(self) -> None:
        first_named: dict[tuple[str, str], int] = {}
        for group in sorted(self.groups, key=lambda group: -group.genomes.bit_count()):
            number, names = min(group.members), self.names(group)
            allele, given = self.alleles[number], self._is_given(self.alleles[number].kind)
            counts = given or self._method.by_name(allele.kind)
            # With no sequence to compare, a name is all there is to go by.
            bare = not (allele.protein if allele.kind == "CDS" else allele.dna)
            if self._initiators.issuperset(group.members):
                # Nothing shows that it is the plain trnM of other records.
                self.by_site.update(group.members)
            if names and (counts or bare or allele.kind != "CDS"):
                if counts and any(self.alleles[member].standard for member in group.members):
                    group.name = names[0]
                key = allele.kind, names[0] if given else fold(names[0])
                other = self.group_of[first_named.setdefault(key, number)]
                if (counts or bare) and other is not group:
                    if allele.kind == "tRNA" and not bare and other.genomes & group.genomes:
                        self.extra |= dict.fromkeys(group.members, number)
                        self.by_site.update(group.members)
                    self._join(other, group)

    def _all_align(self, first: Group, second: Group) -> bool:
        """Whether the first and the outlying proteins of one group cover those of the other, so
        that partial alignments cannot chain from one domain to the next."""
        ours, theirs = ({group.members[0], *group.outliers} for group in (first, second))
        packed = Packed.of([self.alleles[n].protein for n in (*ours, *theirs)], PROTEIN)
        a, b = np.divmod(np.arange(len(ours) * len(theirs)), len(theirs)) + np.array(
            [[0], [len(ours)]]
        )
        lengths = np.minimum(packed.lengths, LONGEST)
        least = self._limits["min_coverage"] * lengths
        if (lengths[a] < least[b]).any() or (lengths[b] < least[a]).any():
            return False
        found = align(packed, a, packed, b, (-LONGEST, LONGEST), protein_scores())
        spans = found.query_end - found.query_start, found.target_end - found.target_start
        return bool((spans[0] >= least[a]).all() and (spans[1] >= least[b]).all())

    def _are_homologs(self, link: Link) -> bool:
        a, b = self.alleles[link.a], self.alleles[link.b]
        if a.kind == "CDS":
            evalue = (
                _K * min(len(a.protein), len(b.protein)) * _PROTEOME * exp(-_LAMBDA * link.score)
            )
            return (
                link.identity >= self._limits["min_identity"]
                and link.coverage >= self._limits["min_coverage"]
                and evalue <= self._limits["max_evalue"]
            )
        if a.kind != "tRNA" or link.similarity < RELATED or link.similarity >= _SAME_GENE["tRNA"]:
            return link.similarity >= RELATED
        # All tRNAs resemble each other, so a weak link also needs an arm for the same amino acid.
        known, other = (a, b) if a.trna else (b, a)
        if not known.trna or not self._method.by_name("tRNA"):
            return (
                link.identity >= CLOSE
                and link.coverage >= FULL_LENGTH
                and link.similarity >= _SAME_TRNA_IN_BACTERIA
            )
        if other.trna:
            return known.trna.amino_acid[-1] == other.trna.amino_acid[-1] and link.strand > 0
        return best_arm(on_strand(other.dna, link.strand), known.trna.amino_acid)[0] >= SOUND_ARM

    def _is_piece(self, link: Link) -> bool:
        """Whether the link joins a known gene and a piece of it, such as a repeat cuts off."""
        whole = max(link.a, link.b, key=lambda n: len(self.alleles[n].protein))
        return (
            bool(self.group_of[whole].name)
            and link.coverage < self._limits["min_coverage"]
            and min(link.shorter_coverage, link.identity) >= CLOSE
            and link.score >= _PIECE_SCORE
        )

    def _consider(self, link: Link) -> None:
        first, second = self.group_of[link.a], self.group_of[link.b]
        if first is second or (first.name and second.name):
            return
        if self._is_piece(link):
            self._follow(link)
        elif self._are_homologs(link):
            partial = self.alleles[link.a].kind == "CDS" and link.coverage < FULL_LENGTH
            if self._are_paralogs(link) and not self._are_copies(link):
                first.ambiguous = second.ambiguous = True
            elif (
                not partial
                or len(first.members) + len(second.members) == 2
                or self._all_align(first, second)
            ):
                first.outliers += [link.a, link.b] * partial
                first.ambiguous |= link.identity < CLOSE
                self._follow(link)

    def join(self, links: Sequence[Link]) -> None:
        links = [link for link in links if not self._is_given(self.alleles[link.a].kind)]
        for link in links:
            apart = self.group_of[link.a] is not self.group_of[link.b]
            if (
                apart
                and self._method.by_name(self.alleles[link.a].kind)
                and self._are_one_gene(link)
            ):
                self._follow(link)
        self._join_namesakes()
        for link in links:
            self._consider(link)
