"""A solution of the search as a rooted tree of all genomes, with its branches named."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from invindel.engine.events.model import TDRL, TRANSPOSITION
from invindel.histories.branches import Named, Namer
from invindel.histories.trees import counterparts, from_edges
from invindel.jit import Array
from invindel.phylogeny.tree import Tree

Rooting = Callable[[Tree], Tree]


@dataclass(frozen=True)
class Ancestry:
    """A tree with each node's order of families, and each tip's gaps."""

    tree: Tree
    orders: Sequence[Array]
    gaps: Sequence[Array]

    def gaps_of(self, node: int) -> Array | None:
        return self.gaps[node] if node < len(self.gaps) else None

    def branches(self, namer: Namer) -> list[Named]:
        return [
            namer(self.orders[parent], self.orders[node], self.gaps_of(node))
            for node, parent in enumerate(self.tree.parent[:-1])
        ]

    def events(self, namer: Namer, variant: int) -> Counter[Hashable]:
        """Each event with the split of its branch."""
        return Counter(
            (self.tree.split(node), identity)
            for node, named in enumerate(self.branches(namer))
            for identity in named.variant(variant)
        )

    def size(self, namer: Namer) -> tuple[int, int]:
        """The length, and the number of events."""
        branches = self.branches(namer)
        return sum(b.length for b in branches), sum(len(b.identities) for b in branches)

    def share_on_one_strand(self, namer: Namer) -> float:
        """The share of the rearrangements that invert nothing."""
        kinds = [kind for branch in self.branches(namer) for kind in branch.kinds]
        return sum(kind in (TRANSPOSITION, TDRL) for kind in kinds) / max(len(kinds), 1)

    def with_copies(self, names: Sequence[str], tip_of: Sequence[int]) -> "Ancestry":
        """The unrooted tree in which tip ``i`` is a copy of ``tip_of[i]``, and which has no inner
        branch without an event."""
        tree, tips, copies = self.tree, len(self.tree.names), Counter(tip_of)
        home, edges = {tree.root: tree.root}, []
        for node in reversed(range(tree.root)):
            above = home[tree.parent[node]]
            alone = node < tips and (copies[node] == 1 or self.gaps[node].any())
            if alone or np.array_equal(self.orders[node], self.orders[above]):
                home[node] = above
            else:
                home[node] = node
                edges.append((len(names) + node, len(names) + above))
        edges += [(tip, len(names) + home[old]) for tip, old in enumerate(tip_of)]
        grown, nodes = from_edges(names, edges)
        orders = [self.orders[tip_of[n] if n < len(names) else n - len(names)] for n in nodes]
        return Ancestry(grown, orders, [self.gaps[old] for old in tip_of])

    def rooted(self, rooting: Rooting, namer: Namer) -> "Ancestry":
        tree = self.tree
        lengths = [branch.length for branch in self.branches(namer)]
        rooted = rooting(replace(tree, length=[*map(float, lengths), 0.0]))
        orders = [self.orders[node] for node in counterparts(rooted, tree)]
        return Ancestry(rooted, orders, self.gaps).with_root(namer)

    def with_root(self, namer: Namer) -> "Ancestry":
        """Nothing tells where between its two children a root lies. It gets the order of the one
        from which the other takes fewer events, or else of the one with more tips."""
        children = self.tree.children[self.tree.root]
        if len(children) > 2:
            return self

        def events(root: int) -> int:
            ends = ((self.orders[root], self.orders[c], self.gaps_of(c)) for c in children)
            return sum(len(namer(*branch).identities) for branch in ends)

        def is_partial(node: int) -> bool:
            return node < len(self.gaps) and bool(self.gaps[node].any())

        best = min(reversed(children), key=lambda node: (is_partial(node), events(node)))
        return replace(self, orders=[*self.orders[:-1], self.orders[best]])
