"""The compiled loop over pairs and subsets."""

import numpy as np

from invindel.engine.scoring import score
from invindel.engine.subsets.blocks import MASKS, add_where, find_blocks, shorten
from invindel.engine.subsets.sites import find_unknown, spread
from invindel.engine.terms import (
    BAD_COMPONENTS,
    DCJ,
    DCJ_INDEL,
    INVERSION_INDEL,
    TERMS,
    UNIQUE_A,
    UNIQUE_B,
)
from invindel.jit import Array, inner, kernel

MOST_SUBSETS = 62
# What is found for a pair in a subset. Unknown markers are in no run.
RUNS_A, RUNS_B, UNKNOWN_A, UNKNOWN_B, SHARED, DISTANCE, DCJ_DISTANCE = range(7)
FIELDS = 7


@inner
def _lay_out(
    markers: Array,
    start: int,
    size_a: int,
    place: Array,
    masks: Array,
    both: Array,
    partner: Array,
    present: Array,
    ranks: Array,
) -> None:
    """Put B, which begins at ``start``, after A. ``place`` holds A's positions, from 1."""
    for index in range(size_a):
        partner[index], ranks[index], present[index] = -1, 0, masks[np.uint32(abs(both[index]))]
    common = 0
    for index in range(len(both) - size_a):
        at, marker = np.uint32(size_a + index), markers[np.uint32(start + index)]
        mate = place[np.uint32(abs(marker))] - 1
        both[at], partner[at], present[at] = marker, mate, masks[np.uint32(abs(marker))]
        if mate >= 0:
            common += 1
            partner[np.uint32(mate)] = at
            ranks[np.uint32(mate)] = common if both[np.uint32(mate)] == marker else -common


@kernel
def solve_subsets(
    markers: Array,
    bounds: Array,
    flags: Array,
    gapped: Array,
    circular: bool,
    masks: Array,
    weights: Array,
    model: int,
    results: Array,
    row: int,
) -> None:
    """Fill ``results[subset, field]`` for the pairs of one row of the upper triangle.

    Orders are as in a ``Collection``. Marker ``x`` is in the subsets ``masks[x]``, where it stands
    for ``weights[x, subset]`` markers. A cap is in all, and stands for none.
    """
    count, subsets = len(gapped), weights.shape[1]
    size_a, longest = bounds[row + 1] - bounds[row], 0
    for column in range(row, count):
        longest = max(longest, size_a + bounds[column + 1] - bounds[column])
    pair_markers, partners = np.empty(longest, np.int32), np.empty(longest, np.int32)
    present, bits = np.empty(longest, np.int64), np.empty(longest, np.uint8)
    sources, reached = np.empty(2 * longest, np.int64), np.empty(2 * longest, np.int64)
    ranks, last = np.empty(size_a, np.int32), np.empty(size_a, np.int32)
    blocks, in_b = np.empty((size_a, MASKS), np.int64), np.empty(size_a, np.int32)
    image, place = np.empty(5 * size_a + 1, np.int32), np.zeros(len(masks), np.int32)
    terms, spare = np.empty(TERMS, np.int32), np.empty(TERMS, np.int32)
    sums, total = np.empty((SHARED + 1, subsets), np.int32), np.zeros((1, subsets), np.int32)
    for at in range(size_a):
        pair_markers[at], bits[at] = markers[bounds[row] + at], flags[bounds[row] + at]
        place[abs(pair_markers[at])] = at + 1
        add_where(-1, weights, abs(pair_markers[at]), total, 0)

    for column in range(row, count):
        size = size_a + bounds[column + 1] - bounds[column]
        both, partner = pair_markers[:size], partners[:size]
        _lay_out(markers, bounds[column], size_a, place, masks, both, partner, present, ranks)
        for field in range(SHARED + 1):
            for subset in range(subsets):
                sums[field, subset] = 0
        has_gaps = gapped[row] or gapped[column]
        if has_gaps:
            for at in range(size_a, size):
                bits[at] = flags[bounds[column] + at - size_a]
            find_unknown(both, size_a, bits, partner, present, circular, sources, reached)
        any_a = any_b = 0
        for at in range(size):
            known = 0
            if partner[at] < 0:
                unknown = reached[2 * at] | reached[2 * at + 1] if has_gaps else 0
                known = present[at] & ~unknown
                if unknown:
                    add_where(unknown, weights, abs(both[at]), sums, UNKNOWN_A + (at >= size_a))
                if at < size_a:
                    add_where(-1, weights, abs(both[at]), sums, SHARED)
                    any_a |= known
                else:
                    any_b |= known
            sources[2 * at] = sources[2 * at + 1] = known
        spread(size_a, partner, present, sources, reached)
        found = find_blocks(ranks, partner, present, reached, circular, blocks, in_b, sums)

        pair = row * (2 * count - row - 1) // 2 + column
        for subset in range(subsets):
            # The tags within blocks matter only to a cover, which most circles do not need.
            for attempt in range(int(not circular), 2):
                in_a, length, held_a, held_b = shorten(
                    blocks, in_b, found, subset, attempt > 0, last, image
                )
                if not in_a:
                    in_a, length, image[0] = any_a >> subset & 1, any_b >> subset & 1, 0
                score(image[:length], in_a, circular, terms, spare)
                if model != INVERSION_INDEL or not terms[BAD_COMPONENTS]:
                    break
                if not sums[RUNS_A, subset] + sums[RUNS_B, subset]:
                    break
            # In the short pair a run is one marker.
            left_a, left_b = sums[RUNS_A, subset] - held_a, sums[RUNS_B, subset] - held_b
            results[subset, RUNS_A, pair] = terms[UNIQUE_A] + left_a
            results[subset, RUNS_B, pair] = terms[UNIQUE_B] + left_b
            results[subset, UNKNOWN_A, pair] = sums[UNKNOWN_A, subset]
            results[subset, UNKNOWN_B, pair] = sums[UNKNOWN_B, subset]
            results[subset, SHARED, pair] = total[0, subset] - sums[SHARED, subset]
            results[subset, DISTANCE, pair] = terms[model] + (left_a + left_b) * (
                model <= DCJ_INDEL
            )
            results[subset, DCJ_DISTANCE, pair] = terms[DCJ]
