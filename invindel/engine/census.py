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
        side = np.uint32(at >= len(a))
        both[at] = b[at - len(a)] if side else a[at]
        family = np.uint32(abs(both[at]))
        census[family, side] += 1
        census[family, np.uint32(2 + side)] = at
    for at in range(size):
        family = np.uint32(abs(both[at]))
        counts[at, 0], counts[at, 1] = in_a, in_b = census[family, 0], census[family, 1]
        pairs, other = int(in_a) * int(in_b), census[family, 3 if at < len(a) else 2]
        partner[at] = other if pairs == 1 else -1
        role[at] = COPY if pairs > 1 else FIXED
    for at in range(size):
        family = np.uint32(abs(both[at]))
        census[family, 0] = census[family, 1] = 0
    return both, counts, partner, role
