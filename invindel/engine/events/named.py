"""The named events of a matched pair, in any reading of its first order."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from invindel.engine.blocks import circular_terms
from invindel.engine.comparison import MatchedPair, match_pair
from invindel.engine.events import model
from invindel.engine.events.model import Change, Event, Marker, without
from invindel.engine.events.moves import Order as Blocks
from invindel.engine.events.naming import Edit, as_two_inversions, name_event
from invindel.engine.events.search import fewest_events
from invindel.engine.orders import Order, canonical_reading
from invindel.engine.relational import reverse
from invindel.engine.sorting.search import shortest_edits
from invindel.engine.terms import INVERSION_INDEL
from invindel.jit import Array


def _by_inversions(a: Blocks, b: Blocks) -> list[Blocks]:
    orders = [a]
    for anchor, old, new in shortest_edits(list(a), list(b)):
        start = orders[-1].index(anchor) + 1
        orders.append((*orders[-1][:start], *new, *orders[-1][start + len(old) :]))
    return orders


@lru_cache(maxsize=4096)
def _orders_between(a: Blocks, b: Blocks, capped: bool, distance: int) -> list[Blocks]:
    readings = [b, (1, *reverse(b[1:]))] if capped else [b]
    orders = min((fewest_events(a, reading, capped) for reading in readings), key=len)
    if len(orders) - 1 <= distance:
        return orders
    # Inversions can gather more unique markers than the search sees.
    return _by_inversions(a, min(readings, key=lambda r: circular_terms(a, r)[INVERSION_INDEL]))


def _canonical(pair: MatchedPair, circular: bool) -> MatchedPair:
    (in_a, strand_a), (in_b, strand_b) = (canonical_reading(o, circular) for o in (pair.a, pair.b))
    partner = np.append(np.argsort(in_a), -1)[pair.partner[in_b]]
    a, b = pair.a[in_a] * np.int32(strand_a), pair.b[in_b] * np.int32(strand_b)
    return replace(pair, a=a, b=b, partner=partner)


@dataclass(frozen=True)
class Script:
    """The events of a pair as edits of *items* (see ``Blocks``), whatever its origin and strand.

    Item ``k`` is of the family ``families[k]``, and item ``-k`` of ``families[-k]``.
    """

    edits: list[Edit]
    families: list[int]
    cap: int
    circular: bool

    @classmethod
    def of(cls, pair: MatchedPair, circular: bool, longest_moved: float = math.inf) -> "Script":
        """For a pair without unknown markers. An inverted transposition of more markers than
        ``longest_moved`` is taken for two inversions."""
        pair = _canonical(pair, circular)
        blocks = pair.blocks(circular)
        sizes, distance = [*map(len, blocks.members)], int(pair.terms[INVERSION_INDEL])
        orders = _orders_between(tuple(blocks.a), tuple(blocks.b), blocks.capped, distance)
        found: list[Edit] = []
        for left, (before, after) in zip(
            range(len(orders) - 1, 0, -1), pairwise(orders), strict=True
        ):
            edit = name_event(before, after, sizes, blocks.capped)
            moved = len(blocks.items(edit.old)) * (edit.kind == model.INVERTED_TRANSPOSITION)
            if moved > longest_moved and len(found) + left < distance:
                found += as_two_inversions(edit, before)
            else:
                found.append(edit)
        edits = [
            Edit(kind, blocks.items(old), blocks.items(new), blocks.items([anchor])[-1])
            for kind, old, new, anchor in found
        ]
        families = [*pair.a.tolist(), *pair.b.tolist()]
        return cls(edits, [0, *families, *reverse(families)], blocks.cap * blocks.capped, circular)

    def changes(self, a: Array) -> Iterator[Change]:
        """The events on signed families, for a reading of the pair's first order."""
        positions, strand = canonical_reading(a, self.circular)
        items: list[int] = (strand * (np.argsort(positions) + 1)).tolist()
        for kind, old, new, anchor in self.edits:
            flipped = strand < 0 if anchor == self.cap else anchor not in items
            if flipped:
                old, new = reverse(old), reverse(new)
            start = items.index(old[0]) if old else 0
            rest = without(items, start, len(old))
            if anchor == self.cap:
                to = len(rest) * flipped
            else:
                to = rest.index(-anchor) if flipped else rest.index(anchor) + 1
            if self.circular and to in (0, len(rest)):
                # Both ends of the list are one place, and the nearer keeps more of the origin.
                to = len(rest) if start or not old else 0
            markers, becomes = ([self.families[item] for item in run] for run in (old or new, new))
            if not old and {abs(self.families[item]) for item in items} >= set(map(abs, markers)):
                kind = model.DUPLICATION
            start = start if old else to
            yield Change(kind=kind, start=start, markers=(*markers,), to=to, becomes=(*becomes,))
            items = [*rest[:to], *new, *rest[to:]]


def signed_names(names: Sequence[Marker]) -> list[Marker]:
    """The marker of each signed family, by index."""
    return [0, *names, *(f"-{name}" if isinstance(name, str) else -name for name in names[::-1])]


def in_names(change: Change, names: Sequence[Marker]) -> Change:
    """A change of signed families, with the markers of ``signed_names``."""
    markers, becomes = ([names[int(f)] for f in run] for run in (change.markers, change.becomes))
    return replace(change, markers=tuple(markers), becomes=tuple(becomes))


def events_of(pair: MatchedPair, circular: bool) -> list[Event]:
    """For a pair without unknown markers."""
    names = signed_names(pair.names)
    order, found = [names[family] for family in pair.a.tolist()], []
    for change in Script.of(pair, circular).changes(pair.a):
        change = in_names(change, names)
        order = change.apply(order)
        found.append(Event(**vars(change), genome=tuple(order)))
    return found


def events(a: Order, b: Order, circular: bool = True, *, repeats: str = "maximal") -> list[Event]:
    """The fewest named events that were found to turn order ``a`` into order ``b``.

    An event is an ``inversion``, ``insertion``, ``deletion``, ``duplication``, ``transposition``,
    ``inverted transposition`` or ``tdrl``: a tandem duplication with random loss. There are never
    more than ``distance(a, b)``. The last genome is ``b``, though perhaps read from the other
    strand or from another origin. Unknown markers (see ``compare``) are in no genome.
    """
    return events_of(match_pair(a, b, circular, repeats).known(), circular)
