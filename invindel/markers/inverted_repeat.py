"""The large inverted repeat of a plastome, found in its DNA."""

from typing import NamedTuple

import numpy as np

from invindel.markers.marker import Marker
from invindel.markers.similarity.seeds import (
    LENGTH,
    QUERY,
    TARGET,
    Growth,
    Index,
    find_seeds,
    grow_seeds,
)
from invindel.markers.similarity.sequences import (
    DNA,
    WINDOW,
    Packed,
    dna_scores,
    reverse_complement,
)

LSC, IR, SSC = "LSC", "IR", "SSC"
# Shorter repeats are common in rearranged plastomes, and an inversion between them is real.
_SHORTEST = 4_000
_LONGEST_BREAK = 15_000
_GROWTH = Growth(gate=120, drop=30, least=600)


class Repeat(NamedTuple):
    """Going round the circle: a copy, the small single-copy region, the other copy. Positions
    rise, so they may lie beyond the length of the sequence."""

    start: int
    small_start: int
    small_end: int
    end: int


def find_repeat(dna: bytes) -> Repeat | None:
    length, doubled = len(dna), dna + dna
    index = Index.of(Packed.of([reverse_complement(doubled)], DNA), "1" * 16, 11)
    queries = Packed.of([doubled], DNA)
    segments = grow_seeds(queries, index, find_seeds(queries, index, 3), dna_scores(), _GROWTH)
    # Each arm pair as (outer left, inner left, inner right, outer right).
    left, right = segments[:, QUERY] - WINDOW, 2 * length - (segments[:, TARGET] - WINDOW)
    size = np.minimum(segments[:, LENGTH], (right - left) // 2)
    arms = np.stack([left, left + size, right - size, right], axis=1)
    arms = np.unique(arms[(size > 0) & (right - left <= length)], axis=0).tolist()

    # Chain from the outside in, across indels and rearrangements within one copy.
    chains: list[tuple[int, Repeat]] = []
    for outer, inner, inner_right, outer_right in arms:
        best = (inner - outer, Repeat(outer, inner, inner_right, outer_right))
        for bases, repeat in chains:
            breaks = outer - repeat.small_start, repeat.small_end - outer_right
            new = inner - outer + min(0, *breaks)
            if new > 0 and max(breaks) <= min(_LONGEST_BREAK, 10 * bases, 10 * new):
                best = max(
                    best, (bases + new, Repeat(repeat.start, inner, inner_right, repeat.end))
                )
        chains.append(best)
    bases, repeat = max(chains, default=(0, Repeat(0, 0, 0, 0)))
    if bases < _SHORTEST:
        return None
    if repeat.small_end - repeat.small_start > length - (repeat.end - repeat.start):
        return Repeat(
            repeat.small_end, repeat.end, repeat.start + length, repeat.small_start + length
        )
    return repeat


def with_regions(rows: list[Marker], dna: bytes) -> list[Marker]:
    repeat = find_repeat(dna)
    if repeat is None:
        return rows

    def region(anchor: float) -> str:
        place = repeat.start + (anchor - repeat.start) % len(dna)
        return (
            SSC
            if repeat.small_start <= place < repeat.small_end
            else IR
            if place < repeat.end
            else LSC
        )

    return [
        row._replace(region=region(row.anchor)) if row.anchor is not None else row for row in rows
    ]
