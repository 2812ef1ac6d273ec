"""Scenarios in the user's own markers."""

from dataclasses import dataclass

from invindel.engine.comparison import MatchedPair, match_pair
from invindel.engine.orders import Marker, Order
from invindel.engine.sorting.events import shortest_events


@dataclass(frozen=True, kw_only=True)
class Step:
    """One event: an ``inversion``, ``insertion`` or ``deletion``.

    ``markers`` is the segment, as it read before an inversion or deletion, or as inserted. It
    starts at index ``start`` of the order before the step, and on a circle it may run on across
    the origin. ``genome`` is the order after the step.
    """

    kind: str
    start: int
    markers: tuple[Marker, ...]
    genome: tuple[Marker, ...]


def item_markers(pair: MatchedPair) -> dict[int, Marker]:
    """The signed marker that each signed item stands for."""
    markers: dict[int, Marker] = {}
    for item, family in enumerate([*pair.a.tolist(), *pair.b.tolist()], 1):
        name = pair.names[abs(family) - 1]
        forward = item if family > 0 else -item
        markers[forward] = name
        markers[-forward] = f"-{name}" if isinstance(name, str) else -name
    return markers


def scenario(a: Order, b: Order, circular: bool = True, *, repeats: str = "maximal") -> list[Step]:
    """One shortest sequence of inversions, insertions and deletions from ``a`` to ``b``.

    There are ``distance(a, b)`` steps, and most pairs have many other scenarios as short. The
    last genome is ``b``, though perhaps read from the other strand or from another origin.
    Unknown markers (see ``compare``) are in no genome of the scenario.
    """
    pair = match_pair(a, b, circular, repeats).known()
    marker_of = item_markers(pair).__getitem__
    order, steps = list(range(1, len(pair.a) + 1)), []
    for event in shortest_events(pair.blocks(circular)):
        order = event.apply(order)
        markers, genome = (tuple(map(marker_of, items)) for items in (event.items, order))
        steps.append(Step(kind=event.kind, start=event.start, markers=markers, genome=genome))
    return steps
