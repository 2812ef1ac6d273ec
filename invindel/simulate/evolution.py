"""Gene orders that evolve along a tree."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from invindel.jit import Array
from invindel.phylogeny.tree import Tree

KINDS = ("inversion", "insertion", "deletion", "duplication")
_FEWEST_MARKERS = 3


@dataclass(frozen=True)
class Process:
    """``rates`` weigh the kinds of event. Without a mean length, an inversion has random ends."""

    markers: int
    rates: tuple[float, ...] = (1, 0, 0, 0)
    indel_length: float = 3
    inversion_length: float | None = None
    circular: bool = True


class Event(NamedTuple):
    """``start`` counts from 0. ``genes`` are those deleted or added, so none for an inversion."""

    kind: str
    start: int
    length: int
    genes: Array


@dataclass
class History:
    """Orders are of signed *genes*. Each gene has a family, and a duplicate has a template."""

    tree: Tree
    root_order: Array
    family_of: list[int]
    template_of: dict[int, int] = field(default_factory=dict)
    orders: dict[int, Array] = field(default_factory=dict)
    events: dict[int, list[Event]] = field(default_factory=dict)

    def markers(self, genes: Array) -> list[int]:
        return [self.family_of[g] if g > 0 else -self.family_of[-g] for g in genes.tolist()]

    def true_tree(self) -> Tree:
        """The tree, with the number of events that happened as the length of each branch."""
        lengths = [float(len(self.events.get(node, ()))) for node in range(self.tree.root + 1)]
        return replace(self.tree, length=lengths)


class _Evolver:
    def __init__(self, history: History, process: Process, rng: np.random.Generator) -> None:
        self.history, self.process, self.rng = history, process, rng
        self.families = process.markers

    def _span(self, size: int, mean: float, most: int) -> tuple[int, int]:
        length = min(int(self.rng.geometric(1 / mean)), most)
        start = int(self.rng.integers(size - length + 1))
        return start, start + length

    def _inversion_span(self, size: int) -> tuple[int, int]:
        if self.process.inversion_length:
            return self._span(size, self.process.inversion_length, size - 1)
        while True:
            start, stop = sorted(self.rng.integers(size + (not self.process.circular), size=2))
            if 0 < stop - start < size:
                return int(start), int(stop)

    def _new_genes(self, families: list[int]) -> Array:
        known = self.history.family_of
        known += families
        return np.arange(len(known) - len(families), len(known))

    def _insertion(self, size: int) -> tuple[int, Array]:
        length = int(self.rng.geometric(1 / self.process.indel_length))
        genes = self._new_genes([*range(self.families + 1, self.families + 1 + length)])
        self.families += length
        return int(self.rng.integers(size + 1)), genes * (1 if self.rng.random() < 0.5 else -1)

    def _duplication(self, order: Array) -> tuple[int, Array]:
        """Half of the copies are tandem, and the rest land anywhere."""
        start, stop = self._span(len(order), self.process.indel_length, len(order))
        templates = np.abs(order[start:stop]).tolist()
        genes = self._new_genes([self.history.family_of[gene] for gene in templates])
        self.history.template_of.update(zip(genes.tolist(), templates, strict=True))
        place = stop if self.rng.random() < 0.5 else int(self.rng.integers(len(order) + 1))
        return place, genes * np.sign(order[start:stop])

    def step(self, order: Array, kind: str, events: list[Event]) -> Array:
        size = len(order)
        if kind == "inversion":
            start, stop = self._inversion_span(size)
            genes, new = np.empty(0, np.int64), -order[start:stop][::-1]
        elif kind == "deletion":
            if size <= _FEWEST_MARKERS:
                return order
            start, stop = self._span(size, self.process.indel_length, size - _FEWEST_MARKERS)
            genes, new = order[start:stop].copy(), order[:0]
        else:
            start, genes = (
                self._insertion(size) if kind == "insertion" else self._duplication(order)
            )
            stop, new = start, genes
        events.append(Event(kind, start, max(stop - start, len(genes)), genes))
        return np.concatenate([order[:start], new, order[stop:]])


def evolve(tree: Tree, process: Process, rng: np.random.Generator) -> History:
    """The length of a branch is its expected number of events."""
    root = np.arange(1, process.markers + 1)
    history = History(tree, root, list(range(process.markers + 1)))
    history.orders[tree.root] = root
    evolver = _Evolver(history, process, rng)
    chances = np.array(process.rates) / sum(process.rates)
    for node in tree.preorder[1:]:
        order, events = history.orders[tree.parent[node]], history.events.setdefault(node, [])
        for kind in rng.choice(len(KINDS), rng.poisson(tree.length[node]), p=chances):
            order = evolver.step(order, KINDS[kind], events)
        history.orders[node] = order
    return history
