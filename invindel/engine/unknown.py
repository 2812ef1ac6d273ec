"""Markers that lie where the other genome's sequence is missing.

Genomes are laid end to end, with ends numbered as in ``ends``. ``links`` holds the end that
touches each end, or -1 at a telomere, so a genome may have several chromosomes.
"""

from collections.abc import Iterable

import numpy as np

from invindel.engine.census import COPY, UNKNOWN
from invindel.engine.ends import entered, same_end
from invindel.engine.flags import GAP_AT_HEAD, GAP_AT_TAIL, GAPS
from invindel.jit import Array, inner, kernel


def link_ends(chromosomes: Iterable[tuple[Array, bool]]) -> Array:
    parts, low = [np.empty(0, np.int64)], 0
    for markers, circular in chromosomes:
        if len(markers):
            high = low + 2 * len(markers)
            links = np.arange(low, high) + np.tile([-1, 1], len(markers))
            links[0], links[-1] = (high - 1, low) if circular else (-1, -1)
            parts.append(links)
            low = high
    return np.concatenate(parts)


@inner
def _faces_gap(end: int, markers: Array, links: Array, flags: Array, partner: Array) -> bool:
    """Whether sequence is missing in the site beyond an end."""
    found = flags[end >> 1] & (GAP_AT_TAIL if entered(end, markers) > 0 else GAP_AT_HEAD)
    end = links[end]
    while end >= 0 and partner[end >> 1] < 0:
        found |= flags[end >> 1] & GAPS
        end = links[end ^ 1]
    return bool(found)


@kernel
def mark_unknown(
    low: int, high: int, markers: Array, links: Array, flags: Array, partner: Array, role: Array
) -> int:
    """Mark each unmatched run beside a marker, from ``low`` up to ``high``, whose partner faces a
    gap on that side. Returns the number of runs."""
    runs = 0
    for end in range(2 * low, 2 * high):
        inside = links[end]
        if partner[end >> 1] < 0 or inside < 0 or partner[inside >> 1] >= 0:
            continue
        if _faces_gap(same_end(end, markers, partner), markers, links, flags, partner):
            runs += role[inside >> 1] != UNKNOWN
            while inside >= 0 and partner[inside >> 1] < 0:
                role[inside >> 1] = UNKNOWN
                inside = links[inside ^ 1]
    return runs


@kernel
def count_unknown(
    markers: Array, bounds: Array, links: Array, flags: Array, gapped: Array, weights: Array
) -> tuple[Array, Array]:
    """For genomes A and B without repeats: the weight and the runs of A that are unknown in B."""
    count = len(bounds) - 1
    weight, runs = np.zeros((count, count), np.int32), np.zeros((count, count), np.int32)
    partner, role = np.empty(len(markers), np.int32), np.empty(len(markers), np.uint8)
    place = np.zeros(len(weights), np.int64)
    for b in gapped:
        for j in range(bounds[b], bounds[b + 1]):
            place[abs(markers[j])] = j + 1
        for a in range(count):
            for j in range(bounds[b], bounds[b + 1]):
                partner[j] = -1
            for i in range(bounds[a], bounds[a + 1]):
                partner[i], role[i] = place[abs(markers[i])] - 1, COPY
                if partner[i] >= 0:
                    partner[partner[i]] = i
            runs[a, b] = mark_unknown(
                bounds[a], bounds[a + 1], markers, links, flags, partner, role
            )
            for i in range(bounds[a], bounds[a + 1]):
                weight[a, b] += weights[abs(markers[i])] * (role[i] == UNKNOWN)
        for j in range(bounds[b], bounds[b + 1]):
            place[abs(markers[j])] = 0
    return weight, runs
