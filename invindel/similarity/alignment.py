"""Banded local alignment with affine gaps (Smith-Waterman-Gotoh).

A cell packs its score, its count of identities and the start of its alignment into one integer.
Taking the maximum then carries all of them along, and no traceback is needed.
"""

from dataclasses import dataclass

import numpy as np

from invindel.jit import Array, kernel
from invindel.similarity.sequences import Packed

# What the packed fields can hold. Longer sequences are compared by their beginnings.
LONGEST = 16_000
_SCORE_SHIFT, _MATCH_SHIFT, _START_SHIFT = 44, 30, 15


@dataclass(frozen=True)
class Alignments:
    score: Array
    matches: Array
    query_start: Array
    query_end: Array
    target_start: Array
    target_end: Array

    @property
    def identity(self) -> Array:
        spans = np.maximum(self.query_end - self.query_start, self.target_end - self.target_start)
        return np.asarray(self.matches / np.maximum(spans, 1))


@kernel
def _align(
    query: Array,
    target: Array,
    tasks: Array,
    gains: Array,
    opening: int,
    extension: int,
    row: Array,
    gap_above: Array,
    results: Array,
) -> None:
    for task in range(len(tasks)):
        q, t, width = tasks[task, 0], tasks[task, 2], tasks[task, 3]
        for j in range(width + 1):
            row[j] = gap_above[j] = -1
        for i in range(tasks[task, 1]):
            first, stop = max(i + tasks[task, 4], 0), min(i + tasks[task, 5] + 1, width)
            if first >= stop:
                continue
            letter = query[q + i]
            corner, gap_left, best = row[first], -1, results[task, 0]
            for j in range(first, stop):
                column = np.uint64(j + 1)
                fresh = (i << _START_SHIFT) | j
                cell = max(corner, fresh) + gains[letter, target[np.uint64(t + j)]]
                corner = row[column]
                gap_above[column] = above = max(gap_above[column] - extension, corner - opening)
                cell = max(cell, above)
                row[column] = max(cell, gap_left)
                gap_left = max(gap_left - extension, cell - opening)
                if cell > best:
                    results[task, 0] = best = cell
                    results[task, 1], results[task, 2] = i + 1, j + 1


def align(
    queries: Packed,
    query: Array,
    targets: Packed,
    target: Array,
    band: tuple[Array | int, Array | int],
    scores: Array,
) -> Alignments:
    """Align the listed pairs within a band of (target position - query position)."""
    gap_costs = queries.alphabet.gap_costs
    tasks = np.empty((len(query), 6), np.int64)
    tasks[:, 0], tasks[:, 1] = queries.starts[query], np.minimum(queries.lengths[query], LONGEST)
    tasks[:, 2], tasks[:, 3] = targets.starts[target], np.minimum(targets.lengths[target], LONGEST)
    tasks[:, 4], tasks[:, 5] = band
    identities = np.diag(np.diagonal(scores) > 0).astype(np.int64)
    gains = (scores.astype(np.int64) << _SCORE_SHIFT) + (identities << _MATCH_SHIFT)
    opening, extension = sum(gap_costs) << _SCORE_SHIFT, gap_costs[1] << _SCORE_SHIFT
    row, gap_above = np.empty((2, LONGEST + 2), np.int64)
    results = np.zeros((len(tasks), 3), np.int64)
    _align(queries.codes, targets.codes, tasks, gains, opening, extension, row, gap_above, results)
    cell, query_end, target_end = results.T
    position_mask = (1 << _START_SHIFT) - 1
    return Alignments(
        score=cell >> _SCORE_SHIFT,
        matches=(cell >> _MATCH_SHIFT) & ((1 << (_SCORE_SHIFT - _MATCH_SHIFT)) - 1),
        query_start=(cell >> _START_SHIFT) & position_mask,
        query_end=query_end,
        target_start=cell & position_mask,
        target_end=target_end,
    )
