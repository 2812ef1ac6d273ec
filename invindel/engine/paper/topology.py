"""The properties by which Appendix 2 tells residual trees apart (section 4.1).

A partition subtree is named by its leaf classes: "AC" joins the A-leaves and the clean leaves.
"""

from invindel.engine.paper.tree import CLASSES, Tree


def _present(tree: Tree) -> list[str]:
    return [kind for kind in CLASSES if tree.leaves(kind)]


def _bad_link(tree: Tree, first: str, second: str) -> list[int]:
    """The bad nodes between two partition subtrees, from the second to the first."""
    ends = tree.leaves(first), tree.leaves(second)
    if not all(ends):
        return []
    return [node for node in tree.link(*map(tree.subtree, ends)) if node in tree.bad]


def separated(tree: Tree, first: str, second: str) -> bool:
    return bool(_bad_link(tree, first, second))


def short_link(tree: Tree, first: str, second: str) -> bool:
    return len(_bad_link(tree, first, second)) == 1


def isolated(tree: Tree, classes: str) -> bool:
    return separated(tree, classes, "".join(kind for kind in CLASSES if kind not in classes))


def fully_corooted(tree: Tree) -> bool:
    return not any(isolated(tree, classes) for classes in [*_present(tree), "AB"])


def fully_separated(tree: Tree) -> bool:
    """For up to three leaf classes; no row with four asks for it."""
    return all(isolated(tree, kind) for kind in _present(tree))


def spanned(tree: Tree, *parts: str) -> bool:
    """Whether every bad node lies in one of these partition subtrees.

    Not in the paper. Its tests of isolation miss a bad node at which three subtrees meet, since
    that node belongs to the complement of each.
    """
    return not tree.bad.difference(*(tree.subtree(tree.leaves(classes)) for classes in parts))


def solo(tree: Tree) -> bool:
    return bool(tree.short_clean_leaves())


def mate(tree: Tree, source: str, tag: str, target: str) -> bool:
    """Whether ``source`` has a mate with this tag in the extended subtree of ``target``."""
    link = _bad_link(tree, source, target)
    extended = tree.subtree([*tree.leaves(target), link[0]]) if link else set()
    return any(tag in tree.tags[node] for node in extended)


def joined_if_pruned(tree: Tree, classes: str) -> bool:
    """Whether a subtree is non-isolated once some short clean leaf-branch is pruned."""
    return any(not isolated(tree.reduced([leaf]), classes) for leaf in tree.short_clean_leaves())
