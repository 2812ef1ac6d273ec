"""Near-identical DNA, clustered greedily as it arrives. Only each cluster's first is kept."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from invindel.dna import on_strand, reverse_complement
from invindel.similarity.chains import Search
from invindel.similarity.seeds import Growth, Index
from invindel.similarity.sequences import DNA, Packed, dna_scores

# Identity, and share of the longer sequence, at which the first still finds the other in a search.
_NEAR = 0.9
# One word in 16 is enough for sequences this close.
_SEED, _SPARSE = "1" * 16, 4
_SEARCH = Search(dna_scores(), Growth(90, 40, 100), 20, 100)
# The index is rebuilt once the batches and the DNA have grown by these shares, to stay linear.
_MORE_BATCHES, _MORE_DNA = 1 / 16, 0.02


class Clusters:
    """A sequence joins only a cluster of its own class."""

    def __init__(self) -> None:
        self.firsts: list[bytes] = []
        self._classes: list[Hashable] = []
        self._searched: list[bytes] = []
        self._exact: dict[tuple[Hashable, bytes], int] = {}
        self._index: Index | None = None
        self._batches = self._indexed_batches = self._indexed_size = 0

    def _update_index(self) -> None:
        if self._batches >= self._indexed_batches * (1 + _MORE_BATCHES):
            self._indexed_batches, size = self._batches, sum(map(len, self._searched))
            if size > self._indexed_size * (1 + _MORE_DNA):
                self._index = Index.of(Packed.of(self._searched, DNA), _SEED, _SPARSE)
                self._indexed_size = size
        self._batches += 1

    def _near(self, sequences: list[bytes]) -> Iterator[tuple[int, int]]:
        """Pairs of sequence and cluster, the best cluster of each sequence last."""
        if self._index is not None and sequences:
            queries, targets = Packed.of(sequences, DNA), self._index.targets
            found = _SEARCH.run(queries, self._index)
            longer = np.maximum(queries.lengths[found.query], targets.lengths[found.target])
            good = (found.columns >= _NEAR * longer) & (found.matches >= _NEAR * found.columns)
            found = found.take(np.flatnonzero(good)[np.argsort(found.score[good], kind="stable")])
            yield from zip(found.query.tolist(), found.target.tolist(), strict=True)

    def add(self, batch: Sequence[tuple[Hashable, bytes, bool]]) -> list[int]:
        """For each class, DNA and whether it may differ from its cluster's first: the cluster,
        counted from 1, and negative for the other strand."""
        self._update_index()
        numbers = [self._exact.get(entry[:2], 0) for entry in batch]
        for strand in (1, -1):
            left = [i for i, number in enumerate(numbers) if not number and batch[i][2]]
            for query, cluster in self._near([on_strand(batch[i][1], strand) for i in left]):
                if self._classes[cluster] == batch[left[query]][0]:
                    numbers[left[query]] = strand * (cluster + 1)
        for i, (kind, dna, may_differ) in enumerate(batch):
            numbers[i] = (
                numbers[i]
                or self._exact.get((kind, dna), 0)
                or -self._exact.get((kind, reverse_complement(dna)), 0)
            )
            if not numbers[i]:
                self.firsts.append(dna)
                self._classes.append(kind)
                self._searched.append(dna if may_differ else b"")
                numbers[i] = self._exact[kind, dna] = len(self.firsts)
        return numbers
