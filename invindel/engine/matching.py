"""Match repeated markers copy to copy, so that the DCJ-indel distance is low.

The matching is maximal: in each family, every copy of the order with fewer copies has a mate.
Finding the best one is NP-hard. This is a greedy start and a local search whose work is linear in
the number of copies. Its random choices come from a fixed seed.
"""

import numpy as np

from invindel.engine.copies import FAR, FIRST, MIDDLE, STOP, trace_cycle
from invindel.jit import Array, inner

# One step of DCJ-indel distance outweighs any change in the tie-break, the number of cycles.
_STEP = 1 << 16
_SWEEPS = 48
# Steps along cycles that the search may take.
_STEPS, _STEPS_PER_COPY = 40_000, 100
_RIVALS = 16
_LONGEST_MOVE = 64


@inner
def _can_match(u: int, v: int, copies: Array) -> bool:
    """Whether two vertices are the same end of one family in different orders."""
    middle = copies[u >> 1, MIDDLE]
    return bool(
        middle == copies[v >> 1, MIDDLE]
        and (u ^ v) & 1 == 0
        and (u >> 1 < middle) != (v >> 1 < middle)
    )


@inner
def _greedy(copies: Array, paths: Array) -> Array:
    """Make every match that closes a cycle; when there is none, start a new conserved run."""
    total = len(copies)
    mate = np.empty(total, np.int64)
    far = np.empty(2 * total, np.int64)
    queue = np.empty(3 * total, np.int64)
    free = np.empty(total, np.int64)
    for vertex in range(2 * total):
        far[vertex], queue[vertex] = paths[vertex, FAR], vertex
        mate[vertex >> 1], free[vertex >> 1] = -1, copies[vertex >> 1, MIDDLE]
    taken, queued, scanned = 0, 2 * total, 0
    while scanned < total:
        x = y = -1
        if taken < queued:
            vertex = queue[taken]
            taken += 1
            if mate[vertex >> 1] < 0 and _can_match(vertex, far[vertex], copies):
                x, y = vertex >> 1, far[vertex] >> 1
        else:
            x = scanned
            scanned += 1
            if mate[x] < 0 and x < copies[x, MIDDLE]:
                first, stop = copies[x, FIRST], copies[x, STOP]
                while free[first] < stop and mate[free[first]] >= 0:
                    free[first] += 1
                best = -1
                for rival in range(free[first], min(stop, free[first] + _RIVALS)):
                    fit = 0
                    for end in range(2):
                        fit += _can_match(far[2 * x + end], far[2 * rival + end], copies)
                    if mate[rival] < 0 and fit > best:
                        best, y = fit, rival
        if y >= 0:
            mate[x], mate[y] = y, x
            for end in range(2):
                u, v = far[2 * x + end], far[2 * y + end]
                if u != 2 * y + end:
                    far[u], far[v] = v, u
                    queue[queued] = u
                    queued += 1
    return mate


@inner
def _rematch(x: int, y: int, mate: Array) -> None:
    """Match ``x`` with ``y``, and their former mates with each other."""
    old_x, old_y = mate[x], mate[y]
    if old_x >= 0:
        mate[old_x] = old_y
    if old_y >= 0:
        mate[old_y] = old_x
    mate[x], mate[y] = y, x


@inner
def _gain(x: int, y: int, copies: Array, paths: Array, mate: Array, seen: Array) -> int:
    """Rematch two copies and return the change in score. The last two entries of ``seen`` count
    the stamps given out and the steps walked."""
    touched = (x, y, mate[x], mate[y])
    gain = 0
    for sign in range(-1, 2, 2):
        if sign > 0:
            _rematch(x, y, mate)
        seen[-2] += 1
        for index in range(8):
            vertex = 2 * touched[index >> 1] + (index & 1)
            if vertex >= 0 and seen[vertex] != seen[-2]:
                potential, length = trace_cycle(vertex, copies, paths, mate, seen, seen[-2])
                gain += sign * ((1 - potential) * _STEP + 1)
                seen[-1] += length
    return gain


@inner
def _is_settled(x: int, paths: Array, mate: Array) -> bool:
    """Whether both neighbours of a copy agree with those of its mate."""
    y = mate[x]
    for end in range(2):
        if y < 0:
            return False
        u, v = paths[2 * x + end, FAR], paths[2 * y + end, FAR]
        if u != 2 * y + end and 2 * mate[u >> 1] + (u & 1) != v:
            return False
    return True


@inner
def match_copies(copies: Array, paths: Array, seed: int) -> Array:
    """The mate of each copy, or -1."""
    total = len(copies)
    mate = _greedy(copies, paths)
    best = np.empty(total, np.int64)
    seen = np.zeros(2 * total + 2, np.int64)
    undo = np.empty(2 * _LONGEST_MOVE, np.int64)
    score, best_score = 0, -1
    random, budget = seed + 1, _STEPS + _STEPS_PER_COPY * total
    for sweep in range(_SWEEPS + 1):
        if score > best_score or (score == best_score and seed > 0):
            best_score = score
            for copy in range(total):
                best[copy] = mate[copy]
        if sweep == _SWEEPS or seen[-1] > budget:
            break
        for copy in range(total):
            if _is_settled(copy, paths, mate) or seen[-1] > budget:
                continue
            random = random * 48271 % 2147483647
            first, middle, stop = copies[copy, FIRST], copies[copy, MIDDLE], copies[copy, STOP]
            low, high = (middle, stop) if copy < middle else (first, middle)
            x, y, end = copy, low + (random >> 8) % (high - low), random & 1
            # Duplicated blocks only improve together, so the move runs on along the block.
            moves = gain = kept = 0
            kept_gain = -2 * _STEP
            while moves < _LONGEST_MOVE and mate[x] != y:
                undo[2 * moves] = x if mate[x] >= 0 else mate[y]
                undo[2 * moves + 1] = mate[x] if mate[x] >= 0 else y
                gain += _gain(x, y, copies, paths, mate, seen)
                moves += 1
                if gain >= kept_gain:
                    kept, kept_gain = moves, gain
                u, v = np.int64(paths[2 * x + end, FAR]), np.int64(paths[2 * y + end, FAR])
                if not _can_match(u, v, copies):  # type: ignore[arg-type]
                    break
                x, y, end = int(u >> 1), int(v >> 1), int(1 - (u & 1))
            # A rare step uphill, early on, leaves local optima.
            uphill = sweep < _SWEEPS * 3 // 4 and (random >> 1) % (8 + 2 * total) == 0
            if kept_gain < (-_STEP * 3 // 2 if uphill else -_STEP // 2 * (sweep < _SWEEPS - 4)):
                kept = 0
            if kept:
                score += kept_gain
            for move in range(moves - 1, kept - 1, -1):
                _rematch(undo[2 * move], undo[2 * move + 1], mate)
    return best
