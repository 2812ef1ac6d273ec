"""The relational diagram and its component tree as plain objects.

The kernels keep only counts. Scenarios, figures and the paper's procedure need the parts
themselves. Both orders are circular, hold no repeats and start with a common marker. The right
end of a signed marker ``m`` is named ``m``, and its left end ``-m``.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

SIDES = "AB"


class Edge(NamedTuple):
    """The gap between two common markers. Its label is ``order[start:stop]``."""

    side: str
    start: int
    stop: int
    rightwards: bool


class Cycle:
    """Edges in the order of a walk: one of A, one of B, and so on."""

    def __init__(self, edges: list[Edge]) -> None:
        self.edges = edges
        self.labelled = [edge for edge in edges if edge.start < edge.stop]

    @property
    def tags(self) -> frozenset[str]:
        return frozenset(edge.side for edge in self.labelled)

    @property
    def runs(self) -> int:
        sides = [edge.side for edge in self.labelled]
        return sum(side != sides[index - 1] for index, side in enumerate(sides)) or len(self.tags)

    @property
    def indel_potential(self) -> int:
        return self.runs // 2 + bool(self.labelled)

    @property
    def trivial(self) -> bool:
        return len(self.edges) == 2

    @property
    def bad(self) -> bool:
        return not self.trivial and len({edge.rightwards for edge in self.edges[::2]}) == 1


@dataclass(frozen=True)
class ComponentTree:
    """The chained tree. Node 0 is the root, and a parent precedes its children.

    A square node has no cycles. ``bad`` is what is left of ``unsortable``, the components with
    only bad cycles, after the costless inversions of Observations 1 and 2.
    """

    parent: list[int]
    cycles: list[list[Cycle]]
    tags: list[frozenset[str]]
    unsortable: list[bool]
    bad: list[bool]


def reverse(order: Sequence[int]) -> list[int]:
    return [-marker for marker in reversed(order)]


def branches_with(parent: Sequence[int], weight: Sequence[int]) -> list[int]:
    """For each node, how many of the branches that meet there hold some weight."""
    below, branches = list(weight), [0] * len(parent)
    total = sum(weight)
    for node in range(len(parent) - 1, 0, -1):
        below[parent[node]] += below[node]
        branches[parent[node]] += below[node] > 0
        branches[node] += below[node] < total
    return branches


def _gaps(order: Sequence[int], common: set[int]) -> dict[int, tuple[int, int, bool, int]]:
    """From each end of a common marker: its gap, the direction across it, and the far end."""
    gaps = {}
    stop, right = len(order), -order[0]
    for position in range(len(order) - 1, -1, -1):
        left = order[position]
        if abs(left) in common:
            gaps[left] = (position + 1, stop, True, right)
            gaps[right] = (position + 1, stop, False, left)
            stop, right = position, -left
    return gaps


class Diagram:
    """The cycles of two orders, sorted by their leftmost edge in A."""

    def __init__(self, a: Sequence[int], b: Sequence[int]) -> None:
        self.orders = {"A": a, "B": b}
        self.common = set(map(abs, a)) & set(map(abs, b))
        in_a, in_b = _gaps(a, self.common), _gaps(b, self.common)
        self.cycles: list[Cycle] = []
        for end in a:
            edges = []
            while end in in_a:
                start, stop, rightwards, end = in_a.pop(end)
                del in_a[end]
                edges.append(Edge("A", start, stop, rightwards))
                start, stop, rightwards, end = in_b[end]
                edges.append(Edge("B", start, stop, rightwards))
            if edges:
                self.cycles.append(Cycle(edges))

    def label(self, edge: Edge) -> list[int]:
        """The unique markers on an edge, as the walk meets them."""
        markers = self.orders[edge.side][edge.start : edge.stop]
        return list(markers) if edge.rightwards else reverse(markers)

    def _components(self, cycle_at: list[int]) -> list[list[int]]:
        """The groups of interleaving cycles."""
        last = {cycle: edge for edge, cycle in enumerate(cycle_at)}
        waiting: list[int] = []
        groups: list[tuple[int, int]] = []  # Where a group starts in `waiting`, and its last edge.
        components, seen = [], 0
        for edge, cycle in enumerate(cycle_at):
            if cycle == seen:
                groups.append((len(waiting), last[cycle]))
                waiting.append(cycle)
                seen += 1
            start, reach = groups.pop()
            while waiting[start] > cycle:
                start, earlier = groups.pop()
                reach = max(reach, earlier)
            if reach == edge:
                components.append(waiting[start:])
                del waiting[start:]
            else:
                groups.append((start, reach))
        return sorted(components)

    @cached_property
    def tree(self) -> ComponentTree:
        starts = sorted(
            (edge.start, number)
            for number, cycle in enumerate(self.cycles)
            for edge in cycle.edges[::2]
        )
        cycle_at = [number for _, number in starts]
        rank = {start: index for index, (start, _) in enumerate(starts)}
        parent: list[int] = []
        members: list[list[Cycle]] = []
        node_at: dict[int, int] = {}
        chain_after: dict[int, int] = {}
        for component in self._components(cycle_at):
            cycles = [self.cycles[number] for number in component]
            edges = [rank[edge.start] for cycle in cycles for edge in cycle.edges[::2]]
            before = edges[0] - 1
            if before not in chain_after:
                chain_after[before] = len(parent)
                parent.append(node_at.get(before, -1))
                members.append([])
            chain_after[max(edges)] = chain_after[before]
            node_at.update(dict.fromkeys(edges, len(parent)))
            parent.append(chain_after[before])
            members.append(cycles)

        unsortable = [bool(cycles) and all(cycle.bad for cycle in cycles) for cycles in members]
        both = [sum(len(cycle.tags) == 2 for cycle in cycles) for cycles in members]
        merging, branches = sum(both) > 1, branches_with(parent, both)
        bad = [
            unsortable[node]
            and all(cycle.runs < 4 for cycle in cycles)
            and not (merging and (both[node] or branches[node] > 1))
            for node, cycles in enumerate(members)
        ]
        tags = [frozenset(tag for cycle in cycles for tag in cycle.tags) for cycles in members]
        return ComponentTree(parent, members, tags, unsortable, bad)
