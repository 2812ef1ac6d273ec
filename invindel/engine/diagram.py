"""The relational diagram of two circular orders, and its cycles.

A pair is given as the *image* of B in A: for each marker of B, its signed position in A counted
from 1, or 0 if it is unique to B. Edge ``e`` of A joins common markers ``e`` and ``e + 1``. Its
left vertex is ``2e`` and its right vertex ``2e + 1``.
"""

import numpy as np

from invindel.jit import Array, inner

TAG_A = 1
TAG_B = 2
TAGS = TAG_A | TAG_B
ORIENTED = 4
MANY_RUNS = 8
TRIVIAL = 16


@inner
def build_diagram(image: Array, rank: Array, following: Array, labels: Array) -> None:
    """For each vertex ``v`` at which a walk enters an edge of A: the next such vertex, and in the
    zeroed ``labels[v + 2]`` the tags of the A-edge and B-edge on the way there.

    ``following`` holds the complement ``~w`` of a vertex, which no cycle's number can be taken
    for. ``rank`` is scratch space, one longer than A.
    """
    # Unsigned indices spare numba's test for negative ones in these hot loops.
    common, size_a = len(following) // 2, len(rank) - 1
    if common == 0:
        return
    ranked = common < size_a
    if ranked:
        for position in range(size_a + 1):
            rank[position] = 0
        for j in range(len(image)):
            rank[np.uint32(abs(image[j]))] = 1
        passed = 0
        for position in range(1, size_a + 1):
            present = rank[np.uint32(position)]
            rank[np.uint32(position)] = passed
            labels[np.uint32(2 * passed)] = labels[np.uint32(2 * passed + 1)] = labels[
                np.uint32(2 * passed)
            ] | (TAG_A - present)
            passed += present
        # Unique markers before the first common one lie on the last edge.
        labels[-1] = labels[-2] = labels[-1] | labels[0]
    labels = labels[2:]

    last = len(image) - 1
    while image[last] == 0:
        last -= 1
    pending = last < len(image) - 1
    size = abs(image[last])
    previous = 2 * (rank[size] if ranked else size - 1) - (image[last] < 0)
    if previous < 0:
        previous = 2 * common - 1
    for j in range(last + 1):
        marker = image[np.uint32(j)]
        if marker == 0:
            pending = True
            continue
        right = 2 * (rank[np.uint32(abs(marker))] if ranked else abs(marker) - 1)
        left = right - 1 if right else 2 * common - 1
        # Strands are unpredictable, so they select by mask and not by branch.
        swap = (left ^ right) & (marker >> 31)
        entered = left ^ swap
        following[np.uint32(previous ^ 1)] = ~entered
        following[np.uint32(entered ^ 1)] = ~previous
        if pending:
            labels[previous ^ 1] |= TAG_B
            labels[entered ^ 1] |= TAG_B
            pending = False
        previous = right ^ swap


@inner
def walk_cycles(following: Array, labels: Array, last_edge: Array, flags: Array) -> tuple[int, int]:
    """Number the cycles by their first edge.

    Notes each cycle's last edge and flags, and each edge's cycle in the place of its left vertex:
    a second table would push the first out of the processor's cache. ``labels`` may be empty.
    Returns the number of cycles and their summed indel potential.
    """
    cycles = potential = 0
    for first in range(len(following) // 2):
        if following[np.uint32(2 * first)] >= 0:
            continue
        vertex = start = np.uint32(2 * first)
        rightmost = first
        turned = tags = opening = latest = run_pairs = 0
        while True:
            after = np.uint32(~following[vertex])
            following[np.uint32(vertex >> 1 << 1)] = cycles
            rightmost = max(rightmost, int(vertex >> 1))
            turned |= int(vertex & 1)
            label = int(labels[vertex]) if len(labels) else 0
            if label:
                if not tags:
                    opening = label
                tags |= label
                if label == TAGS or (label == TAG_B and latest == TAG_A):
                    run_pairs += 1
                latest = label
            vertex = after
            if vertex == start:
                break
        if latest == TAG_A and opening == TAG_B:
            run_pairs += 1
        # Proposition 1, with 2 * run_pairs runs in a cycle that has both tags.
        potential += run_pairs + (tags != 0)
        flags[cycles] = (
            tags | ORIENTED * turned | MANY_RUNS * (run_pairs > 1) | TRIVIAL * (rightmost == first)
        )
        last_edge[cycles] = rightmost
        cycles += 1
    return cycles, potential
