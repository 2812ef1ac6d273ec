"""A history as the report shows it: a tree with the events of each branch."""

from dataclasses import dataclass
from functools import cached_property

from invindel.genomes.model import GeneOrder
from invindel.phylogeny.tree import Tree

# An event with less support is drawn hollow, and its sentence says so.
DOUBTFUL = 0.7


@dataclass(frozen=True)
class Event:
    """``markers`` are signed. ``parallel`` counts the other branches with the same event."""

    kind: str
    markers: tuple[str, ...]
    support: float
    parallel: int
    directed: bool


@dataclass(frozen=True)
class Branches:
    """All by node of ``tree``; a branch has the number of its lower end. Without a history the
    tree is the neighbour-joining one, and there are no ``ancestors``."""

    tree: Tree
    names: list[str]
    events: list[list[Event]]
    ancestors: list[GeneOrder]

    @classmethod
    def bare(cls, tree: Tree) -> "Branches":
        return cls(tree, [*tree.names], [[] for _ in tree.parent], [])

    @cached_property
    def changed(self) -> list[int]:
        """The branches with events, from the top of the figure."""
        return [node for node in self.tree.preorder if self.events[node]]

    @cached_property
    def count(self) -> int:
        return sum(map(len, self.events))

    @cached_property
    def tips(self) -> list[list[int]]:
        """The genomes below each node, from the top of the figure."""
        tips = [[node] * (node < len(self.tree.names)) for node in range(len(self.events))]
        for node in range(len(self.tree.names), len(tips)):
            tips[node] = [tip for child in self.tree.children[node] for tip in tips[child]]
        return tips

    def latest(self, node: int) -> list[Event]:
        """The events of the last branch that has any, on the way from the root."""
        while node != self.tree.root and not self.events[node]:
            node = self.tree.parent[node]
        return self.events[node]
