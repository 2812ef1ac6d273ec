"""Where a tree hangs from: an outgroup, its midpoint, or the node nearest to that."""

from invindel.phylogeny.tree import Neighbours, Tree, hang

_SAME_PLACE = 1e-6


def _new_node(near: Neighbours, one: int, other: int, from_one: float) -> int:
    new = len(near)
    length = near[one].pop(other)
    del near[other][one]
    near[new] = {one: from_one, other: length - from_one}
    near[one][new], near[other][new] = from_one, length - from_one
    return new


def _farthest_tip(near: Neighbours, start: int, tips: int) -> list[tuple[int, float]]:
    """The path from the farthest other tip back to ``start``, with each node's distance."""
    reached, pending = {start: (start, 0.0)}, [start]
    while pending:
        node = pending.pop()
        for other, step in near[node].items():
            if other not in reached:
                reached[other] = node, reached[node][1] + step
                pending.append(other)
    others = (tip for tip in range(tips) if tip != start)
    path = [max(others, key=lambda tip: round(reached[tip][1], 6))]
    while path[-1] != start:
        path.append(reached[path[-1]][0])
    return [(node, reached[node][1]) for node in path]


def _longest_path(near: Neighbours, tips: int) -> list[tuple[int, float]]:
    """The nodes of the longest path, each with its signed distance from the midpoint."""
    path = _farthest_tip(near, _farthest_tip(near, 0, tips)[0][0], tips)
    return [(node, distance - path[0][1] / 2) for node, distance in path]


def _nearest_inner(path: list[tuple[int, float]]) -> tuple[int, float]:
    return min(path[1:-1], key=lambda step: round(abs(step[1]), 6))


def centred(tree: Tree) -> Tree:
    """The unrooted tree, hanging from the inner node nearest to its midpoint."""
    near = tree.neighbours()
    node, _ = _nearest_inner(_longest_path(near, len(tree.names)))
    return hang(tree.names, near, node, rooted=False)


def at_midpoint(tree: Tree) -> Tree:
    near = tree.neighbours()
    path = _longest_path(near, len(tree.names))
    root, offset = _nearest_inner(path)
    if abs(offset) > _SAME_PLACE:
        past = next(index for index, (_, distance) in enumerate(path) if distance < 0)
        root = _new_node(near, path[past][0], path[past - 1][0], -path[past][1])
    return hang(tree.names, near, root, rooted=True)


def _around(tree: Tree, node: int) -> dict[int, int]:
    """The tips beyond each neighbour of a node."""
    sides = {child: tree.below[child] for child in tree.children[node]}
    if node != tree.root:
        sides[tree.parent[node]] = tree.below[tree.root] ^ tree.below[node]
    return sides


def on_outgroup(tree: Tree, outgroup: int) -> tuple[Tree, bool]:
    """The tree rooted halfway along the branch to a set of tips, and whether it has such a branch.

    If it has none, the root goes on the branch that puts the fewest tips on the wrong side.
    """
    near, count = tree.neighbours(), len(tree.names)

    def misplaced(node: int) -> tuple[int, float]:
        wrong = (tree.below[node] ^ outgroup).bit_count()
        return min(wrong, count - wrong), -tree.length[node]

    best = min(range(tree.root), key=misplaced)
    if misplaced(best)[0]:
        # The outgroup may be some of the branches of a polytomy, which contradicts nothing.
        for node in range(count, tree.root + 1):
            sides = _around(tree, node)
            if all(tips & outgroup in (0, tips) for tips in sides.values()):
                new = len(near)
                near[new] = {node: 0.0}
                for other in (other for other, tips in sides.items() if tips & outgroup):
                    del near[other][node]
                    near[new][other] = near[other][new] = near[node].pop(other)
                near[node][new] = 0.0
                return hang(tree.names, near, _new_node(near, node, new, 0.0), rooted=True), True
    root = _new_node(near, best, tree.parent[best], tree.length[best] / 2)
    return hang(tree.names, near, root, rooted=True), not misplaced(best)[0]
