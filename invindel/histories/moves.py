"""Changes to one ancestor's order. A row holds the number of its blocks, and then the blocks."""

import numpy as np

from invindel.jit import Array, inner, kernel


@inner
def draw(state: Array, below: int) -> int:
    """A random number from 0 up to ``below``, by Knuth's 64-bit congruential generator."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(((state[0] >> np.uint64(32)) * np.uint64(below)) >> np.uint64(32))  # type: ignore[return-value]


@inner
def copy_row(source: Array, target: Array) -> None:
    for at in range(source[0] + 1):
        target[at] = source[at]


@inner
def _entry(block: int) -> int:
    """The end by which a signed block is entered. It is left by the other."""
    return 2 * abs(block) + (block < 0)


@kernel
def refit(rows: Array, donors: Array, wanted: Array, links: Array, target: Array) -> None:
    """Fill ``target`` with the wanted blocks of the first donor's row, in its order. The wanted
    blocks of later donors each follow the block that they follow there."""
    for end in range(2 * len(wanted)):
        links[end] = 0
    first = 0
    for donor in donors:
        row, last = rows[donor], 0
        for at in range(1, row[0] + 1):
            if links[_entry(row[at])]:
                last = _entry(row[at]) ^ 1
        if first and not last:
            last = links[first]
        for at in range(1, row[0] + 1):
            end = _entry(row[at])
            if wanted[end >> 1]:
                if not first:
                    first, links[end], links[end ^ 1] = end, end ^ 1, end
                elif not links[end]:
                    beyond = links[last]
                    links[last], links[end] = end, last
                    links[end ^ 1], links[beyond] = beyond, end ^ 1
                last = end ^ 1
    size, end = 0, first
    while end and (end != first or size == 0):
        size += 1
        target[size] = -(end >> 1) if end & 1 else end >> 1
        end = links[end ^ 1]
    target[0] = size


@inner
def diagram(row: Array, other: Array, flip: bool, work: Array) -> tuple[int, int]:
    """Fill rows of ``work`` with the places of the common blocks, the vertex that the other order
    joins to each, and the vertices at breakpoints. Returns how many blocks and vertices.

    Vertices and paths are those of ``engine.events.moves``. ``flip`` inverts the other order's cap.
    """
    after, places, joined, broken = work[0], work[1], work[2], work[3]
    for at in range(1, row[0] + 1):
        after[_entry(row[at])] = -1
    for at in range(1, other[0] + 1):
        after[_entry(other[at])] = after[_entry(other[at]) ^ 1] = -2
    common = count = 0
    for at in range(1, row[0] + 1):
        if after[_entry(row[at])] == -2:
            after[_entry(row[at])], after[_entry(row[at]) ^ 1] = 2 * common + 1, 2 * common + 2
            places[common] = at
            common += 1
    if common < 2:
        return common, 0
    places[common] = places[0] + row[0]
    opening = previous = -1
    for at in range(1, other[0] + 1):
        end = _entry(other[at]) ^ (flip and at == 1)
        if after[end] > 0:
            entered = after[end] - 2 if after[end] > 1 else 2 * common - 1
            if previous < 0:
                opening = entered
            else:
                joined[previous], joined[entered] = entered, previous
            previous = after[end ^ 1] - 2 if after[end ^ 1] > 1 else 2 * common - 1
    joined[previous], joined[opening] = opening, previous
    for vertex in range(2 * common):
        broken[count] = vertex
        count += joined[vertex] != vertex ^ 1
    return common, count


@inner
def _draw_path(common: int, count: int, state: Array, work: Array) -> bool:
    """Fill ``mate`` with the new adjacencies. Most paths follow a cycle, and so make some of the
    other order's. The rest are inversions between any two breakpoints."""
    joined, broken, mate = work[2], work[3], work[4]
    for vertex in range(2 * common):
        mate[vertex] = vertex ^ 1
    first = broken[draw(state, count)]
    vertex, kind = joined[first ^ 1], draw(state, 16)
    cuts = 2 if kind < 12 else 3 if kind < 15 else 2 + draw(state, 12)
    if kind < 4 or (cuts == 2 and (first ^ vertex) & 1 == 0 and kind < 9):
        vertex = broken[draw(state, count)] & ~1 | (first & 1) ^ 1
    elif (first ^ vertex) & 1 == 0:
        cuts = max(cuts, 3)
    if vertex >> 1 == first >> 1:
        return False
    last = first
    for _ in range(cuts - 1):
        mate[last ^ 1], mate[vertex] = vertex, last ^ 1
        last, vertex = vertex, joined[vertex ^ 1]
        if vertex == first:
            break
    mate[last ^ 1], mate[first] = first, last ^ 1
    return True


@inner
def _write_circle(row: Array, common: int, state: Array, work: Array, target: Array) -> None:
    """The circle that ``mate`` makes through the first common block. Unique blocks on an edge go
    with its left vertex up to a random place, and the rest with its right."""
    places, mate = work[1], work[4]
    size, salt, written, vertex = row[0], draw(state, 1 << 30), 0, 2 * common - 1
    while True:
        index = ((vertex + 1) >> 1) % common
        before = index - 1 if index else common - 1
        low = places[index] - (salt >> before % 16) % (places[before + 1] - places[before])
        room = places[index + 1] - places[index]
        high = places[index] + room - (salt >> index % 16) % room
        if vertex & 1:
            for at in range(low, high):
                written += 1
                target[written] = row[at + size * ((at < 1) - (at > size))]
            vertex = mate[2 * index]
        else:
            for at in range(high - 1, low - 1, -1):
                written += 1
                target[written] = -row[at + size * ((at < 1) - (at > size))]
            vertex = mate[2 * before + 1]
        if vertex == 2 * common - 1:
            break
    target[0] = written


@inner
def rearrange(
    row: Array, other: Array, linear: bool, state: Array, work: Array, target: Array
) -> bool:
    """Cut ``row`` at some of its breakpoints against ``other``, and join it anew in ``target``.

    Returns whether one circle results.
    """
    common, count = diagram(row, other, linear and draw(state, 2) == 0, work)
    if count == 0 or not _draw_path(common, count, state, work):
        return False
    # A cap is common and first, but a unique block may come before it in the new circle.
    circle = work[0]
    _write_circle(row, common, state, work, circle)
    size, shift = circle[0], 0
    while linear and circle[shift + 1] != row[1]:
        shift += 1
    target[0] = size
    for at in range(size):
        target[at + 1] = circle[(at + shift) % size + 1 if shift else at + 1]
    return bool(size == row[0])
