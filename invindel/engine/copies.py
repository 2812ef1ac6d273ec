"""The relational diagram reduced to the markers whose partner is still open.

A *copy* is an occurrence of a family that both orders hold and at least one repeats. Copy ``c``
has the tail vertex ``2c`` and the head vertex ``2c + 1``. Whatever the matching, each vertex is
joined to one other by a fixed path, so a matching can be scored without the rest of the genomes.
"""

import numpy as np

from invindel.engine.diagram import TAG_A, TAG_B
from invindel.jit import Array, inner

# Columns of the table of copies. A family's copies are adjacent: those of A, then those of B.
POSITION, FIRST, MIDDLE, STOP = range(4)
# Columns of the table of paths: the far vertex, the first and last tag, and the changes of tag.
FAR, OPENING, CLOSING, CHANGES = range(4)

_UNIQUE = -1
_OPEN = -2


@inner
def _list_copies(both: Array, size_a: int, census: Array) -> tuple[Array, Array, Array]:
    """The table of copies; and for each position its copy, and its partner if that is fixed."""
    size = len(both)
    for position in range(size):
        side = int(position >= size_a)
        census[abs(both[position]), side] += 1
        census[abs(both[position]), 2 + side] = position
    partner = np.empty(size, np.int32)
    total = 0
    for position in range(size):
        family = abs(both[position])
        pairs = np.int64(census[family, 0]) * census[family, 1]
        if pairs == 1:
            partner[position] = census[family, 2 + (position < size_a)]
        else:
            partner[position] = _OPEN if pairs else _UNIQUE
            total += pairs > 0

    copies = np.empty((total, 4), np.int32)
    copy_at = np.empty(size, np.int32)
    used = 0
    for position in range(size):
        if partner[position] == _OPEN:
            family = abs(both[position])
            if census[family, 0]:
                middle = used + census[family, 0]
                stop = middle + census[family, 1]
                for copy in range(used, stop):
                    copies[copy, FIRST] = used
                    copies[copy, MIDDLE] = middle
                    copies[copy, STOP] = stop
                census[family, 0], census[family, 2] = 0, used
                used = stop
            copy_at[position] = census[family, 2]
            copies[census[family, 2], POSITION] = position
            census[family, 2] += 1
    for position in range(size):
        census[abs(both[position]), 0] = census[abs(both[position]), 1] = 0
    return copies, copy_at, partner


@inner
def reduce_diagram(a: Array, b: Array, census: Array) -> tuple[Array, Array, Array]:
    """The copies, the paths between their vertices, and the fixed partner of each position.

    Positions run through A, then B. ``census`` is scratch space, and is left clean.
    """
    size_a = len(a)
    both = np.empty(size_a + len(b), np.int32)
    for at in range(len(both)):
        both[at] = a[at] if at < size_a else b[at - size_a]
    copies, copy_at, partner = _list_copies(both, size_a, census)
    paths = np.empty((2 * len(copies), 4), np.int32)
    for vertex in range(len(paths)):
        position, head = np.int64(copies[vertex >> 1, POSITION]), vertex & 1
        opening = closing = changes = 0
        while True:
            low, high = (0, size_a) if position < size_a else (size_a, len(both))
            rightwards = head ^ (both[position] < 0)
            position += 2 * rightwards - 1
            if position == high:
                position = np.int64(low)
            elif position < low:
                position = np.int64(high - 1)
            head = 1 ^ rightwards ^ (both[position] < 0)
            if partner[position] == _OPEN:
                break
            if partner[position] == _UNIQUE:
                tag = TAG_A if position < size_a else TAG_B
                changes += closing != 0 and closing != tag
                opening, closing = opening or tag, tag
                head ^= 1
            else:
                position = np.int64(partner[position])
        paths[vertex, FAR] = 2 * copy_at[position] + head
        paths[vertex, OPENING] = opening
        paths[vertex, CLOSING] = closing
        paths[vertex, CHANGES] = changes
    return copies, paths, partner


@inner
def trace_cycle(
    start: int, copies: Array, paths: Array, mate: Array, seen: Array, stamp: int
) -> tuple[int, int]:
    """Stamp the cycle through a vertex. Returns its indel potential and its number of paths."""
    vertex = start
    opening = closing = changes = length = 0
    while True:
        far = np.int64(paths[vertex, FAR])
        seen[vertex] = seen[far] = stamp
        length += 1
        if paths[vertex, OPENING]:
            changes += paths[vertex, CHANGES] + (closing != 0 and closing != paths[vertex, OPENING])
            opening, closing = opening or paths[vertex, OPENING], paths[vertex, CLOSING]
        copy = far >> 1
        if mate[copy] >= 0:
            vertex = 2 * mate[copy] + (far & 1)
        else:
            tag = TAG_A if copy < copies[copy, MIDDLE] else TAG_B
            changes += closing != 0 and closing != tag
            opening, closing = opening or tag, tag
            vertex = int(far ^ 1)
        if vertex == start:
            return (changes + 1) // 2 + (opening != 0), length
