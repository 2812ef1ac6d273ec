"""Alignments between similar alleles: proteins for CDS, and either strand of the DNA for RNAs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from math import log

import numpy as np

from invindel.jit import Array
from invindel.markers.alleles import Allele
from invindel.markers.similarity.alignment import LONGEST, align
from invindel.markers.similarity.chains import Chains, Search
from invindel.markers.similarity.seeds import Index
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
        return _Recipe(PROTEIN, Search(protein_scores(), 16, 30, 8, 300), 42, (11, 1), 32)
    if kind == "tRNA":
        return _Recipe(DNA, Search(dna_scores(), 20, 50, 8, 30), 60, (10, 3), 20)
    return _Recipe(DNA, Search(dna_scores(), 25, 80, 12, 300), 140, (10, 3), 32)


def _pattern(kind: str, letters: int) -> str:
    """Seeds grow with the collection, which keeps chance hits few."""
    if kind == "CDS":
        return _PROTEIN_SEEDS[(letters > 6_000_000) + (letters > 40_000_000)]
    weight = round(log(max(letters, 1), 4)) - 1
    return "1" * min(max(weight, 6 if kind == "tRNA" else 10), 14)


def _ranked(found: Chains, strand: Array) -> Array:
    """The chains worth aligning: one for each target and strand, at the chosen ranks."""
    order = np.lexsort((found.target, -found.score, found.query))
    key = (found.query * (found.target.max(initial=0) + 1) + found.target) * 2 + (strand < 0)
    order = order[np.sort(np.unique(key[order], return_index=True)[1])]
    rank = np.arange(len(order)) - np.searchsorted(found.query[order], found.query[order])
    return np.asarray(order[np.isin(rank, _RANKS)])


class _Aligner:
    def __init__(self, kind: str, numbers: list[int], alleles: Sequence[Allele]) -> None:
        self.recipe = _recipe(kind)
        self.numbers = np.array(numbers)
        self.texts = [alleles[i].protein if kind == "CDS" else alleles[i].dna for i in numbers]
        self.strands = 1 if kind == "CDS" else 2
        self.targets = Packed.of([text[:LONGEST] for text in self.texts], self.recipe.alphabet)
        self.index = Index.of(self.targets, _pattern(kind, len(self.targets.codes)))
        letter_scores = np.maximum(np.diagonal(self.recipe.search.scores), 0).astype(np.int32)
        sums = np.add.reduceat(letter_scores[self.targets.codes], self.targets.starts)
        self.self_scores = np.maximum(sums, 1)

    def links(self, first: int) -> Array:
        recipe, targets = self.recipe, self.targets
        texts = [text[:LONGEST] for text in self.texts[first : first + _CHUNK]]
        size = len(texts)
        if self.strands == 2:
            texts += [reverse_complement(text) for text in texts]
        queries = Packed.of(texts, recipe.alphabet)
        found = recipe.search.run(queries, self.index)
        found = found.take(
            (found.score >= recipe.least_chain) & (found.query % size + first != found.target)
        )
        strand = np.where(found.query < size, 1, -1)
        chosen = _ranked(Chains(**{**vars(found), "query": found.query % size}), strand)
        found, strand = found.take(chosen), strand[chosen]
        band = (found.lowest_diagonal - recipe.margin, found.highest_diagonal + recipe.margin)
        aligned = align(
            queries,
            found.query,
            targets,
            found.target,
            band,
            recipe.search.scores,
            recipe.gap_costs,
        )

        source = found.query % size + first
        coverages = (
            (aligned.query_end - aligned.query_start) / targets.lengths[source],
            (aligned.target_end - aligned.target_start) / targets.lengths[found.target],
        )
        links = np.empty(len(source), LINK)
        links["a"], links["b"] = self.numbers[source], self.numbers[found.target]
        links["strand"], links["score"], links["identity"] = strand, aligned.score, aligned.identity
        links["similarity"] = aligned.score / np.maximum(
            self.self_scores[source], self.self_scores[found.target]
        )
        links["coverage"], links["shorter_coverage"] = (
            np.minimum(*coverages),
            np.maximum(*coverages),
        )
        return links


def find_links(alleles: Sequence[Allele], batch: int = 0, batches: int = 1) -> Iterator[Array]:
    """This batch's share of the links. The chunks do not depend on the number of batches."""
    turn = count()
    for kind in sorted({allele.kind for allele in alleles}):
        numbers = [
            number
            for number, allele in enumerate(alleles)
            if allele.kind == kind and (allele.protein if kind == "CDS" else allele.dna)
        ]
        mine = [first for first in range(0, len(numbers), _CHUNK) if next(turn) % batches == batch]
        if mine:
            yield from map(_Aligner(kind, numbers, alleles).links, mine)


def merge_links(parts: Sequence[Array]) -> Array:
    """Each pair of alleles once, with its best alignment, from the most similar down."""
    links = np.concatenate([np.empty(0, LINK), *parts])
    links["a"], links["b"] = np.minimum(links["a"], links["b"]), np.maximum(links["a"], links["b"])
    keys = ("shorter_coverage", "coverage", "identity", "strand", "b", "a")
    links = links[np.lexsort([*(links[key] for key in keys), -links["similarity"]])]
    pair = links["a"].astype(np.int64) << 32 | links["b"]
    return links[np.sort(np.unique(pair, return_index=True)[1])]
