"""Reshaping trees: pruning, resolving, and ordering the tips without their names."""

import hashlib
from collections.abc import Mapping, Sequence

from invindel.errors import InputError
from invindel.phylogeny.reference import listed
from invindel.phylogeny.tree import Neighbours, Tree, hang


def restricted(tree: Tree, rank: Mapping[str, int], origin: str) -> Tree:
    """The tree of the ranked tips alone, in an order that only their ranks and its shape decide."""
    # Newick writes a space as "_", and programs differ on whether they turn it back.
    absent = {name.replace(" ", "_"): name for name in sorted(set(rank) - set(tree.names))}
    names = [n if n in rank else absent.pop(n.replace(" ", "_"), n) for n in tree.names]
    if missing := sorted(set(rank) - set(names)):
        raise InputError(
            f"{origin}: lacks {listed(missing)}. Name its tips with the ids of the genomes."
        )
    # For each node: the key and the node of each subtree that is left below it.
    below: list[list[tuple[bytes, int]]] = [[] for _ in tree.parent]
    for node, parent in enumerate(tree.parent):
        below[node].sort()
        if node < len(names):
            left = [(b"%09d" % rank[names[node]], node)] if names[node] in rank else []
        elif len(below[node]) > 1:
            left = [(hashlib.sha256(b"".join(key for key, _ in below[node])).digest(), node)]
        else:
            left = below[node]
        if parent >= 0:
            below[parent] += left
    visits = [(left[0][1], -1)]
    for node, _ in visits:
        visits += [(child, node) for _, child in below[node]]
    tips = [visit for visit in visits if visit[0] < len(names)]
    visits = tips + [visit for visit in reversed(visits) if visit[0] >= len(names)]
    number = {node: index for index, (node, _) in enumerate(visits)} | {-1: -1}
    parents = [number[parent] for _, parent in visits]
    return Tree([names[tip] for tip, _ in tips], parents, [1.0] * len(visits), tree.rooted)


def unrooted(tree: Tree) -> Tree:
    """The tree of three or more tips, without a root of two branches."""
    children = tree.children[tree.root]
    top = tree.root if len(children) > 2 else children[-1]
    return hang(tree.names, tree.neighbours(), top, rooted=False)


def resolved(tree: Tree) -> Tree:
    """An unrooted tree in which three branches meet at each inner node."""
    near = unrooted(tree).neighbours()
    for node in list(near):
        while len(near[node]) > 3:
            new = len(near)
            near[new] = {node: 0.0}
            for other in list(near[node])[:2]:
                near[new][other] = near[other][new] = near[node].pop(other)
                del near[other][node]
            near[node][new] = 0.0
    return hang(tree.names, near, len(near) - 1, rooted=False)


def from_edges(names: Sequence[str], edges: Sequence[Sequence[int]]) -> tuple[Tree, list[int]]:
    """The unrooted tree with these edges, and the number that each of its nodes has in them."""
    near: Neighbours = {}
    for one, two in edges:
        near.setdefault(one, {})[two] = near.setdefault(two, {})[one] = 1.0
    visits = [(max(near), -1)]
    for node, parent in visits:
        visits += [(other, node) for other in near[node] if other != parent]
    tips = sorted(visit for visit in visits if visit[0] < len(names))
    visits = tips + [visit for visit in reversed(visits) if visit[0] >= len(names)]
    number = {node: index for index, (node, _) in enumerate(visits)} | {-1: -1}
    parents = [number[parent] for _, parent in visits]
    return Tree(names, parents, [1.0] * len(visits)), [node for node, _ in visits]


def counterparts(tree: Tree, source: Tree) -> list[int]:
    """For each node of ``tree``, the node of ``source`` where the same three tips meet.

    The trees have the same tips and differ in their roots. A root of two branches gets -1.
    """

    def meeting(tips: list[int]) -> int:
        nodes, three = [], sum(tips)
        for tip in tips[:2]:
            node = tip.bit_length() - 1
            while (source.below[node] & three).bit_count() < 2:
                node = source.parent[node]
            nodes.append(node)
        return min(nodes)

    found = list(range(len(tree.names)))
    for node in range(len(found), len(tree.parent)):
        sides = [tree.below[child] for child in tree.children[node]]
        sides = [side & -side for side in (*sides, tree.below[-1] ^ tree.below[node]) if side]
        found.append(meeting(sides[:3]) if len(sides) > 2 else -1)
    return found
