"""The compiled loop over pairs of orders: matching, caps for linear orders, and the formula."""

import numpy as np

from invindel.engine.copies import POSITION, reduce_diagram
from invindel.engine.formula import evaluate
from invindel.engine.matching import match_copies
from invindel.engine.terms import (
    BREAKPOINT,
    COMMON,
    COVER,
    DCJ_INDEL,
    EXACT,
    INVERSION_INDEL,
    TERMS,
)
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
def _keep_better_reading(best: Array, other: Array) -> bool:
    """Each model takes its own better reading; the terms follow inversion-indel."""
    gain = best[INVERSION_INDEL] - other[INVERSION_INDEL]
    better = gain > 0 or (gain == 0 and other[COVER] > best[COVER])
    for term in range(TERMS):
        if other[term] < best[term] if term <= BREAKPOINT else better:
            best[term] = other[term]
    best[COMMON] -= 1
    return bool(better)


@kernel
def solve_pairs(
    markers: Array,
    bounds: Array,
    repeats: Array,
    circular: bool,
    row: int,
    column: int,
    place: Array,
    census: Array,
    results: Array,
) -> Array:
    """Fill ``results`` with the pairs from (row, column) on, along the upper triangle.

    Order ``i`` is ``markers[bounds[i]:bounds[i + 1]]``; a linear one ends in its cap. ``place``
    and ``census`` are zeroed scratch space, by signed marker and by family. Returns the image of
    the last pair, in the reading of B that was given.

    numba optimises a function again at each level that calls it, so the large ones are all
    called from here, and once.
    """
    middle = len(place) // 2
    trial, other = np.empty(TERMS, np.int32), np.empty(TERMS, np.int32)
    copies = paths = census[:0]
    a = partner = kept = best_image = markers[:0]
    for pair in range(len(results)):
        if pair == 0 or column == row:
            for i in range(len(a)):
                place[middle + a[i]] = place[middle - a[i]] = 0
            a = markers[bounds[row] : bounds[row + 1]]
            for i in range(len(a)):
                place[middle + a[i]], place[middle - a[i]] = i + 1, -i - 1
        b = markers[bounds[column] : bounds[column + 1]]
        exact = not (repeats[row] or repeats[column])
        matching = row != column and not exact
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
                        image[j] = j + 1 if row == column else place[np.uint32(middle + b[j])]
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
            elif _keep_better_reading(results[pair], other):
                best_image = _reversed(kept)
        column += 1
        if column == len(repeats):
            row += 1
            column = row
    return best_image
