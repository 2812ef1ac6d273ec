"""A matched pair as two circular orders of blocks: conserved runs and unique segments."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from invindel.engine.collection import Collection
from invindel.engine.relational import reverse
from invindel.engine.terms import COVER, CYCLES, POTENTIAL, TERMS
from invindel.jit import Array


def circular_terms(a: Sequence[int], b: Sequence[int]) -> list[int]:
    """The terms of two circular orders of small integers, without the checks on user input."""
    results = np.empty((1, TERMS), np.int32)
    collection = Collection.of([np.array(a, np.int32), np.array(b, np.int32)], True)
    collection.solve_from(0, int(collection.distinct_of.max()), results)
    return list(results[0].tolist())


def _reading_from(order: list[int], marker: int) -> list[int]:
    reading = order if marker in order else reverse(order)
    start = reading.index(marker)
    return reading[start:] + reading[:start]


@dataclass(frozen=True)
class Blocks:
    """Two orders of blocks that both start with block 1, which is common.

    Block ``k`` holds the *items* ``members[k - 1]``. An item is one copy of a marker: A is the
    items 1, 2, 3 ..., and ``items_b`` is B as given, its unique items numbered on from those of
    A. If ``capped``, block 1 is a cap that holds only the item ``cap``.
    """

    a: list[int]
    b: list[int]
    members: list[list[int]]
    size_a: int
    items_b: list[int]
    capped: bool

    @property
    def cap(self) -> int:
        return self.size_a + len(self.items_b) + 1

    def items(self, blocks: Iterable[int]) -> list[int]:
        return [
            item
            for block in blocks
            for item in (self.members[block - 1] if block > 0 else reverse(self.members[~block]))
        ]


def _close(a: list[int], b: list[int], cap: int, terms: Array) -> tuple[list[int], list[int]]:
    """Cap two linear orders, with B in the reading that gave ``terms``."""
    found = circular_terms([cap, *a], [cap, *b])
    as_given = all(found[term] == terms[term] for term in (CYCLES, POTENTIAL, COVER))
    return [cap, *a], [cap, *(b if as_given else reverse(b))]


def collapse(a: Array, b: Array, partner: Array, terms: Array, circular: bool) -> Blocks:
    """The blocks of a pair, from the fields of a ``MatchedPair``. They have the same distance."""
    size = len(a)
    items_b = [
        size + 1 + j if i < 0 else (i + 1 if a[i] == b[j] else -i - 1)
        for j, i in enumerate(partner.tolist())
    ]
    top, bottom = list(range(1, size + 1)), items_b
    common = {abs(item) for item in items_b if item <= size}
    cap = size + len(b) + 1
    adjacent = set(pairwise(bottom + bottom[:1] * circular))
    adjacent |= {(-right, -left) for left, right in adjacent}
    if not circular:
        top, bottom = _close(top, bottom, cap, terms)
    elif not common:
        top, bottom = [cap, *top], [cap, *bottom]
    else:
        starts = [item for item in sorted(common) if (item - 1 or size, item) not in adjacent]
        # B is read on the strand of the first block, which is best that of most markers.
        forward = common.intersection(items_b)
        usual = forward if 2 * len(forward) >= len(common) else common - forward
        first = min(starts, key=lambda item: item not in usual, default=1)
        top, bottom = _reading_from(top, first), _reading_from(bottom, first)

    shared = common | {cap}
    members = [top[:1]]
    for left, right in pairwise(top):
        if (left, right) in adjacent or not {left, right} & shared:
            members[-1].append(right)
        else:
            members.append([right])
    blocks_a = list(range(1, len(members) + 1))
    opened_by = {run[0]: block for block, run in enumerate(members, 1)}
    opened_by |= {-run[-1]: -block for block, run in enumerate(members, 1)}
    blocks_b = [1]
    for left, right in pairwise(bottom):
        if right in opened_by:
            blocks_b.append(opened_by[right])
        elif abs(right) not in shared:
            if abs(left) in shared:
                members.append([])
                blocks_b.append(len(members))
            members[-1].append(right)
    return Blocks(blocks_a, blocks_b, members, size, items_b, top[0] == cap)
