"""What lies in the sites of a pair (see ``ends``), in each subset.

``present`` holds, for each position, the mask of the subsets that have its marker.
"""

import numpy as np

from invindel.engine.ends import beside, entered, same_end
from invindel.engine.flags import GAP_AT_HEAD, GAP_AT_TAIL
from invindel.jit import Array, inner

_ALL = -1


@inner
def spread(size_a: int, partner: Array, present: Array, sources: Array, reached: Array) -> None:
    """For each end, the subsets in which a source lies in the site beyond it.

    ``sources`` holds a mask for each end, which travels away from it up to the next common marker.
    """
    for way in range(4):
        low, high = (size_a, len(partner)) if way & 2 else (0, size_a)
        side = way & 1
        carried, at, step = 0, high - 1 if side else low, 1 - 2 * side
        for visited in range(2 * (high - low)):
            end = np.uint32(2 * at + side)
            # A second lap brings only what crosses the origin.
            if visited >= high - low and reached[end] == carried:
                break
            reached[end] = carried
            stopped = present[np.uint32(at)] if partner[np.uint32(at)] >= 0 else 0
            carried = carried & ~stopped | sources[np.uint32(end ^ 1)]
            at += step
            if at == high or at < low:
                at -= step * (high - low)


@inner
def find_unknown(
    both: Array,
    size_a: int,
    flags: Array,
    partner: Array,
    present: Array,
    circular: bool,
    sources: Array,
    reached: Array,
) -> None:
    """As ``mark_unknown``: a unique marker is unknown in the subsets that reach either end."""
    size = len(both)
    for end in range(2 * size):
        sources[end] = 0
    for end in range(2 * size):
        if flags[end >> 1] & (GAP_AT_TAIL if entered(end, both) > 0 else GAP_AT_HEAD):
            sources[end] = sources[beside(end, size_a, size)] = _ALL
    spread(size_a, partner, present, sources, reached)
    for end in range(2 * size):
        at = end >> 1
        is_cap = not circular and (at == size_a - 1 or at == size - 1)
        common = partner[at] >= 0 and not is_cap
        sources[end] = present[at] & reached[same_end(end, both, partner)] if common else 0
    spread(size_a, partner, present, sources, reached)
