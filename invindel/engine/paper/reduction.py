"""Safe reductions of one canonical subtree: Algorithms 1, 3 and 4."""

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


def essential_leaves(tree: Tree, kind: str) -> list[int]:
    """Which of a class's three leaves a reduction should keep.

    Where the paper allows any of several, not all are safe, so all of them are returned.
    """
    leaves = tree.leaves(kind)
    subtree = tree.subtree(leaves)
    centre = set.intersection(*(tree.subtree(pair) for pair in combinations(leaves, 2)))
    # The classes of the other leaves that hang from each of the three branches.
    hanging = {}
    for leaf in leaves:
        beyond = {node for node, _ in tree.walk(leaf, avoid=centre)}
        if beyond <= subtree:
            return [leaf]
        hanging[leaf] = {k for k in CLASSES if k != kind and beyond.intersection(tree.leaves(k))}
    sharing = [u for u in leaves if any(hanging[u] & hanging[v] for v in leaves if v != u)]
    return sharing or leaves


def reductions(tree: Tree, kind: str, keep: int) -> list[Tree]:
    """Trees with ``keep`` leaves of a class left, of which at least one is a safe reduction."""
    tree = balanced_reduction(tree, kind, 3 if keep == 1 else keep)
    leaves = tree.leaves(kind)
    if len(leaves) == keep:
        return [tree]
    # Algorithm 4.
    return [
        tree.reduced(tree.subtree([leaf for leaf in leaves if leaf != essential]))
        for essential in essential_leaves(tree, kind)
    ]


def solo_reductions(tree: Tree, keep: int, solo: int) -> list[Tree]:
    """Trees with ``keep`` clean leaves left, one of which is ``solo``.

    The last in-traversal can lengthen the solo leaf's branch even if it is balanced, so each
    choice is tried. One that bares a new leaf has no row in the table, and is passed over.
    """
    tree = balanced_reduction(tree, "C", keep + 2, solo)
    others = [leaf for leaf in tree.leaves("C") if leaf != solo]
    reduced = (tree.reduced(tree.subtree(pair)) for pair in combinations(others, 2))
    return [small for small in reduced if len(small.leaves()) == len(tree.leaves()) - 2]
