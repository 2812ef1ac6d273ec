"""Unrooted tagged component trees, and flower contraction."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

# The leaf classes, in the order of a leaf composition: C is clean, and X has both tags.
CLASSES = "ABCX"
_CLASS_OF = {frozenset("A"): "A", frozenset("B"): "B", frozenset(): "C", frozenset("AB"): "X"}

Composition = tuple[int, ...]


@dataclass(frozen=True)
class Tree:
    neighbours: Mapping[int, Sequence[int]]
    bad: frozenset[int]
    tags: Mapping[int, frozenset[str]]

    @classmethod
    def from_parents(
        cls, parent: Sequence[int], bad: Sequence[bool], tags: Sequence[frozenset[str]]
    ) -> "Tree":
        """The tree whose root is node 0. Square nodes are given as good and clean."""
        neighbours: dict[int, list[int]] = {node: [] for node in range(len(parent))}
        for node in range(1, len(parent)):
            neighbours[node].append(parent[node])
            neighbours[parent[node]].append(node)
        return cls(neighbours, frozenset(n for n in neighbours if bad[n]), dict(enumerate(tags)))

    def walk(self, root: int, avoid: Collection[int] = ()) -> Iterator[tuple[int, int]]:
        """Nodes in depth-first order, each with the node before it on the way from ``root``."""
        stack = [(root, root)]
        while stack:
            node, previous = stack.pop()
            yield node, previous
            stack += [(n, node) for n in self.neighbours[node] if n != previous and n not in avoid]

    @cached_property
    def _leaf_classes(self) -> dict[int, str]:
        nodes = (node for node, _ in self.walk(min(self.neighbours)))
        return {n: _CLASS_OF[self.tags[n]] for n in nodes if len(self.neighbours[n]) < 2}

    def leaves(self, classes: str = CLASSES) -> list[int]:
        """The leaves of some classes, in their circular order around the tree."""
        return [leaf for leaf, kind in self._leaf_classes.items() if kind in classes]

    @property
    def composition(self) -> Composition:
        return tuple(len(self.leaves(kind)) for kind in CLASSES)

    def subtree(self, nodes: Sequence[int]) -> set[int]:
        """The smallest connected set that holds the nodes."""
        towards_first = dict(self.walk(nodes[0]))
        found = {nodes[0]}
        for node in nodes:
            while node not in found:
                found.add(node)
                node = towards_first[node]
        return found

    def link(self, first: set[int], second: set[int]) -> list[int]:
        """The nodes between two subtrees, from the second to the first. None if they meet."""
        if first & second:
            return []
        towards_first = dict(self.walk(min(first)))
        node, between = min(second), []
        while node not in first:
            if node not in second:
                between.append(node)
            node = towards_first[node]
        return between

    def leaf_branch(self, leaf: int) -> list[int]:
        """The path from a leaf up to the first branching node, which it does not include."""
        branch = []
        for node, _ in self.walk(leaf):
            if len(self.neighbours[node]) > 2:
                break
            branch.append(node)
        return branch

    def short_clean_leaves(self) -> list[int]:
        """The clean leaves that are the only bad node of their branch: the solo-leaf candidates."""
        return [leaf for leaf in self.leaves("C") if self.bad & {*self.leaf_branch(leaf)} == {leaf}]

    def swapped(self) -> "Tree":
        """The same tree with the tags A and B exchanged."""
        other = {"A": "B", "B": "A"}
        tags = {node: frozenset(other[tag] for tag in own) for node, own in self.tags.items()}
        return Tree(self.neighbours, self.bad, tags)

    def reduced(self, covered: Iterable[int]) -> "Tree":
        """The P-reduction: the covered nodes turn good, and the flowers are contracted."""
        return Tree(self.neighbours, self.bad.difference(covered), self.tags).contracted()

    def contracted(self) -> "Tree":
        """Contract every max-flower, a maximal connected set of good nodes (section 3.2.2)."""
        neighbours = {
            node: [n for n in self.neighbours[node] if n in self.bad] for node in self.bad
        }
        tags = {node: self.tags[node] for node in self.bad}
        seen = set(self.bad)
        for centre in self.neighbours:
            if centre in seen:
                continue
            flower = [node for node, _ in self.walk(centre, avoid=self.bad)]
            seen.update(flower)
            around = [n for node in flower for n in self.neighbours[node] if n in self.bad]
            pooled = frozenset(tag for node in flower for tag in self.tags[node])
            if len(around) == 1:
                tags[around[0]] |= pooled
            elif len(around) == 2 and not pooled:
                neighbours[around[0]].append(around[1])
                neighbours[around[1]].append(around[0])
            elif around:
                neighbours[centre], tags[centre] = around, pooled
                for node in around:
                    neighbours[node].append(centre)
        return Tree(neighbours, self.bad, tags)
