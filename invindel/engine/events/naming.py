"""The name and the extent of the one event between two circular orders of blocks."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from invindel.engine.events import model
from invindel.engine.events.moves import Order
from invindel.engine.relational import reverse


class Edit(NamedTuple):
    """``old`` is taken out, and ``new`` put in directly after ``anchor``."""

    kind: str
    old: Sequence[int]
    new: Sequence[int]
    anchor: int


def _indel(before: Order, after: Order) -> Edit:
    short, long = sorted((before, after), key=len)
    start = next((at for at, block in enumerate(short) if block != long[at]), len(short))
    run = long[start : start + len(long) - len(short)]
    if long is after:
        return Edit(model.INSERTION, (), run, long[start - 1])
    return Edit(model.DELETION, run, (), long[start - 1])


def name_event(before: Order, after: Order, sizes: Sequence[int], capped: bool) -> Edit:
    """Block ``k`` has ``sizes[k - 1]`` markers. Where several segments could be said to have
    changed, as always on a circle, the shortest is the smallest claim."""
    if len(before) != len(after):
        return _indel(before, after)
    kept = set(pairwise(after + after[:1]))
    cuts = [
        at
        for at, (left, right) in enumerate(pairwise(before + before[:1]), 1)
        if (left, right) not in kept and (-right, -left) not in kept
    ]
    segments = [before[cuts[-1] :] + before[: cuts[0]], *(before[a:b] for a, b in pairwise(cuts))]
    weight = [sum(sizes[abs(block) - 1] for block in segment) for segment in segments]
    if capped:
        weight[0] = sum(weight) + 1
    by_weight = sorted(range(len(cuts)), key=lambda index: (weight[index], -index))
    forward = set(after)
    turned = [segment[0] not in forward for segment in segments]
    if len(cuts) == 2:
        index = by_weight[0]
        old = segments[index]
        return Edit(model.INVERSION, old, reverse(old), segments[1 - index][-1])
    if len(cuts) == 3:
        index = turned.index(sum(turned) == 1) if any(turned) else by_weight[0]
        old, anchor = segments[index], segments[(index + 1) % 3][-1]
        if any(turned):
            return Edit(model.INVERTED_TRANSPOSITION, old, reverse(old), anchor)
        return Edit(model.TRANSPOSITION, old, old, anchor)
    outside = by_weight[-1]
    inside = segments[outside + 1 :] + segments[:outside]
    new = [*chain(*inside[1::2], *inside[::2])]
    return Edit(model.TDRL, [*chain(*inside)], new, segments[outside][-1])


def as_two_inversions(edit: Edit, before: Order) -> list[Edit]:
    """On a circle, an inverted transposition equals inverting both other segments in place."""
    start = before.index(edit.old[-1]) + 1
    rest = (before + before)[start : start + len(before) - len(edit.old)]
    cut = rest.index(edit.anchor) + 1
    return [
        Edit(model.INVERSION, rest[:cut], reverse(rest[:cut]), edit.old[-1]),
        Edit(model.INVERSION, rest[cut:], reverse(rest[cut:]), -rest[0]),
    ]
