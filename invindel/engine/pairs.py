"""The compiled loop over pairs of orders, with copies matched maximally."""

import numpy as np

from invindel.engine.census import take_census
from invindel.engine.copies import POSITION, reduce_diagram
from invindel.engine.formula import evaluate
from invindel.engine.matching import match_copies
from invindel.engine.scoring import (
    join_flags,
    keep_better_reading,
    needs_no_matching,
    score_matching,
)
from invindel.engine.terms import COVER, DCJ_INDEL, EXACT, TERMS
from invindel.jit import Array, inner, kernel

# The matching ignores bad components, so where they cost something other seeds get a try.
_FEW_COPIES = 24
_TRIES_WITH_FEW = 8
_TRIES_WITH_MANY = 2


@inner
def _reversed(order: Array) -> Array:
    """The other reading of a linear order, with its cap still last."""
    other = np.empty(len(order), np.int32)
    for j in range(len(order) - 1):
        other[j] = -order[len(order) - 2 - j]
    other[-1] = order[-1]
    return other


@inner
def _matched_image(a: Array, b: Array, copies: Array, mate: Array, partner: Array) -> Array:
    for copy in range(len(copies)):
        partner[copies[copy, POSITION]] = copies[mate[copy], POSITION] if mate[copy] >= 0 else -1
    image = np.empty(len(b), np.int32)
    for j in range(len(b)):
        i = partner[len(a) + j]
        image[j] = 0 if i < 0 else (i + 1 if a[i] == b[j] else -i - 1)
    return image


@inner
def _are_equal(a: Array, b: Array) -> bool:
    at = 0
    while len(a) == len(b) and at < len(a) and a[at] == b[at]:
        at += 1
    return at == len(a) == len(b)


@kernel
def solve_pairs(
    markers: Array,
    bounds: Array,
    flags: Array,
    repeats: Array,
    flagged: Array,
    circular: bool,
    row: int,
    column: int,
    place: Array,
    census: Array,
    results: Array,
) -> tuple[Array, Array]:
    """Fill ``results`` with the pairs from (row, column) on, along the upper triangle.

    Order ``i`` is ``markers[bounds[i]:bounds[i + 1]]``; a linear one ends in its cap. ``place``
    and ``census`` are zeroed scratch space, by signed marker and by family. Returns the image of
    the last pair, in the reading of B that was given, and its roles unless all are fixed.
    """
    middle = len(place) // 2
    trial, other = np.empty(TERMS, np.int32), np.empty(TERMS, np.int32)
    copies = paths = census[:0]
    a = partner = kept = best_image = markers[:0]
    role = flags[:0]
    for pair in range(len(results)):
        if pair == 0 or column == row:
            for i in range(len(a)):
                place[middle + a[i]] = place[middle - a[i]] = 0
            a = markers[bounds[row] : bounds[row + 1]]
            for i in range(len(a)):
                place[middle + a[i]], place[middle - a[i]] = i + 1, -i - 1
        b = markers[bounds[column] : bounds[column + 1]]
        exact = not (repeats[row] or repeats[column])
        equal = row == column or (not exact and _are_equal(a, b))
        matching = not (equal or exact)
        for reading in range(1 if circular else 2):
            terms, tries = results[pair], 1
            if reading:
                terms, b = other, _reversed(b)
            if matching:
                copies, paths, partner = reduce_diagram(a, b, census)
                exact = len(copies) == 0
                if not exact:
                    tries = _TRIES_WITH_FEW if len(copies) <= _FEW_COPIES else _TRIES_WITH_MANY
            for seed in range(tries):
                if matching:
                    image = _matched_image(a, b, copies, match_copies(copies, paths, seed), partner)
                else:
                    image = np.empty(len(b), np.int32)
                    for j in range(len(b)):
                        image[j] = j + 1 if equal else place[np.uint32(middle + b[j])]
                evaluate(image, len(a), trial)
                gain = terms[DCJ_INDEL] - trial[DCJ_INDEL]
                if seed == 0 or gain > 0 or (gain == 0 and trial[COVER] < terms[COVER]):
                    trial[EXACT], kept = exact, image
                    for term in range(TERMS):
                        terms[term] = trial[term]
                if terms[COVER] == 0:
                    break
            if reading == 0:
                best_image = kept
            elif keep_better_reading(results[pair], other):
                best_image = _reversed(kept)
        if not equal and (matching or flagged[row] or flagged[column]):
            b = markers[bounds[column] : bounds[column + 1]]
            both, _, partner, role = take_census(a, b, census)
            for j in range(len(b)):
                partner[len(a) + j] = abs(best_image[j]) - 1
                if best_image[j]:
                    partner[abs(best_image[j]) - 1] = len(a) + j
            bits = join_flags(flags, bounds, row, column)
            score_matching(both, len(a), bits, partner, role, circular, True, results[pair])
        else:
            role = flags[:0]
            needs_no_matching(results[pair])
        column += 1
        if column == len(repeats):
            row += 1
            column = row
    return best_image, role
