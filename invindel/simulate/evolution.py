"""Gene orders that evolve along a tree."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from invindel.engine.events import model
from invindel.engine.events.model import KINDS, Change
from invindel.jit import Array
from invindel.phylogeny.tree import Tree

_FEWEST_MARKERS = 3
# With fewer genes, a tandem duplication with random loss is at most a transposition.
_SHORTEST_TDRL = 4


@dataclass(frozen=True)
class Process:
    """``rates`` weigh the ``KINDS``. Without a mean length, an inversion has random ends."""

    markers: int
    rates: tuple[float, ...] = (1,)
    indel_length: float = 3
    inversion_length: float | None = None
    circular: bool = True


@dataclass
class Evolution:
    """Orders and events are of signed *genes*. Each has a family, and a duplicate a template."""

    tree: Tree
    root_order: Array
    family_of: list[int]
    template_of: dict[int, int] = field(default_factory=dict)
    orders: dict[int, Array] = field(default_factory=dict)
    events: dict[int, list[Change]] = field(default_factory=dict)

    def markers(self, genes: Array) -> list[int]:
        return [self.family_of[g] if g > 0 else -self.family_of[-g] for g in genes.tolist()]

    def true_tree(self) -> Tree:
        """The tree, with the number of events that happened as the length of each branch."""
        lengths = [float(len(self.events.get(node, ()))) for node in range(self.tree.root + 1)]
        return replace(self.tree, length=lengths)


class _Evolver:
    def __init__(self, evolution: Evolution, process: Process, rng: np.random.Generator) -> None:
        self.evolution, self.process, self.rng = evolution, process, rng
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
        known = self.evolution.family_of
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
        genes = self._new_genes([self.evolution.family_of[gene] for gene in templates])
        self.evolution.template_of.update(zip(genes.tolist(), templates, strict=True))
        place = stop if self.rng.random() < 0.5 else int(self.rng.integers(len(order) + 1))
        return place, genes * np.sign(order[start:stop])

    def _transposition(self, size: int) -> tuple[int, int, int]:
        """A segment, and another place for it among the rest."""
        start, stop = self._span(size, self.process.indel_length, size - 2)
        places = size - (stop - start) + (not self.process.circular)
        return start, stop, (start + 1 + int(self.rng.integers(places - 1))) % places

    def _tdrl(self, order: Array) -> tuple[int, int, Array]:
        """The first gene stays in the second copy and the last in the first, so both move."""
        extra = int(self.rng.geometric(1 / self.process.indel_length)) - 1
        length = min(_SHORTEST_TDRL + extra, len(order) - 1)
        start = int(self.rng.integers(len(order) - length + 1))
        while True:
            first = np.array([False, *(self.rng.random(length - 2) < 0.5), True])
            if (first[:-1] > first[1:]).any():
                genes = order[start : start + length]
                return start, start + length, np.append(genes[first], genes[~first])

    def draw(self, order: Array, kind: str) -> Change | None:
        """An event, unless the genome is too small for it."""
        size, to = len(order), None
        if kind == model.INVERSION:
            start, stop = self._inversion_span(size)
            new = -order[start:stop][::-1]
        elif kind in model.GAINS:
            inserted = kind == model.INSERTION
            start, new = self._insertion(size) if inserted else self._duplication(order)
            stop = start
        elif size <= (_SHORTEST_TDRL if kind == model.TDRL else _FEWEST_MARKERS):
            return None
        elif kind == model.DELETION:
            start, stop = self._span(size, self.process.indel_length, size - _FEWEST_MARKERS)
            new = order[:0]
        elif kind == model.TDRL:
            start, stop, new = self._tdrl(order)
        else:
            start, stop, to = self._transposition(size)
            new = order[start:stop] if kind == model.TRANSPOSITION else -order[start:stop][::-1]
        becomes = tuple(new.tolist())
        markers, to = tuple(order[start:stop].tolist()) or becomes, start if to is None else to
        return Change(kind=kind, start=start, markers=markers, to=to, becomes=becomes)


def evolve(
    tree: Tree, process: Process, rng: np.random.Generator, counts: Sequence[int] = ()
) -> Evolution:
    """The length of a branch is its expected number of events, unless ``counts`` has the number."""
    root = np.arange(1, process.markers + 1)
    evolution = Evolution(tree, root, list(range(process.markers + 1)))
    evolution.orders[tree.root] = root
    evolver = _Evolver(evolution, process, rng)
    chances = np.array(process.rates) / sum(process.rates)
    for node in tree.preorder[1:]:
        order, events = evolution.orders[tree.parent[node]], evolution.events.setdefault(node, [])
        count = counts[node] if counts else rng.poisson(tree.length[node])
        for kind in rng.choice(len(chances), count, p=chances):
            if change := evolver.draw(order, KINDS[kind]):
                events.append(change)
                order = np.array(change.apply(order.tolist()))
        evolution.orders[node] = order
    return evolution
