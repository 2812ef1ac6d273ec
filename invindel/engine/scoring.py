"""From a matching to a row of terms: unknown markers, the distances and their lower bounds."""

import numpy as np

from invindel.engine.census import COPY, FIXED, UNKNOWN
from invindel.engine.ends import beside, entered, same_end
from invindel.engine.flags import GAP_AT_HEAD, GAP_AT_TAIL, GAPS
from invindel.engine.formula import evaluate
from invindel.engine.terms import (
    BOUND,
    BREAKPOINT,
    COMMON,
    COVER,
    EXACT,
    INVERSION_INDEL,
    LEFT_OUT,
    TERMS,
)
from invindel.jit import Array, inner


@inner
def keep_better_reading(best: Array, other: Array) -> bool:
    """Each model takes its own better reading; the terms follow inversion-indel."""
    gain = best[INVERSION_INDEL] - other[INVERSION_INDEL]
    better = gain > 0 or (gain == 0 and other[COVER] > best[COVER])
    for term in range(EXACT):
        if other[term] < best[term] if term <= BREAKPOINT else better:
            best[term] = other[term]
    best[COMMON] -= 1
    return bool(better)


@inner
def score(image: Array, size_a: int, circular: bool, terms: Array, spare: Array) -> None:
    """The formula's terms. Inverting the cap of a linear order gives its other reading."""
    for reading in range(1 if circular else 2):
        evaluate(image, size_a, spare if reading else terms)
        if not circular:
            image[-1] = -image[-1]
    if not circular:
        keep_better_reading(terms, spare)


@inner
def needs_no_matching(terms: Array) -> None:
    terms[LEFT_OUT] = 0
    for model in range(BREAKPOINT + 1):
        terms[BOUND + model] = terms[model]


@inner
def join_flags(flags: Array, bounds: Array, row: int, column: int) -> Array:
    size_a = bounds[row + 1] - bounds[row]
    joined = np.empty(size_a + bounds[column + 1] - bounds[column], np.uint8)
    for at in range(len(joined)):
        joined[at] = flags[bounds[row] + at if at < size_a else bounds[column] + at - size_a]
    return joined


@inner
def _faces_gap(end: int, both: Array, size_a: int, flags: Array, partner: Array) -> bool:
    """Whether sequence is missing in the site beyond an end."""
    found = flags[end >> 1] & (GAP_AT_TAIL if entered(end, both) > 0 else GAP_AT_HEAD)
    end = beside(end, size_a, len(both))
    while partner[end >> 1] < 0:
        found |= flags[end >> 1] & GAPS
        end = beside(end ^ 1, size_a, len(both))
    return bool(found)


@inner
def _mark_unknown(
    both: Array, size_a: int, flags: Array, partner: Array, role: Array, circular: bool
) -> int:
    """Mark and count the unmatched markers that lie where the other order has a gap."""
    count, size = 0, len(both)
    for end in range(2 * size):
        is_cap = not circular and (end >> 1 == size_a - 1 or end >> 1 == size - 1)
        inside = beside(end, size_a, size)
        if partner[end >> 1] < 0 or partner[inside >> 1] >= 0 or is_cap:
            continue
        if _faces_gap(same_end(end, both, partner), both, size_a, flags, partner):
            while partner[inside >> 1] < 0:
                count += role[inside >> 1] != UNKNOWN
                role[inside >> 1] = UNKNOWN
                inside = beside(inside ^ 1, size_a, size)
    return count


@inner
def _image(both: Array, size_a: int, partner: Array, role: Array, least: int) -> tuple[Array, int]:
    """The image (see ``diagram``) and the size of A, over the markers of a role or a higher one."""
    rank, image = np.empty(size_a, np.int32), np.empty(len(both) - size_a, np.int32)
    in_a = in_b = 0
    for at in range(len(both)):
        if role[at] < least:
            continue
        if at < size_a:
            in_a += 1
            rank[at] = in_a
        else:
            i = partner[at]
            image[in_b] = 0 if i < 0 else (rank[i] if both[i] == both[at] else -rank[i])
            in_b += 1
    return image[:in_b], in_a


@inner
def score_matching(
    both: Array,
    size_a: int,
    flags: Array,
    partner: Array,
    role: Array,
    circular: bool,
    scored: bool,
    terms: Array,
) -> None:
    """Fill ``terms``. If ``scored``, they already hold the distances with no marker left out."""
    gaps = copies = unknown = 0
    for at in range(len(both)):
        gaps |= flags[at] & GAPS
        copies += role[at] == COPY
    if gaps:
        unknown = _mark_unknown(both, size_a, flags, partner, role, circular)
    bound, spare = np.empty(TERMS, np.int32), np.empty(TERMS, np.int32)
    for least in range(FIXED if scored and not unknown else COPY, (FIXED if copies else COPY) + 1):
        image, size = _image(both, size_a, partner, role, least)
        score(image, size, circular, terms if least == COPY else bound, spare)
    terms[LEFT_OUT] = unknown
    for model in range(BREAKPOINT + 1):
        terms[BOUND + model] = bound[model] if copies else terms[model]
