"""Safe reductions of one canonical subtree: Algorithms 1, 3 and 4."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from invindel.engine.paper.tree import CLASSES, Tree


def traversals(leaves: list[int]) -> list[tuple[int, int]]:
    """Algorithm 1: pair an even number of leaves, in circular order, across the circle."""
    half = len(leaves) // 2
    return list(zip(leaves[:half], leaves[half:], strict=True))


def balanced_reduction(tree: Tree, kind: str, keep: int, solo: int | None = None) -> Tree:
    """Algorithm 3: leave ``keep`` leaves of a class, two or more, and ``solo`` among them."""
    leaves = tree.leaves(kind)
    if len(leaves) <= keep:
        return tree
    if len(leaves) % 2:
        leaves.remove(leaves[0] if solo is None else solo)
    paths = sorted(traversals(leaves), key=lambda path: solo not in path)
    return tree.reduced(node for path in paths[keep // 2 :] for node in tree.subtree(path))


def essential_leaf(tree: Tree, kind: str) -> int:
    """The one of a class's three leaves that a reduction must keep."""
    leaves = tree.leaves(kind)
    subtree = tree.subtree(leaves)
    centre = set.intersection(*(tree.subtree(pair) for pair in combinations(leaves, 2)))
    # The classes of the other leaves that hang from each of the three branches.
    hanging = {}
    for leaf in leaves:
        beyond = {node for node, _ in tree.walk(leaf, avoid=centre)}
        if beyond <= subtree:
            return leaf
        hanging[leaf] = {k for k in CLASSES if k != kind and beyond.intersection(tree.leaves(k))}
    sharing = (u for u, v in combinations(leaves, 2) if hanging[u] & hanging[v])
    return next(sharing, leaves[0])


def _without(tree: Tree, leaves: Sequence[int]) -> Tree:
    return tree.reduced(tree.subtree(leaves))


def reduce_class(tree: Tree, kind: str, keep: int) -> Tree:
    """Leave ``keep`` leaves of a class, which is a number of the same parity as it has."""
    tree = balanced_reduction(tree, kind, 3 if keep == 1 else keep)
    if len(tree.leaves(kind)) == keep:
        return tree
    # Algorithm 4.
    essential = essential_leaf(tree, kind)
    return _without(tree, [leaf for leaf in tree.leaves(kind) if leaf != essential])


def single_reductions(tree: Tree, kind: str, spare: int | None = None) -> Iterator[Tree]:
    """The tree after each in-traversal of a class that avoids ``spare`` and bares no new leaf."""
    for pair in combinations([leaf for leaf in tree.leaves(kind) if leaf != spare], 2):
        reduced = _without(tree, pair)
        if len(reduced.leaves()) == len(tree.leaves()) - 2:
            yield reduced
