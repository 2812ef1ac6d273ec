"""Move two circular orders of blocks towards each other by as few events as can be found.

The rearrangements come from both sides, and what is unique to either order goes where they meet.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from invindel.engine.events.moves import Order, Path, Side

_BEAM = 6
# Breakpoints up to which the beam is used, and up to which every pair of events is tried.
_BEAM_UP_TO = 20
_EVERY_UP_TO = 12


def _runs(order: Order, other: Order) -> list[Order]:
    """The runs of blocks that the other order lacks."""
    shared = set(map(abs, other))
    places = [at for at, block in enumerate(order) if abs(block) in shared]
    return [order[a + 1 : b] for a, b in pairwise([*places, len(order)]) if b - a > 1]


@dataclass(frozen=True)
class _State:
    """The orders so far from A, and those from B."""

    chains: tuple[tuple[Order, ...], tuple[Order, ...]]
    capped: bool

    @property
    def orders(self) -> tuple[Order, Order]:
        return self.chains[0][-1], self.chains[1][-1]

    @cached_property
    def sides(self) -> tuple[Side, Side]:
        a, b = self.orders
        return Side(a, b, self.capped, False), Side(b, a, self.capped, True)

    @property
    def cycles(self) -> list[list[int]]:
        return self.sides[0].cycles

    @property
    def steps(self) -> int:
        return len(self.chains[0]) + len(self.chains[1]) - 2

    @cached_property
    def estimate(self) -> int:
        """The events in all, if each of those to come took two edges out of a cycle."""
        indels = sum(self.sides[0].labelled) + sum(self.sides[1].labelled)
        return self.steps + indels + sum(len(cycle) // 2 for cycle in self.cycles)

    def then(self, side: Side, path: Path) -> "_State":
        a, b = self.chains
        order = side.after(path)
        return _State((a, (*b, order)) if side.backwards else ((*a, order), b), self.capped)

    def whole_cycle(self) -> "_State | None":
        """After an event that explains a cycle on its own, if there is one."""
        found = [
            (-len(side.gathered(cycle)), len(cycle), index, cycle)
            for index, side in enumerate(self.sides)
            for cycle in side.cycles
            if side.is_event(cycle)
        ]
        if not found:
            return None
        *_, index, cycle = min(found)
        return self.then(self.sides[index], cycle)

    def successors(self, count: int) -> list["_State"]:
        if state := self.whole_cycle():
            return [state]
        moves = []
        for index, side in enumerate(self.sides):
            for path, size in side.along_cycles():
                saved = size // 2 - (size - len(path) + 1) // 2 + len(side.gathered(path)) // 2
                moves.append((-saved, len(path), index, path))
        if moves:
            return [self.then(self.sides[i], path) for *_, i, path in sorted(moves)[:count]]
        states = [self.then(self.sides[0], path) for path in self.sides[0].closing_one()]
        return sorted(states, key=lambda state: state.estimate)[:count]


def _beam(start: _State, width: int) -> Iterator[_State]:
    """Every event makes an adjacency and breaks none, so each line of states ends."""
    beam = [start]
    while beam:
        yield from (state for state in beam if not state.cycles)
        found = {s.orders: s for state in beam if state.cycles for s in state.successors(width)}
        beam = sorted(found.values(), key=lambda s: (s.estimate, -len(s.cycles)))[:width]


def _in_two(start: _State) -> Iterator[_State]:
    """The ways to meet in two rearrangements."""
    for side in start.sides:
        for path in side.leaving_one_cycle():
            if last := start.then(side, path).whole_cycle():
                yield last


def _shortest(start: _State) -> _State:
    best = next(_beam(start, 1))
    # Where each cycle has an event of its own, fewer events would only cut more often.
    if best.steps == len(start.cycles):
        return best
    breakpoints, found = sum(map(len, start.cycles)), [best]
    if breakpoints <= _BEAM_UP_TO:
        found += _beam(start, _BEAM)
    if min(s.steps for s in found) > 2 and breakpoints <= _EVERY_UP_TO:
        found += _in_two(start)
    return min(found, key=lambda state: state.estimate)


def _with_deletions(chain: tuple[Order, ...], other: Order) -> list[Order]:
    """A side's orders down to the common blocks. A run that meets no other goes first."""
    runs = [set(map(abs, run)) for run in _runs(chain[-1], other)]
    alone = [run for run in runs if len(run) == 1]
    gone = set().union(*alone)

    def less(order: Order, blocks: set[int]) -> Order:
        return tuple(block for block in order if abs(block) not in blocks)

    orders = [chain[0]]
    for run in alone:
        orders.append(less(orders[-1], run))
    orders += [less(order, gone) for order in chain[1:]]
    for run in runs:
        if len(run) > 1:
            orders.append(less(orders[-1], run))
    return orders


def fewest_events(a: Order, b: Order, capped: bool) -> list[Order]:
    """The orders from ``a`` to ``b``, each one event from the last. All start with block 1."""
    forwards, backwards = _shortest(_State(((a,), (b,)), capped)).chains
    return _with_deletions(forwards, b) + _with_deletions(backwards, a)[-2::-1]
