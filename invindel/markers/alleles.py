"""Near-identical loci of all genomes, pooled into alleles.

Later stages compare alleles and not loci, so their cost follows the diversity of a study and not
its size. Pooling ignores strand and name: loci that disagree on either outvote each other.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from invindel.genomes.model import Feature, Genome
from invindel.jit import Array
from invindel.markers.loci import find_loci, spliced_dna
from invindel.markers.names import Claim
from invindel.markers.ortholog_tables import OrthologTable
from invindel.markers.settings import Method
from invindel.markers.similarity.chains import Search
from invindel.markers.similarity.seeds import Growth, Index
from invindel.markers.similarity.sequences import DNA, Packed, dna_scores, reverse_complement
from invindel.markers.translation import read_frame
from invindel.markers.trna import SOUND_ARM, Trna, best_arm, family_name, with_anticodon

_IDENTITY = 0.9
_COVERAGE = 0.9
_SEED = "1" * 16
# Coprime steps through both sequences meet on every diagonal, here once in 20 bases.
_INDEX_STEP, _QUERY_STEP = 4, 5
_SEARCH = Search(dna_scores(), Growth(90, 40, 100), 20, 100, _QUERY_STEP)
# The index is rebuilt when the genomes and the pooled DNA have grown by these shares.
_REINDEX_GROWTH = 1 / 16
_REINDEX_SHARE = 0.02


class Allele(NamedTuple):
    """``genomes`` has a bit for each genome that annotates it. ``confirmed`` says that a tRNA's
    own anticodon arm bears out its name and strand."""

    kind: str
    dna: bytes
    protein: bytes
    name: str
    standard: bool
    trna: Trna | None
    confirmed: bool
    spliced: bool
    genomes: int

    @property
    def is_settled(self) -> bool:
        # Three tRNAs share the anticodon CAU, so there the arm proves only the strand.
        return self.confirmed and self.trna is not None and self.trna.anticodon != "CAT"


@dataclass(frozen=True)
class Catalogue:
    """``members[id][i]`` is the allele of locus ``i``, counted from 1 and negative if the locus
    is annotated on the allele's other strand. It is 0 for an excluded locus."""

    method: Method
    alleles: list[Allele]
    members: dict[str, Array]
    # For each genome, how many of its CDS the user's ortholog table lacks.
    unlisted: dict[str, int]


@dataclass
class _Pool:
    kind: str
    group: tuple[str, str]
    dna: bytes
    feature: Feature
    spliced: bool = False
    genomes: int = 0
    votes: Counter[tuple[Claim, int]] = field(default_factory=Counter)


def read_anticodon(dna: bytes, trna: Trna) -> tuple[Trna, int]:
    """The tRNA as its sequence shows it, and the strand with a sound arm, or 0 if in doubt."""
    arms = {
        1: best_arm(dna, trna.amino_acid),
        -1: best_arm(reverse_complement(dna), trna.amino_acid),
    }
    strand = 1 if arms[1][0] >= arms[-1][0] else -1
    score, anticodon = arms[strand]
    if score < SOUND_ARM or (strand < 0 and (score == SOUND_ARM or score < arms[1][0] + 3)):
        return trna, 0
    return with_anticodon(trna.amino_acid, anticodon), strand


def _settle(pool: _Pool, compartment: str) -> tuple[Allele, int]:
    """The allele of a pool, and its strand relative to the pool's first locus."""
    claims: Counter[Claim] = Counter()
    for (claim, _), count in pool.votes.items():
        claims[claim] += count
    strand = -1 if sum(sign * count for (_, sign), count in pool.votes.items()) < 0 else 1
    # Ties go to the first genome, so that two swapped names are not both given to one gene.
    ranked = [claim for claim, _ in claims.most_common() if claim.name or claim.trna]
    name, standard, trna = next((c for c in ranked if c.standard), ranked[0] if ranked else Claim())
    protein, confirmed = b"", False
    if pool.kind == "CDS":
        protein, backwards = read_frame(pool.dna, pool.feature)
        strand = -1 if backwards else 1
    elif trna:
        dna = pool.dna if strand > 0 else reverse_complement(pool.dna)
        readings = [read_anticodon(dna, claim.trna) for claim in ranked if claim.trna]
        trna, shown = next((reading for reading in readings if reading[1]), readings[0])
        if pool.spliced:
            # Introns lie in the anticodon loop, and their annotated ends are often a little off.
            annotated = next(claim.trna for claim in ranked if claim.trna)
            trna, shown = annotated if annotated.anticodon else readings[0][0], readings[0][1]
        strand, confirmed = strand * (shown or 1), shown != 0 and not pool.spliced
        name = family_name(trna, compartment)
        standard = bool(name)
    dna = pool.dna if strand > 0 else reverse_complement(pool.dna)
    return Allele(
        pool.kind, dna, protein, name, standard, trna, confirmed, pool.spliced, pool.genomes
    ), strand


