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
def _copy(source: Array, target: Array) -> None:
    # Slice assignment would add seconds of compile time for its error message.
    for index in range(len(source)):
        target[index] = source[index]


@inner
def _solve_repeats(a: Array, b: Array, census: Array, image: Array, terms: Array) -> None:
    both = np.empty(len(a) + len(b), np.int32)
    _copy(a, both)
    _copy(b, both[len(a) :])
    copies, paths, partner = reduce_diagram(both, len(a), census)
    trial_image = np.empty(len(b), np.int32)
    trial = np.zeros(TERMS, np.int32)
    for seed in range(_TRIES_WITH_FEW if len(copies) <= _FEW_COPIES else _TRIES_WITH_MANY):
        mate = match_copies(copies, paths, seed)
        for copy in range(len(copies)):
            place = copies[mate[copy], POSITION] if mate[copy] >= 0 else -1
            partner[copies[copy, POSITION]] = place
        for j in range(len(b)):
            i = partner[len(a) + j]
            trial_image[j] = 0 if i < 0 else (i + 1 if a[i] == b[j] else -i - 1)
        evaluate(trial_image, len(a), trial)
        if seed == 0 or (trial[DCJ_INDEL], trial[COVER]) < (terms[DCJ_INDEL], terms[COVER]):
            _copy(trial, terms)
            _copy(trial_image, image)
        if terms[COVER] == 0 or len(copies) == 0:
            break
    terms[EXACT] = len(copies) == 0


@kernel
def solve_pairs(
    markers: Array,
    bounds: Array,
    repeats: Array,
    families: int,
    circular: bool,
    row: int,
    column: int,
    results: Array,
) -> Array:
    """Fill ``results`` with the pairs from (row, column) on, along the upper triangle.

    Order ``i`` is ``markers[bounds[i]:bounds[i + 1]]``; a linear one ends in its cap. Returns the
    image of the last pair, in the reading of B that was given.
    """
    place = np.zeros(2 * families + 1, np.int32)
    census = np.zeros((families + 1, 4), np.int32)
    other = np.zeros(TERMS, np.int32)
    best_image = a = markers[:0]
    for pair in range(len(results)):
        if pair == 0 or column == row:
            for i in range(len(a)):
                place[families + a[i]] = place[families - a[i]] = 0
            a = markers[bounds[row] : bounds[row + 1]]
            for i in range(len(a)):
                place[families + a[i]], place[families - a[i]] = i + 1, -i - 1
        given = b = markers[bounds[column] : bounds[column + 1]]
        best = results[pair]
        for reading in range(1 if circular else 2):
            terms = other if reading else best
            image = np.empty(len(b), np.int32)
            if reading:
                b = np.empty(len(given), np.int32)
                for j in range(len(b) - 1):
                    b[j] = -given[len(b) - 2 - j]
                b[-1] = given[-1]
            if row != column and (repeats[row] or repeats[column]):
                _solve_repeats(a, b, census, image, terms)
            else:
                for j in range(len(b)):
                    image[j] = j + 1 if row == column else place[np.uint32(families + b[j])]
                evaluate(image, len(a), terms)
                terms[EXACT] = not repeats[row]
            if reading == 0:
                best_image = image
                continue
            # Each model takes its own better reading; the terms follow inversion-indel.
            better = other[INVERSION_INDEL] < best[INVERSION_INDEL] or (
                other[INVERSION_INDEL] == best[INVERSION_INDEL] and other[COVER] > best[COVER]
            )
            for term in range(TERMS):
                if term <= BREAKPOINT:
                    best[term] = min(best[term], other[term])
                elif better:
                    best[term] = other[term]
            if better:
                for j in range(len(b) - 1):
                    best_image[j] = -image[len(b) - 2 - j]
            best[COMMON] -= 1
        column += 1
        if column == len(repeats):
            row += 1
            column = row
    return best_image
