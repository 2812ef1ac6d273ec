"""The alignment of the copies at one site: a longest common subsequence, with inversions."""

import numpy as np

from invindel.engine.ends import beside, entered
from invindel.jit import Array, inner

# Most markers matched, then fewest inversions, then fewest indels, which cost 1 each.
_MATCH, _INVERSION = 1 << 14, 1 << 13
# A site with more copies is aligned piece by piece, which bounds the table.
_WINDOW = 2048


@inner
def _read_site(end: int, both: Array, size_a: int, partner: Array, site: Array) -> int:
    """Fill the rows of ``site`` with the markers beyond an end, and with their positions.

    A run of markers that the other order lacks is one 0. Returns the length, or 0 with no copy.
    """
    count = copies = 0
    end = beside(end, size_a, len(both))
    while partner[end >> 1] < 0 and count < _WINDOW:
        marker = entered(end, both)
        if marker or not count or site[0, count - 1]:
            site[0, count], site[1, count] = marker, end >> 1
            count += 1
            copies += marker != 0
        end = beside(end ^ 1, size_a, len(both))
    return count if copies else 0


@inner
def _inverted_runs(u: Array, v: Array, runs: Array) -> None:
    """Note the length of each maximal inverted run, at the cell where it ends in both."""
    for i in range(len(u)):
        for j in range(len(v)):
            if i and j + 1 < len(v) and u[i - 1] and u[i - 1] == -v[j + 1]:
                continue
            length = 0
            while i + length < len(u) and length <= j:
                if not u[i + length] or u[i + length] != -v[j - length]:
                    break
                length += 1
            runs[i + length, j + 1] = max(runs[i + length, j + 1], length)


@inner
def _scores(u: Array, v: Array, runs: Array) -> Array:
    """The best score of each two prefixes (Gotoh's recurrence)."""
    best = np.empty((len(u) + 1, len(v) + 1), np.int32)
    deleting = np.empty(len(v) + 1, np.int32)
    for j in range(len(v) + 1):
        deleting[j] = -_MATCH if j else 0
    for i in range(len(u) + 1):
        inserting = -_MATCH
        for j in range(len(v) + 1):
            value = max(inserting, deleting[j])
            if i > 0 and j > 0 and u[i - 1] != 0 and u[i - 1] == v[j - 1]:
                value = max(value, best[i - 1, j - 1] + _MATCH)
            length = runs[i, j]
            if length > 0:
                value = max(value, best[i - length, j - length] + length * _MATCH - _INVERSION)
            best[i, j] = value
            inserting = max(inserting, value - 1)
            deleting[j] = max(deleting[j], value - 1) if i > 0 else value - 1
    return best


@inner
def align_site(
    end: int, mate: int, conserved: bool, both: Array, size_a: int, partner: Array, sites: Array
) -> bool:
    """Match the copies beyond an end with those beyond its mate, and say whether any were.

    Only in a conserved site can a copy be said to stand where it stood, and so be inverted.
    """
    i = _read_site(end, both, size_a, partner, sites[0])
    j = _read_site(mate, both, size_a, partner, sites[1])
    if not i or not j:
        return False
    u, v = sites[0, 0, :i], sites[1, 0, :j]
    runs = np.zeros((i + 1, j + 1), np.int32)
    if conserved:
        _inverted_runs(u, v, runs)
    best, found = _scores(u, v, runs), False
    while i and j:
        length, value = np.int64(runs[i, j]), best[i, j]
        if u[i - 1] and u[i - 1] == v[j - 1] and value == best[i - 1, j - 1] + _MATCH:
            length = np.int64(1)
        elif not length or value != best[i - length, j - length] + length * _MATCH - _INVERSION:
            skip = 1
            while skip <= i and best[i - skip, j] != value + 1:
                skip += 1
            if skip <= i:
                i -= skip
            else:
                j -= 1
                while best[i, j] != value + 1:
                    j -= 1
            continue
        for step in range(length):
            x, y = sites[0, 1, i - length + step], sites[1, 1, j - 1 - step]
            partner[x], partner[y] = y, x
        i, j, found = i - int(length), j - int(length), True
    return found
