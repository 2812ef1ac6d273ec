"""Distances between genomes of several chromosomes, linear and circular mixed.

DCJ-indel follows Bohnenkämper, "Recombinations, chains and caps: resolving problems with the
DCJ-indel model" (2024). The diagram is cut at every unique marker, and the distance follows from
the number of cycles and from where the paths end. The inversion models have no such form.
"""

from collections import Counter

import numpy as np

from invindel.engine import terms as term
from invindel.jit import Array

UNDEFINED = -1

# What lies beside an extremity, if not another common marker.
_TELOMERE, _UNIQUE = -1, -2


def _neighbours(chromosomes: list[tuple[Array, bool]], common: int) -> Array:
    """What lies beside each extremity of the common markers.

    Common markers are numbered from 1, with tail ``2m - 2`` and head ``2m - 1``; unique ones are 0.
    """
    beside = np.empty(2 * common, np.int64)
    for markers, circular in chromosomes:
        present = markers != 0
        if not present.any():
            continue
        left = np.where(present, 2 * np.abs(markers) - 2 + (markers < 0), _UNIQUE)
        right = np.where(present, left ^ 1, _UNIQUE)
        before, after = np.roll(right, 1), np.roll(left, -1)
        if not circular:
            before[0] = after[-1] = _TELOMERE
        beside[left[present]], beside[right[present]] = before[present], after[present]
    return beside


def _end_runs(chromosomes: list[tuple[Array, bool]]) -> int:
    """Paths of no length, from a telomere straight to a unique marker."""
    return sum(
        int(markers[0] == 0) + int(markers[-1] == 0)
        for markers, circular in chromosomes
        if not circular and len(markers)
    )


def _components(in_a: Array, in_b: Array) -> tuple[int, Counter[str]]:
    """The cycles, and the paths by their ends: A or B a telomere, a or b a unique marker."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    size = len(in_a)
    if not size:
        return 0, Counter()
    both = np.stack([in_a, in_b], 1)
    targets = np.where(both < 0, np.arange(size)[:, None], both).ravel()
    graph = csr_array((np.ones(2 * size), targets, np.arange(0, 2 * size + 1, 2)), (size, size))
    count, component = connected_components(graph, directed=False)
    ends: dict[int, str] = {}
    for letter, found in zip(
        "ABab",
        (in_a == _TELOMERE, in_b == _TELOMERE, in_a == _UNIQUE, in_b == _UNIQUE),
        strict=True,
    ):
        for path in component[found].tolist():
            ends[path] = ends.get(path, "") + letter
    return count - len(ends), Counter(ends.values())


def _dcj_indel(a: list[tuple[Array, bool]], b: list[tuple[Array, bool]], common: int) -> int:
    cycles, paths = _components(_neighbours(a, common), _neighbours(b, common))
    singletons = sum(circular and len(m) > 0 and not m.any() for m, circular in (*a, *b))
    halves = (
        paths["ab"]
        + max(paths["Aa"] + _end_runs(a), paths["Ba"])
        + max(paths["Ab"], paths["Bb"] + _end_runs(b))
        - paths["AB"]
    )
    return common - cycles + (halves + 1) // 2 + singletons


def _broken(first: Array, second: Array) -> int:
    """Adjacencies and telomeres of one genome that the other lacks."""
    lost = first[first != second]
    return int((lost >= 0).sum() // 2 + (lost < 0).sum())


def chromosome_terms(
    a: list[tuple[Array, bool]], b: list[tuple[Array, bool]], common: int
) -> Array:
    """The terms of two genomes whose markers are numbered as for ``_neighbours``."""
    reduced = [[(m[m != 0], circular) for m, circular in genome] for genome in (a, b)]
    beside_a, beside_b = (_neighbours(genome, common) for genome in reduced)
    row = np.full(term.TERMS, UNDEFINED, np.int32)
    row[term.DCJ_INDEL] = _dcj_indel(a, b, common)
    row[term.DCJ] = _dcj_indel(reduced[0], reduced[1], common)
    row[term.BREAKPOINT] = max(_broken(beside_a, beside_b), _broken(beside_b, beside_a))
    row[term.COMMON] = common
    row[term.UNIQUE_A], row[term.UNIQUE_B] = (sum(len(m) for m, _ in x) - common for x in (a, b))
    return row
