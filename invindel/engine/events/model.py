"""An event, and what it does to an order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

INVERSION, INSERTION, DELETION, DUPLICATION = "inversion", "insertion", "deletion", "duplication"
TRANSPOSITION, INVERTED_TRANSPOSITION, TDRL = "transposition", "inverted transposition", "tdrl"
GAINS = (INSERTION, DUPLICATION)
INDELS = (INSERTION, DELETION, DUPLICATION)
KINDS = (INVERSION, *INDELS, TRANSPOSITION, INVERTED_TRANSPOSITION, TDRL)

Marker = int | str
_Item = TypeVar("_Item")


def without(order: Sequence[_Item], start: int, count: int) -> list[_Item]:
    """What is left of an order without a segment, which may run on across the origin."""
    return [*order[max(start + count - len(order), 0) : start], *order[start + count :]]


def flanks(
    order: Sequence[Marker], start: int, count: int, circular: bool
) -> tuple[Marker | None, ...]:
    """The markers on both sides of a segment."""
    inside = len(order) > count
    return tuple(
        order[at % len(order)] if inside and (circular or 0 <= at < len(order)) else None
        for at in (start - 1, start + count)
    )


@dataclass(frozen=True, kw_only=True)
class Change:
    """``markers`` are taken out at index ``start``, unless they are gained. Then ``becomes`` is
    put in at index ``to`` of what is left."""

    kind: str
    start: int
    markers: tuple[Marker, ...]
    to: int
    becomes: tuple[Marker, ...]

    @property
    def taken(self) -> int:
        return 0 if self.kind in GAINS else len(self.markers)

    def apply(self, order: Sequence[Marker]) -> list[Marker]:
        rest = without(order, self.start, self.taken)
        rest[self.to : self.to] = self.becomes
        return rest


@dataclass(frozen=True, kw_only=True)
class Event(Change):
    """One named event between two orders.

    ``markers`` is the segment as it read before the event, or as it is gained. It starts at index
    ``start``, and on a circle it may run on across the origin. ``becomes`` is the segment after
    the event, at index ``to`` of ``genome``, the order after the event.
    """

    genome: tuple[Marker, ...]
