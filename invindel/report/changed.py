"""Which markers of a gene order an event concerns."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from invindel.arrays import Array
from invindel.histories.model import BranchEvent
from invindel.report.orders import family


def of_event(event: BranchEvent, markers: Array, families: Mapping[int | str, int]) -> list[int]:
    """The positions of its markers in a descendant, without copies that cannot be told apart."""
    wanted = Counter(families.get(family(marker), 0) for marker in event.markers)
    own = np.abs(markers)
    inside = np.isin(own, list(wanted))
    found = np.flatnonzero(inside).tolist()
    copies = Counter(own[found].tolist())
    if event.kind == "duplication" or copies <= wanted:
        return list(found)
    size = len(event.markers)
    runs = ([(start + step) % len(own) for step in range(size)] for start in found)
    whole = (run for run in runs if inside[run[-1]] and Counter(own[run].tolist()) == wanted)
    first, second = next(whole, None), next(whole, None)
    if first and not second:
        return first
    return [at for at in found if copies[own[at]] <= wanted[own[at]]]


def out_of_order(places: Sequence[int]) -> list[int]:
    """The positions outside a longest series of markers that follows the reference."""
    ends: list[int] = []
    length_at = {}
    for at, place in enumerate(places):
        if place > 0:
            length_at[at] = length = bisect_left(ends, place)
            ends[length : length + 1] = [place]
    kept: set[int] = set()
    for at in reversed(length_at):
        if length_at[at] == len(ends) - len(kept) - 1:
            kept.add(at)
    return [at for at in range(len(places)) if at not in kept]
