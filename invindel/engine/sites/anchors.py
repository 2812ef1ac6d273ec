"""The anchors of a pair: markers whose partner is not in doubt."""

import numpy as np

from invindel.engine.census import COPY
from invindel.engine.ends import across, is_conserved
from invindel.engine.flags import MOBILE
from invindel.jit import Array, inner

# Insertion sequences have up to three genes, so a shorter run of copies may be shared by chance.
SHORTEST_RUN = 4
# Where over half of this many markers or more lie in no run, the order itself has been shuffled.
_SHUFFLED = 100


@inner
def _in_sound_run(linked: Array, mobile: Array) -> Array:
    """For markers on a circle, each perhaps linked to the next: whether its run is long, or has a
    marker that is not mobile."""
    count = len(linked)
    sound = np.empty(count, np.bool_)
    first = 0
    for index in range(count):
        if not linked[index]:
            first = index + 1
    # Negative indices stand for the markers before the origin.
    start, resident = first - count, False
    for index in range(first - count, first):
        resident |= not mobile[index]
        if not linked[index] or index == first - 1:
            for member in range(start, index + 1):
                sound[member] = resident or index + 1 - start >= SHORTEST_RUN
            start, resident = index + 1, False
    return sound


@inner
def choose_anchors(
    both: Array, size_a: int, flags: Array, partner: Array, role: Array, circular: bool
) -> Array:
    """Make copies of the mobile markers that no collinear run holds in place.

    Returns the positions that are certain: not mobile, or one of many mobile markers in a row.
    """
    single, mobile = np.empty(size_a, np.int32), np.empty(size_a, np.bool_)
    linked, count = np.empty(size_a, np.bool_), 0
    cap = size_a - 1
    for at in range(size_a):
        if partner[at] >= 0:
            single[count], mobile[count] = at, (flags[at] | flags[partner[at]]) & MOBILE != 0
            at_cap = not circular and (at == cap or across(2 * at + 1, size_a, partner) >> 1 == cap)
            linked[count] = not at_cap and is_conserved(2 * at + 1, both, size_a, partner)
            count += 1
    linked, mobile = linked[:count], mobile[:count]
    anchor = _in_sound_run(linked, mobile)
    held = 0
    for index in range(count):
        held += anchor[index]
        linked[index] &= mobile[index] and mobile[index + 1 if index + 1 < count else 0]
    sure = _in_sound_run(linked, mobile)
    certain = np.zeros(len(both), np.bool_)
    shuffled = count >= _SHUFFLED and 2 * held < count
    for index in range(count):
        i, j = single[index], partner[single[index]]
        certain[i] = certain[j] = sure[index] or shuffled
        if not anchor[index] and not shuffled:
            partner[i] = partner[j] = -1
            role[i] = role[j] = COPY
    return certain
