"""Moves that may lower the distance, in families from the likely to the rare.

All but ``deletions`` act on order A of their diagram. The search gets those on B by swapping
the two orders.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, groupby, islice, product
from typing import NamedTuple

from invindel.engine.relational import Cycle, Diagram, branches_with, reverse
from invindel.engine.sorting.cuts import Cut, cuts_by_edge, dcj_indel_change

_TRIES_TO_CUT = 3


class Move(NamedTuple):
    """Replace ``order[start:stop]`` by its reverse if ``new`` is None, or else by ``new``."""

    side: str
    start: int
    stop: int
    new: tuple[int, ...] | None = None

    def replacement(self, order: Sequence[int]) -> list[int]:
        return reverse(order[self.start : self.stop]) if self.new is None else list(self.new)


def _inversion(first: Cut, second: Cut) -> Move:
    start, stop = sorted((first.position, second.position))
    return Move("A", start, stop)


def _cuts(cycle: Cycle) -> list[Cut]:
    return list(chain.from_iterable(cuts_by_edge(cycle)))


def deletions(diagram: Diagram) -> Iterator[Move]:
    """Delete a label that is a whole run, from either order."""
    for cycle in diagram.cycles:
        labels = cycle.labelled
        for index, edge in enumerate(labels):
            beside = labels[index - 1].side, labels[(index + 1) % len(labels)].side
            if len(labels) == 1 or edge.side not in beside:
                yield Move(edge.side, edge.start, edge.stop, ())


def joins(diagram: Diagram) -> Iterator[Move]:
    """Inversions that bring two neighbours of B together; in each cycle the short ones first."""
    size = len(diagram.orders["A"])
    for cycle in diagram.cycles:
        if cycle.trivial:
            continue
        edges = cuts_by_edge(cycle)
        moves = [
            _inversion(first, second)
            for before, after in zip(edges, edges[1:] + edges[:1], strict=True)
            if before[0].rightwards != after[0].rightwards
            for first, second in product(before, after)
            if dcj_indel_change(first, second) < 0
        ]
        yield from sorted(moves, key=lambda m: min(m.stop - m.start, size - m.stop + m.start))


def _sample_cuts(cycles: list[Cycle]) -> list[Cut]:
    """One cut for each pair of tags beside it: towards another component, those are all alike."""
    return list({(cut.left, cut.right): cut for cycle in cycles for cut in _cuts(cycle)}.values())


def unblockings(diagram: Diagram, cover: int) -> Iterator[Move]:
    """Inversions that cut a bad component or merge some: the paths of a cover.

    Some optimal cover has an outermost component at one end of each path (Proposition 5), so
    only such paths are listed, and first those with one at both ends.
    """
    tree = diagram.tree
    branches = branches_with(tree.parent, tree.unsortable)
    ends = [node for node, tags in enumerate(tree.tags) if tags or tree.unsortable[node]]
    # Neighbours in the tree seldom make a good pair.
    random.Random(0).shuffle(ends)
    ends.sort(key=lambda node: not tree.unsortable[node])
    outer = [node for node in ends if branches[node] < 2]
    inner = [node for node in ends if branches[node] >= 2]
    samples = {node: _sample_cuts(tree.cycles[node]) for node in ends}

    def within(node: int, change: int) -> Iterator[Move]:
        for cycle in tree.cycles[node] if tree.unsortable[node] else ():
            for first, second in combinations(_cuts(cycle), 2):
                if first.position != second.position and dcj_indel_change(first, second) == change:
                    yield _inversion(first, second)

    def between(pairs: Iterator[tuple[int, int]], change: int) -> Iterator[Move]:
        for u, v in pairs:
            for first, second in product(samples[u], samples[v]):
                if dcj_indel_change(first, second) == change:
                    yield _inversion(first, second)
                    break

    for node in ends:
        yield from within(node, -1)
    yield from between(combinations([n for n in ends if len(samples[n]) > 1], 2), -1)
    for change in range(min(cover, 2)):
        yield from between(combinations(outer, 2), change)
    if cover:
        for node in outer:
            yield from islice(within(node, 0), _TRIES_TO_CUT)
        yield from between(product(outer, inner), 0)


def insertions(diagram: Diagram) -> Iterator[Move]:
    """Insert in one block a run of B, or all the labels of B in a cycle.

    In the order of the walk, the block closes a cycle of its own between each two labels.
    """
    for cycle in diagram.cycles:
        for cut in _cuts(cycle) if "B" in cycle.tags else ():
            ahead = cycle.labelled[cut.passed :] + cycle.labelled[: cut.passed]
            runs = [list(run) for side, run in groupby(ahead, lambda e: e.side) if side == "B"]
            choices = [runs]
            if len(runs) > 1:
                touching = runs[:1] * (ahead[0].side == "B") + runs[-1:] * (ahead[-1].side == "B")
                choices += [touching] if touching else []
            for chosen in choices:
                block = [m for run in chosen for edge in run for m in diagram.label(edge)]
                new = reverse(block) if cut.rightwards else block
                yield Move("A", cut.position, cut.position, tuple(new))


def inversions(diagram: Diagram, cover: int) -> Iterator[Move]:
    """Every inversion that the DCJ-indel distance does not rule out."""
    cuts = [cut for cycle in diagram.cycles for cut in _cuts(cycle)]
    for first, second in combinations(cuts, 2):
        if dcj_indel_change(first, second) < cover:
            yield _inversion(first, second)
