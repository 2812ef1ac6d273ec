"""Alignments between similar alleles: proteins for CDS, and either strand of the DNA for RNAs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from math import log
from typing import NamedTuple

import numpy as np

from invindel.jit import Array
from invindel.markers.alleles import Allele
from invindel.markers.mmseqs import MMSEQS2, propose
from invindel.markers.similarity.alignment import LONGEST, align
from invindel.markers.similarity.chains import Search
from invindel.markers.similarity.seeds import Growth, Index
from invindel.markers.similarity.sequences import (
    DNA,
    PROTEIN,
    Alphabet,
    Packed,
    dna_scores,
    protein_scores,
    reverse_complement,
)

# ``similarity`` is the score over the larger self-score, and ``coverage`` the lesser of the two.
LINK = np.dtype(
    [
        ("a", "i4"),
        ("b", "i4"),
        ("strand", "i1"),
        ("score", "i4"),
        ("similarity", "f4"),
        ("identity", "f4"),
        ("coverage", "f4"),
        ("shorter_coverage", "f4"),
    ]
)
# The best few candidates, then ever fewer, so that a large family is linked across its clades.
_RANKS = sorted({*range(6), *(int(6 * 1.6**power) for power in range(20))})
_CHUNK = 400
_PROTEIN_SEEDS = ("11101011", "111010111", "1110101111")


@dataclass(frozen=True)
class _Recipe:
    alphabet: Alphabet
    search: Search
    least_chain: int
    gap_costs: tuple[int, int]
    margin: int


def _recipe(kind: str) -> _Recipe:
    if kind == "CDS":
        return _Recipe(
            PROTEIN, Search(protein_scores(), Growth(12, 16, 30), 8, 300), 42, (11, 1), 32
        )
    if kind == "tRNA":
        return _Recipe(DNA, Search(dna_scores(), Growth(20, 20, 50), 8, 30), 60, (10, 3), 20)
    return _Recipe(DNA, Search(dna_scores(), Growth(40, 25, 80), 12, 300), 140, (10, 3), 32)


def _pattern(kind: str, letters: int) -> str:
    """Seeds grow with the collection, which keeps chance hits few."""
    if kind == "CDS":
        return _PROTEIN_SEEDS[(letters > 1_200_000) + (letters > 12_000_000)]
    weight = round(log(max(letters, 1), 4)) - 1
    return "1" * min(max(weight, 6 if kind == "tRNA" else 10), 14)


class _Candidates(NamedTuple):
    """Pairs worth a look, with the range of diagonals on which they match."""

    query: Array
    target: Array
    strand: Array
    score: Array
    lowest: Array
    highest: Array

    def ranked(self) -> "_Candidates":
        """One for each other target and strand, at the chosen ranks."""
        order = np.lexsort((self.target, -self.score, self.query))
        order = order[self.query[order] != self.target[order]]
        key = (self.query * (self.target.max(initial=0) + 1) + self.target) * 2 + (self.strand < 0)
        order = order[np.sort(np.unique(key[order], return_index=True)[1])]
        rank = np.arange(len(order)) - np.searchsorted(self.query[order], self.query[order])
        return _Candidates(*(column[order[np.isin(rank, _RANKS)]] for column in self))


class _Aligner:
    """The alleles of one kind. ``sequences`` holds them, and after them those of RNAs reversed."""

    def __init__(self, kind: str, numbers: list[int], alleles: Sequence[Allele]) -> None:
        self.kind, self.recipe = kind, _recipe(kind)
        self.numbers = np.array(numbers)
        self.texts = [
            (alleles[i].protein if kind == "CDS" else alleles[i].dna)[:LONGEST] for i in numbers
        ]
        self.sequences = self._both_strands(self.texts)
        letter_scores = np.maximum(np.diagonal(self.recipe.search.scores), 0).astype(np.int32)
        sums = np.add.reduceat(letter_scores[self.sequences.codes], self.sequences.starts)
        self.self_scores = np.maximum(sums, 1)

    def _both_strands(self, texts: list[bytes]) -> Packed:
        others = [] if self.kind == "CDS" else [reverse_complement(text) for text in texts]
        return Packed.of(texts + others, self.recipe.alphabet)

    def by_seeds(self, chunks: list[list[int]]) -> Iterator[_Candidates]:
        targets = Packed.of(self.texts, self.recipe.alphabet)
        index = Index.of(targets, _pattern(self.kind, len(targets.codes)))
        for chunk in chunks:
            texts = [self.texts[query] for query in chunk]
            found = self.recipe.search.run(self._both_strands(texts), index)
            found = found.take(found.score >= self.recipe.least_chain)
            strand = np.where(found.query < len(texts), 1, -1)
            diagonals = found.lowest_diagonal, found.highest_diagonal
            yield _Candidates(
                np.array(chunk)[found.query % len(texts)],
                found.target,
                strand,
                found.score,
                *diagonals,
            )

    def by_mmseqs(self, chunks: list[list[int]], threads: int) -> Iterator[_Candidates]:
        queries = [query for chunk in chunks for query in chunk]
        query, target, score, start, end = propose(self.texts, queries, threads).T
        yield _Candidates(
            query,
            target,
            np.ones_like(query),
            score,
            np.minimum(start, end),
            np.maximum(start, end),
        )

    def links(self, candidates: _Candidates) -> Array:
        recipe, sequences = self.recipe, self.sequences
        query, target, strand, _, lowest, highest = candidates.ranked()
        band = (lowest - recipe.margin, highest + recipe.margin)
        oriented = query + len(self.texts) * (strand < 0)
        aligned = align(
            sequences, oriented, sequences, target, band, recipe.search.scores, recipe.gap_costs
        )
        coverages = (
            (aligned.query_end - aligned.query_start) / sequences.lengths[query],
            (aligned.target_end - aligned.target_start) / sequences.lengths[target],
        )
        links = np.empty(len(query), LINK)
        links["a"], links["b"] = self.numbers[query], self.numbers[target]
        links["strand"], links["score"], links["identity"] = strand, aligned.score, aligned.identity
        links["similarity"] = aligned.score / np.maximum(
            self.self_scores[query], self.self_scores[target]
        )
        links["coverage"], links["shorter_coverage"] = (
            np.minimum(*coverages),
            np.maximum(*coverages),
        )
        return links


def find_links(
    alleles: Sequence[Allele], search: str, batch: int = 0, batches: int = 1, threads: int = 1
) -> Iterator[Array]:
    """This batch's share of the links. The chunks do not depend on the number of batches."""
    turn = count()
    for kind in sorted({allele.kind for allele in alleles}):
        numbers = [
            number
            for number, allele in enumerate(alleles)
            if allele.kind == kind and (allele.protein if kind == "CDS" else allele.dna)
        ]
        # A tRNA that its own sequence settles needs no neighbours, though it may be one.
        queries = [index for index, number in enumerate(numbers) if not alleles[number].is_settled]
        starts = range(0, len(queries), _CHUNK)
        mine = [queries[at : at + _CHUNK] for at in starts if next(turn) % batches == batch]
        if mine:
            aligner = _Aligner(kind, numbers, alleles)
            external = kind == "CDS" and search == MMSEQS2
            yield from map(
                aligner.links,
                aligner.by_mmseqs(mine, threads) if external else aligner.by_seeds(mine),
            )


def merge_links(parts: Sequence[Array]) -> Array:
    """Each pair of alleles once, with its best alignment, from the most similar down."""
    links = np.concatenate([np.empty(0, LINK), *parts])
    links["a"], links["b"] = np.minimum(links["a"], links["b"]), np.maximum(links["a"], links["b"])
    keys = ("shorter_coverage", "coverage", "identity", "strand", "b", "a")
    links = links[np.lexsort([*(links[key] for key in keys), -links["similarity"]])]
    pair = links["a"].astype(np.int64) << 32 | links["b"]
    return links[np.sort(np.unique(pair, return_index=True)[1])]
