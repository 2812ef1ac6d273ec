"""A history as the report shows it: a tree with the events of each branch."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from invindel.engine.events.model import Marker
from invindel.histories.model import BranchEvent, History
from invindel.phylogeny.tree import Tree
from invindel.report import sentences
from invindel.report.orders import family

# An event with less support is drawn hollow, and its sentence has a warning.
DOUBTFUL = 0.7


def is_firm(event: BranchEvent) -> bool:
    return event.support >= DOUBTFUL and not event.saturated


class _UnchangedFirst(Tree):
    """In a polytomy, the genomes that keep its order stand together."""

    @cached_property
    def children(self) -> list[list[int]]:
        def key(node: int) -> tuple[int, bool]:
            return self.below[node].bit_count(), self.length[node] > 0

        plain = Tree(self.names, self.parent, self.length)
        return [sorted(own, key=key) for own in plain.children]


@dataclass(frozen=True)
class Branches:
    """``names`` and ``events`` are by node of ``tree``; a branch has the number of its lower end.
    Without a history the tree is the neighbour-joining one, and it has no events."""

    tree: Tree
    names: Sequence[str]
    events: list[list[BranchEvent]]
    ancestors: Mapping[str, Sequence[Marker]] = field(default_factory=dict)
    circular: bool = True

    @classmethod
    def of(cls, history: History, joined: Tree) -> "Branches":
        """The history has the tips of the neighbour-joining tree."""
        if not history.branches:
            tree = _UnchangedFirst(joined.names, joined.parent, joined.length)
            return cls(tree, joined.names, [[] for _ in joined.parent])
        inner = list(dict.fromkeys(branch.parent for branch in history.branches))
        names = [*joined.names, *reversed(inner)]
        number = {name: node for node, name in enumerate(names)}
        above = {branch.child: branch for branch in history.branches}
        parents = [number[above[name].parent] for name in names[:-1]]
        lengths = [float(above[name].length) for name in names[:-1]]
        events: list[list[BranchEvent]] = [[] for _ in names]
        for event in history.events:
            events[number[event.child]].append(event)
        tree = _UnchangedFirst(joined.names, [*parents, -1], [*lengths, 0.0])
        return cls(tree, names, events, history.ancestors, history.circular)

    @property
    def has_history(self) -> bool:
        return bool(self.ancestors)

    @cached_property
    def texts(self) -> dict[int, list[str]]:
        """By branch, what happened in each event."""
        texts: dict[int, list[str]] = {}
        for node in self.changed:
            copies = Counter(map(family, self.ancestors[self.events[node][0].parent]))
            for event in self.events[node]:
                copies.subtract(map(family, event.markers[: event.taken]))
                repeated = sum(copies[family(marker)] > 0 for marker in event.markers)
                texts.setdefault(node, []).append(sentences.what(event, repeated))
                copies.update(map(family, event.becomes))
        return texts

    @cached_property
    def changed(self) -> list[int]:
        """The branches with events, from the top of the figure."""
        return [node for node in self.tree.preorder if self.events[node]]

    @cached_property
    def all_events(self) -> list[BranchEvent]:
        return [event for node in self.changed for event in self.events[node]]

    @property
    def count(self) -> int:
        return len(self.all_events)

    @cached_property
    def tips(self) -> list[list[int]]:
        """The genomes below each node, from the top of the figure."""
        tips = [[node] * (node < len(self.tree.names)) for node in range(len(self.events))]
        for node in range(len(self.tree.names), len(tips)):
            tips[node] = [tip for child in self.tree.children[node] for tip in tips[child]]
        return tips

    def latest(self, node: int) -> list[BranchEvent]:
        """The events of the last branch that has any, on the way from the root."""
        while node != self.tree.root and not self.events[node]:
            node = self.tree.parent[node]
        return self.events[node]
