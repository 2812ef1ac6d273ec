"""Which markers of a pair need no matching."""

import numpy as np

from invindel.jit import Array, inner

# A marker's role in a pair. A fixed one is an anchor, or of a family that one order lacks.
UNKNOWN, COPY, FIXED = range(3)


@inner
def take_census(a: Array, b: Array, census: Array) -> tuple[Array, Array, Array, Array]:
    """The pair as one array (see ``ends``); and for each position the copies of its family in A
    and in B, its partner if both orders have the family once, and its role.

    ``census`` is scratch space by family, and is left clean.
    """
    size = len(a) + len(b)
    both, partner = np.empty(size, np.int32), np.empty(size, np.int32)
    counts, role = np.empty((size, 2), np.int32), np.empty(size, np.uint8)
    for at in range(size):
        side = int(at >= len(a))
        both[at] = b[at - len(a)] if side else a[at]
        census[abs(both[at]), side] += 1
        census[abs(both[at]), 2 + side] = at
    for at in range(size):
        family = abs(both[at])
        counts[at, 0], counts[at, 1] = census[family, 0], census[family, 1]
        pairs = np.int64(counts[at, 0]) * counts[at, 1]
        partner[at] = census[family, 2 + (at < len(a))] if pairs == 1 else -1
        role[at] = COPY if pairs > 1 else FIXED
    for at in range(size):
        census[abs(both[at]), 0] = census[abs(both[at]), 1] = 0
    return both, counts, partner, role
