"""Short histories on unrooted trees, from several seeds."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from invindel.histories.annealing import anneal
from invindel.histories.loci import Blocks
from invindel.histories.moves import refit
from invindel.histories.parsimony import ancestral_content, nearest_genomes
from invindel.histories.trees import from_edges
from invindel.jit import Array
from invindel.phylogeny.tree import Tree

RESTARTS = 8
# The cost of a branch, as weights of the distances in ``engine.terms.MODELS``. Breakpoints decide
# between histories of one length, since a transposition has fewer than its inversions have apart.
_UNIT = 1000
BY_DISTANCE = (_UNIT, 0, 0, 0, 1)
_HOT, _COLD = 0.5, 0.1


@dataclass(frozen=True)
class Solution:
    """An unrooted tree, each node's order of blocks, and their cost."""

    tree: Tree
    orders: Sequence[Array]
    cost: int = 0


@dataclass(frozen=True)
class Search:
    """Tip ``i`` of every tree is the distinct genome ``genome_of[i]``."""

    blocks: Blocks
    distances: Array
    genome_of: list[int]
    seed: int
    effort: float
    threads: int

    def _rows(self, orders: Sequence[Array]) -> Array:
        rows = np.zeros((len(orders) + 3, len(self.blocks.mobile)), np.int32)
        for row, order in zip(rows, orders, strict=False):
            row[0], row[1 : len(order) + 1] = len(order), order
        return rows

    def _fitted(self, tree: Tree, orders: Sequence[Array]) -> Solution:
        """The orders, each with the content that parsimony gives its node."""
        present, unknown = (x[self.genome_of] for x in (self.blocks.present, self.blocks.unknown))
        content = ancestral_content(tree, present, unknown, self.blocks.mobile)
        rows, links = self._rows(orders), np.empty(2 * content.shape[1], np.int32)
        inner = range(len(tree.names), len(tree.parent))
        for node in (*inner, *inner[-2::-1]):
            donors = np.array(
                [node, *tree.children[node], tree.parent[node]][: None if node < tree.root else -1]
            )
            refit(rows, donors, content[node], links, rows[-1])
            rows[node] = rows[-1]
        return Solution(tree, [row[1 : row[0] + 1] for row in rows[:-3]])

    def start(self, tree: Tree) -> Solution:
        chosen = nearest_genomes(tree, self.genome_of, self.distances)
        return self._fitted(tree, [self.blocks.orders[genome] for genome in chosen])

    def _annealed(
        self,
        start: Solution,
        free_tree: bool,
        weights: Sequence[int],
        moves: int,
        heat: tuple[float, float],
        state: Array,
    ) -> Solution:
        tree, rows = start.tree, self._rows(start.orders)
        ends = np.array([*enumerate(tree.parent[:-1])], np.int64)
        incident = np.argsort(ends.ravel(), kind="stable") // 2
        bounds = np.append(0, np.cumsum(np.bincount(ends.ravel())))
        unknown = self.blocks.unknown[[*self.genome_of, 0]].copy()
        unknown[-1] = False
        graph = ends, incident, bounds
        settings = not self.blocks.circular, free_tree, np.array(weights, np.int64)
        hot, cold = heat[0] * _UNIT, heat[1] * _UNIT
        cost = anneal(rows, unknown, *graph, *settings, moves, hot, cold, state)
        tree, nodes = (
            from_edges(tree.names, ends.tolist()) if free_tree else (tree, range(len(rows) - 3))
        )
        return Solution(tree, [rows[node, 1 : rows[node, 0] + 1] for node in nodes], cost)

    def _moves(self, start: Solution) -> int:
        """More for a long tree, and fewer where a move is dear."""
        length = self._annealed(start, False, BY_DISTANCE, 0, (0, 0), self._state(0)).cost / _UNIT
        blocks = np.mean([len(order) for order in start.orders])
        return int(self.effort * min(40 * length**2, 3e7 / (blocks + 40)))

    def _state(self, restart: int) -> Array:
        return np.random.SeedSequence([self.seed, restart]).generate_state(1, np.uint64)

    def solutions(self, tree: Tree, free_tree: bool, weights: Sequence[int]) -> list[Solution]:
        """One from each restart, the cheapest first."""
        start = self.start(tree)
        moves = self._moves(start)

        def restart(index: int) -> Solution:
            state = self._state(index)
            found = self._annealed(start, free_tree, weights, moves, (_HOT, _COLD), state)
            if free_tree:
                found = self._fitted(found.tree, found.orders)
            return self._annealed(found, False, weights, moves // 8, (_COLD / 20, 0), state)

        with ThreadPoolExecutor(self.threads) as pool:
            return sorted(pool.map(restart, range(RESTARTS)), key=lambda found: found.cost)
