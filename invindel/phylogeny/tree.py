"""Trees as arrays, which need no recursion however deep they are."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from invindel.jit import Array

# For each node, the length of the branch to each of its neighbours.
Neighbours = dict[int, dict[int, float]]


@dataclass(frozen=True)
class Tree:
    """The first nodes are the tips, in the order of ``names``. Every node comes before its
    parent, so the root is last.

    A set of tips is an integer with a bit for each. A *split* is the side of a branch without
    tip 0, which does not depend on the root.
    """

    names: Sequence[str]
    parent: Sequence[int]
    length: Sequence[float]
    rooted: bool = False

    @property
    def root(self) -> int:
        return len(self.parent) - 1

    @cached_property
    def below(self) -> list[int]:
        """The tips below each node."""
        tips = [1 << tip for tip in range(len(self.names))]
        tips += [0] * (len(self.parent) - len(tips))
        for node in range(self.root):
            tips[self.parent[node]] |= tips[node]
        return tips

    @cached_property
    def children(self) -> list[list[int]]:
        """Small clades first, and equal ones by their first tip."""
        children: list[list[int]] = [[] for _ in self.parent]
        sizes = [(tips.bit_count(), tips & -tips) for tips in self.below]
        for node in sorted(range(self.root), key=sizes.__getitem__):
            children[self.parent[node]].append(node)
        return children

    @cached_property
    def preorder(self) -> list[int]:
        order, pending = [], [self.root]
        while pending:
            order.append(pending.pop())
            pending += reversed(self.children[order[-1]])
        return order

    @property
    def tip_order(self) -> list[int]:
        return [node for node in self.preorder if node < len(self.names)]

    @cached_property
    def depth(self) -> list[float]:
        depth = [0.0] * len(self.parent)
        for node in reversed(range(self.root)):
            depth[node] = depth[self.parent[node]] + self.length[node]
        return depth

    def split(self, node: int) -> int:
        return as_split(self.below[node], len(self.names))

    def splits(self) -> set[int]:
        """The splits of the inner branches."""
        count = len(self.names)
        found = map(self.split, range(count, self.root))
        return {split for split in found if 1 < split.bit_count() < count - 1}

    def neighbours(self) -> Neighbours:
        near: Neighbours = {node: {} for node in range(len(self.parent))}
        for node in range(self.root):
            near[node][self.parent[node]] = near[self.parent[node]][node] = self.length[node]
        return near

    def path_lengths(self) -> Array:
        """The distance along the tree between every two tips."""
        order = self.tip_order
        depth = np.array(self.depth)[order]
        paths = np.zeros((len(order), len(order)))
        start = {self.root: 0}
        for node in self.preorder:
            first = start[node]
            for child in self.children[node]:
                start[child] = first
                first += self.below[child].bit_count()
                own, earlier = slice(start[child], first), slice(start[node], start[child])
                paths[own, earlier] = depth[own, None] + depth[earlier] - 2 * self.depth[node]
                paths[earlier, own] = paths[own, earlier].T
        place = np.argsort(order)
        return paths[np.ix_(place, place)]

    def to_phylo(self, support: Mapping[int, int] | None = None) -> Any:
        """The ``Bio.Phylo`` tree, with the support of each split as its confidence."""
        from Bio.Phylo import BaseTree

        clades = [BaseTree.Clade(name=name) for name in self.names]
        clades += [
            BaseTree.Clade(confidence=(support or {}).get(self.split(node)))
            for node in range(len(clades), len(self.parent))
        ]
        for node, clade in enumerate(clades):
            clade.clades = [clades[child] for child in self.children[node]]
            clade.branch_length = None if node == self.root else self.length[node]
        return BaseTree.Tree(clades[-1], rooted=self.rooted)


def as_split(tips: int, count: int) -> int:
    return tips ^ ((1 << count) - 1) if tips & 1 else tips


def tip_set(tips: Iterable[int]) -> int:
    return sum(1 << int(tip) for tip in set(tips))


def hang(names: Sequence[str], near: Neighbours, root: int, rooted: bool) -> Tree:
    """The tree that hangs from the inner node ``root``, without nodes that only pass through."""
    visits, pending = [], [(root, -1, -1, 0.0)]
    while pending:
        node, previous, parent, length = pending.pop()
        passing = node != root and len(near[node]) == 2
        if not passing:
            visits.append((node, parent, length))
        for other, step in near[node].items():
            if other != previous:
                pending.append(
                    (other, node, *((parent, length + step) if passing else (node, step)))
                )
    inner = [visit for visit in reversed(visits) if visit[0] >= len(names)]
    ordered = sorted(visit for visit in visits if visit[0] < len(names)) + inner
    number = {visit[0]: index for index, visit in enumerate(ordered)} | {-1: -1}
    return Tree(names, [number[v[1]] for v in ordered], [v[2] for v in ordered], rooted)
