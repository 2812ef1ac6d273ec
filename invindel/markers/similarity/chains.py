"""Chains of gapless segments: a cheap stand-in for gapped alignment that also spans introns."""

from dataclasses import dataclass

import numpy as np

from invindel.jit import Array, kernel
from invindel.markers.similarity.seeds import (
    LENGTH,
    MATCHES,
    QUERY,
    SCORE,
    TARGET,
    Growth,
    Index,
    find_seeds,
    grow_seeds,
)
from invindel.markers.similarity.sequences import Packed

_LOOK_BACK = 32
_LONG_GAP = 50
# The smallest insertion sequences are a little longer.
_ELEMENT = 600
_FAR, _STRONG = 300, 8
_ROOT, _SCORE, _MATCHES, _COLUMNS, _LOW, _HIGH, _GAP_START, _GAP_END, _BEST = range(9)


@dataclass(frozen=True)
class Chains:
    """One entry a chain. Positions count within the query and the target."""

    query: Array
    target: Array
    query_start: Array
    query_end: Array
    target_start: Array
    target_end: Array
    score: Array
    matches: Array
    columns: Array
    # The range of (target position - query position) over the chain.
    lowest_diagonal: Array
    highest_diagonal: Array
    # The longest stretch of the query that the target lacks, such as an intron. In a gene without
    # introns it takes in every mobile element, so that the gene covers none of them.
    gap_start: Array
    gap_end: Array

    def take(self, which: Array) -> "Chains":
        return Chains(*(column[which] for column in vars(self).values()))


@kernel
def _chain(
    segments: Array,
    pair: Array,
    gap_cost: int,
    long_gap_cost: Array,
    spliced: Array,
    longest_gap: int,
    chains: Array,
) -> None:
    """The best chain that ends in each segment; and for each root, its best last segment."""
    for i in range(len(segments)):
        q, t, length = segments[i, QUERY], segments[i, TARGET], segments[i, LENGTH]
        best, previous, used = segments[i, SCORE], -1, length
        for j in range(i - 1, max(i - _LOOK_BACK, -1), -1):
            if pair[j] != pair[i]:
                break
            gap_q = q - segments[j, QUERY] - segments[j, LENGTH]
            gap_t = t - segments[j, TARGET] - segments[j, LENGTH]
            new = length + min(gap_q, gap_t, 0)
            if new > 0 and t > segments[j, TARGET] and max(gap_q, gap_t) <= longest_gap:
                shift = abs(gap_q - gap_t)
                cost = (
                    gap_cost + min(shift, 2 * gap_cost) if shift < _LONG_GAP else long_gap_cost[i]
                )
                added = segments[i, SCORE] * new // length
                # Over a long way, a weak segment turns up by chance.
                if gap_q > _FAR and min(added, chains[j, _SCORE]) < _STRONG * gap_cost:
                    continue
                score = chains[j, _SCORE] + added - cost
                if score > best:
                    best, previous, used = score, j, new
        chains[i, _ROOT] = i
        chains[i, _LOW] = chains[i, _HIGH] = t - q
        if previous >= 0:
            for column in range(_BEST):
                chains[i, column] = chains[previous, column]
            chains[i, _LOW] = min(chains[i, _LOW], t - q)
            chains[i, _HIGH] = max(chains[i, _HIGH], t - q)
            inserted = segments[previous, TARGET] - segments[previous, QUERY] - (t - q)
            gap = chains[i, _GAP_END] - chains[i, _GAP_START]
            start = segments[previous, QUERY] + segments[previous, LENGTH]
            if min(inserted, gap) >= _ELEMENT and not spliced[i]:
                chains[i, _GAP_END] = start + inserted
            elif inserted > gap:
                chains[i, _GAP_START], chains[i, _GAP_END] = start, start + inserted
        chains[i, _SCORE] = best
        chains[i, _MATCHES] += segments[i, MATCHES] * used // length
        chains[i, _COLUMNS] += used
        root = chains[i, _ROOT]
        if root == i or best > chains[chains[root, _BEST], _SCORE]:
            chains[root, _BEST] = i


@dataclass(frozen=True)
class Search:
    """The settings of one kind of search, in units of its scores."""

    scores: Array
    growth: Growth
    gap_cost: int
    longest_gap: int
    query_step: int = 1

    def run(self, queries: Packed, index: Index) -> Chains:
        seeds = find_seeds(queries, index, self.query_step)
        segments = grow_seeds(queries, index, seeds, self.scores, self.growth)
        long_gap_cost = np.full(len(index.targets.starts), 3 * self.gap_cost)
        spliced = np.zeros(len(long_gap_cost), bool)
        return self.chain(segments, queries, index.targets, long_gap_cost, spliced)

    def chain(
        self,
        segments: Array,
        queries: Packed,
        targets: Packed,
        long_gap_cost: Array,
        spliced: Array,
    ) -> Chains:
        """The last two give, for each target, the cost of a gap as long as an intron, and whether
        it has introns."""
        query, target = queries.owner(segments[:, QUERY]), targets.owner(segments[:, TARGET])
        order = np.argsort(target * len(queries.codes) + segments[:, QUERY], kind="stable")
        segments, query, target = segments[order], query[order], target[order]
        segments[:, QUERY] -= queries.starts[query]
        segments[:, TARGET] -= targets.starts[target]
        pair = target * len(queries.starts) + query
        chains = np.zeros((len(segments), _BEST + 1), np.int64)
        costs, spliced = long_gap_cost[target], spliced[target]
        _chain(segments, pair, self.gap_cost, costs, spliced, self.longest_gap, chains)
        first = np.flatnonzero(chains[:, _ROOT] == np.arange(len(chains)))
        last = chains[first, _BEST]
        return Chains(
            query[first],
            target[first],
            segments[first, QUERY],
            segments[last, QUERY] + segments[last, LENGTH],
            segments[first, TARGET],
            segments[last, TARGET] + segments[last, LENGTH],
            *chains[last, _SCORE:_BEST].T,
        )
