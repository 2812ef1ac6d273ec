"""A shortest scenario as events on the items of a pair, in the frame in which A was given."""

from collections.abc import Iterator
from dataclasses import dataclass

from invindel.engine.blocks import Blocks
from invindel.engine.relational import reverse
from invindel.engine.sorting.search import shortest_edits

INVERSION, INSERTION, DELETION = "inversion", "insertion", "deletion"


@dataclass(frozen=True)
class Event:
    """``items`` start at index ``start``; on a circle they may run on across the origin."""

    kind: str
    start: int
    items: list[int]

    def apply(self, order: list[int]) -> list[int]:
        if self.kind == INSERTION:
            return order[: self.start] + self.items + order[self.start :]
        new = reverse(self.items) if self.kind == INVERSION else []
        stop, room = self.start + len(self.items), len(order) - self.start
        return (
            new[room:] + order[max(stop - len(order), 0) : self.start] + new[:room] + order[stop:]
        )


def shortest_events(blocks: Blocks) -> Iterator[Event]:
    order = list(range(1, blocks.size_a + 1))
    for edit in shortest_edits(blocks.a, blocks.b):
        kind = DELETION if not edit.new else INVERSION if edit.old else INSERTION
        anchor, items = blocks.items([edit.anchor])[-1], blocks.items(edit.old or edit.new)
        if anchor == blocks.cap:
            start = 0
        elif anchor in order:
            start = order.index(anchor) + 1
        else:
            items = reverse(items)
            start = order.index(-anchor) - (0 if kind == INSERTION else len(items))
        if kind != INSERTION:
            start %= len(order)
        if kind == INVERSION and not blocks.capped and 2 * len(items) > len(order):
            # On a circle, inverting the rest gives the same genome and is the smaller claim.
            items = (order + order)[start + len(items) : start + len(order)]
            start = order.index(items[0])
        event = Event(kind, start, items)
        order = event.apply(order)
        yield event