class _Pooling:
    """Greedy clustering: a sequence joins the most similar pool, or founds one."""

    def __init__(self, keep_names_apart: bool) -> None:
        self._keep_names_apart = keep_names_apart
        self.pools: list[_Pool] = []
        self._exact: dict[tuple[object, ...], int] = {}
        self._index: Index | None = None
        self._indexed = 0

    def reindex(self) -> None:
        size = sum(len(pool.dna) for pool in self.pools if pool.kind != "tRNA")
        if size > self._indexed * (1 + _REINDEX_SHARE):
            # One base can make another tRNA, so those pool only when they are identical.
            targets = [b"" if pool.kind == "tRNA" else pool.dna for pool in self.pools]
            self._index = Index.of(Packed.of(targets, DNA), _SEED, _INDEX_STEP)
            self._indexed = size

    def _similar(self, sequences: list[bytes]) -> Iterator[tuple[int, int]]:
        """Pairs of sequence and pool, the best pool of each sequence last."""
        if self._index is not None and sequences:
            queries = Packed.of(sequences, DNA)
            found = _SEARCH.run(queries, self._index)
            longer = np.maximum(
                queries.lengths[found.query], self._index.targets.lengths[found.target]
            )
            good = (found.columns >= _COVERAGE * longer) & (
                found.matches >= _IDENTITY * found.columns
            )
            found = found.take(np.flatnonzero(good)[np.argsort(found.score[good], kind="stable")])
            yield from zip(found.query.tolist(), found.target.tolist(), strict=True)

    def assign(self, loci: list[tuple[str, bytes, Feature, Claim]]) -> list[int]:
        """The signed pool of each locus, counted from 1."""
        # The user's families must survive, so under a table only namesakes can share a pool.
        groups = [
            (kind, claim.name if self._keep_names_apart and kind == "CDS" else "")
            for kind, _, _, claim in loci
        ]
        numbers = [self._exact.get((groups[i], locus[1]), 0) for i, locus in enumerate(loci)]
        for strand in (1, -1):
            open_ = [i for i, number in enumerate(numbers) if not number and loci[i][0] != "tRNA"]
            texts = [loci[i][1] if strand > 0 else reverse_complement(loci[i][1]) for i in open_]
            for query, pool in self._similar(texts):
                if self.pools[pool].group == groups[open_[query]]:
                    numbers[open_[query]] = strand * (pool + 1)
        for i, (kind, dna, feature, claim) in enumerate(loci):
            if not numbers[i]:
                informative = len(dna.strip(b"N")) > 0
                key = (groups[i], dna) if informative else (kind, feature.protein, claim)
                numbers[i] = self._exact.get(key) or -self._exact.get(
                    (groups[i], reverse_complement(dna)), 0
                )
                if not numbers[i]:
                    self.pools.append(_Pool(kind, groups[i], dna if informative else b"", feature))
                    numbers[i] = len(self.pools)
                    if informative or feature.protein or claim != Claim():
                        self._exact[key] = len(self.pools)
        return numbers


def build_catalogue(genomes: Iterable[Genome], method: Method) -> Catalogue:
    """Pool the loci of genomes that arrive sorted by id. Only one genome is held at a time."""
    namer, pooling = method.namer(), _Pooling(keep_names_apart=method.table is not None)
    members: dict[str, Array] = {}
    table = OrthologTable(method.table) if method.table else None
    unlisted: dict[str, int] = {}
    next_index = 1.0
    for count, genome in enumerate(genomes):
        if count >= next_index:
            pooling.reindex()
            next_index = count * (1 + _REINDEX_GROWTH)
        loci = find_loci(genome, namer, method.kinds)
        used = [index for index, locus in enumerate(loci) if not locus.excluded]
        if table:
            coding = [index for index in used if loci[index].kind == "CDS"]
            listed = table.families(genome.id, [loci[index].feature for index in coding])
            unlisted[genome.id] = listed.count("")
            for index, family in zip(coding, listed, strict=True):
                loci[index] = loci[index]._replace(claim=Claim(family, bool(family)))
        entries = [
            (
                locus.kind,
                spliced_dna(locus.exons, genome.replicons[locus.replicon]),
                locus.feature,
                locus.claim,
            )
            for locus in (loci[index] for index in used)
        ]
        numbers = pooling.assign(entries)
        for number, locus in zip(numbers, (loci[index] for index in used), strict=True):
            pool = pooling.pools[abs(number) - 1]
            pool.genomes |= 1 << count
            pool.spliced |= locus.span is not None and locus.span.has_intron
            pool.votes[locus.claim, 1 if number > 0 else -1] += 1
        members[genome.id] = np.zeros(len(loci), np.int32)
        members[genome.id][used] = numbers

    settled = [_settle(pool, method.compartment) for pool in pooling.pools]
    strands = np.array([1, *(strand for _, strand in settled)], np.int32)
    members = {name: numbers * strands[np.abs(numbers)] for name, numbers in members.items()}
    return Catalogue(method, [allele for allele, _ in settled], members, unlisted)
