"""Move the two orders towards each other until they meet.

A move is kept only if the engine finds the distance one lower after it. The families of moves
thus decide how fast the search is, and never whether its result is shortest.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from invindel.engine.blocks import circular_terms
from invindel.engine.relational import Diagram
from invindel.engine.sorting import moves
from invindel.engine.sorting.moves import Move
from invindel.engine.terms import BAD_COMPONENTS, COVER, INVERSION_INDEL

_SWEEP_FROM_BLOCKS = 200


class Edit(NamedTuple):
    """Directly after ``anchor``, ``old`` becomes ``new``: true in any reading of the circle."""

    anchor: int
    old: list[int]
    new: list[int]


def _cuts_after(order: list[int], first: int, second: int) -> list[int]:
    """The places at the right ends of two signed markers, if those still face the same way."""
    if first in order and second in order:
        return sorted(order.index(marker) + 1 for marker in (first, second))
    if -first in order and -second in order:
        return sorted(order.index(-marker) for marker in (first, second))
    return []


class _Search:
    def __init__(self, a: list[int], b: list[int]) -> None:
        self.orders = {"A": a, "B": b}
        self.edits: dict[str, list[Edit]] = {"A": [], "B": []}
        self.terms = circular_terms(a, b)
        self.refused: set[tuple[object, ...]] = set()

    def _candidates(self, thorough: bool) -> Iterator[Move]:
        @cache
        def diagram(side: str) -> Diagram:
            a, b = self.orders.values()
            return Diagram(a, b) if side == "A" else Diagram(b, a)

        cover = self.terms[COVER]
        families = [moves.joins]
        if self.terms[BAD_COMPONENTS]:
            families.insert(0, lambda diagram: moves.unblockings(diagram, cover))
        if thorough:
            families += [moves.insertions, lambda diagram: moves.inversions(diagram, cover)]
        yield from moves.deletions(diagram("A"))
        for family in families:
            for side in self.orders:
                for move in family(diagram(side)):
                    yield move._replace(side=side)

    def _take(self, move: Move) -> bool:
        side, start, stop, _ = move
        order = self.orders[side]
        key = (side, order[start - 1], order[stop - 1], order[stop % len(order)], move.new)
        if key in self.refused:
            return False
        new = move.replacement(order)
        orders = self.orders | {side: order[:start] + new + order[stop:]}
        terms = circular_terms(*orders.values())
        if terms[INVERSION_INDEL] >= self.terms[INVERSION_INDEL]:
            self.refused.add(key)
            return False
        self.edits[side].append(Edit(order[start - 1], order[start:stop], new))
        self.orders, self.terms = orders, terms
        return True

    def sweep(self) -> bool:
        """Try all the easy moves of one diagram, which is dearer to build than a move to check."""
        diagram, taken = Diagram(*self.orders.values()), False
        found = list(moves.deletions(diagram))
        if not self.terms[BAD_COMPONENTS]:
            found += moves.joins(diagram)
        for side, start, stop, new in found:
            before = diagram.orders[side]
            if cuts := _cuts_after(self.orders[side], before[start - 1], before[stop - 1]):
                taken |= self._take(Move(side, cuts[0], cuts[1], new))
        return taken

    def step(self) -> None:
        # A move that failed once mostly fails again, so it waits until nothing else is left.
        if any(map(self._take, self._candidates(thorough=False))):
            return
        self.refused.clear()
        if not any(map(self._take, self._candidates(thorough=True))):
            raise RuntimeError(
                f"No step lowers the distance of the blocks {self.orders}. This is a fault in "
                "invindel; please report it."
            )


def shortest_edits(a: list[int], b: list[int]) -> list[Edit]:
    """The edits that turn ``a`` into ``b``. Both are circular and start with a common marker."""
    search = _Search(a, b)
    while search.terms[INVERSION_INDEL]:
        if len(a) < _SWEEP_FROM_BLOCKS or not search.sweep():
            search.step()
    undone = [Edit(anchor, new, old) for anchor, old, new in reversed(search.edits["B"])]
    return search.edits["A"] + undone
