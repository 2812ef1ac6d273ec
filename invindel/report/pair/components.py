"""The panels of the tagged component tree: as chained, and after flower contraction."""

from collections import defaultdict
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from invindel.engine.paper.tree import Tree
from invindel.engine.relational import ComponentTree
from invindel.report.pair import drawing
from invindel.report.pair.explanation import Explanation

INCHES = 2.4
_ALL_NODES_UP_TO = 30
# The marker and the fill of each kind of node. As in the paper, bad is white and good is black.
_STYLES = {
    "bad": ("o", "white"),
    "bad, but sorted at no cost": ("o", drawing.GREY),
    "good": ("o", drawing.INK),
    "trivial": (".", drawing.INK),
    "chain": ("s", drawing.INK),
}


@dataclass(frozen=True)
class _Node:
    parent: int
    kind: str
    tags: frozenset[str]
    count: int = 1


def _kind(tree: ComponentTree, node: int) -> str:
    if not tree.cycles[node]:
        return "chain"
    if tree.unsortable[node]:
        return "bad" if tree.bad[node] else "bad, but sorted at no cost"
    return "trivial" if tree.cycles[node][0].trivial else "good"


def _chained(tree: ComponentTree) -> dict[int, _Node]:
    """In a large tree, like subtrees without a bad component are drawn as one node."""
    size = len(tree.parent)
    drawn = [bad or size <= _ALL_NODES_UP_TO for bad in tree.unsortable]
    tags, counts = list(tree.tags), [int(bool(cycles)) for cycles in tree.cycles]
    sorted_already = [_kind(tree, node) in ("chain", "trivial") for node in range(size)]
    for node in range(size - 1, 0, -1):
        above = tree.parent[node]
        drawn[above] |= drawn[node]
        sorted_already[above] &= sorted_already[node]
        tags[above] |= tags[node]
        counts[above] += counts[node]
    drawn[0] = True
    nodes = {}
    folds: dict[_Node, list[int]] = defaultdict(list)
    for node, above in enumerate(tree.parent):
        if drawn[node]:
            nodes[node] = _Node(above, _kind(tree, node), tree.tags[node])
        elif drawn[above]:
            kind = "trivial" if sorted_already[node] else "good"
            folds[_Node(above, kind, tags[node])].append(node)
    for fold, roots in folds.items():
        nodes[roots[0]] = _Node(fold.parent, fold.kind, fold.tags, sum(counts[n] for n in roots))
    return dict(sorted(nodes.items()))


def _contracted(tree: ComponentTree) -> dict[int, _Node]:
    small = Tree.from_parents(tree.parent, tree.bad, tree.tags).contracted()
    if not small.bad:
        return {}
    root = max(sorted(small.neighbours), key=lambda node: len(small.neighbours[node]))
    return {
        node: _Node(
            -1 if node == root else above, ("good", "bad")[tree.bad[node]], small.tags[node]
        )
        for node, above in small.walk(root)
    }


def _layout(nodes: dict[int, _Node]) -> dict[int, tuple[float, int]]:
    """Each node above the middle of its leaves. Parents precede their children in ``nodes``."""
    leaves: dict[int, int] = defaultdict(int)
    for number, node in reversed(nodes.items()):
        leaves[number] = leaves[number] or 1
        leaves[node.parent] += leaves[number]
    free, points = {-1: 0}, {-1: (0.0, -1)}
    for number, node in nodes.items():
        free[number] = free[node.parent]
        free[node.parent] += leaves[number]
        points[number] = (free[number] + leaves[number] / 2, points[node.parent][1] + 1)
    del points[-1]
    return points


def _draw_tree(axes: Axes, nodes: dict[int, _Node]) -> None:
    points = _layout(nodes)
    width, depth = (max(point[axis] for point in points.values()) for axis in (0, 1))
    edges = [(points[n], points[node.parent]) for n, node in nodes.items() if node.parent >= 0]
    axes.add_collection(LineCollection(edges, color=drawing.INK, linewidth=0.6))
    size = 7 if width < 30 and depth < 15 else 4
    for kind, (marker, fill) in _STYLES.items():
        xs, ys = ([points[n][axis] for n in nodes if nodes[n].kind == kind] for axis in (0, 1))
        axes.plot(xs, ys, marker, mfc=fill, mec=drawing.INK, markersize=size, clip_on=False)
    parents = {node.parent for node in nodes.values()}
    for number, node in nodes.items():
        words = ["".join(sorted(node.tags)), f"({node.count})" * (node.count > 1)]
        if text := "\n".join(filter(None, words)):
            shift, across, down = ((0, -6), "center", "top")
            if number in parents:
                shift, across, down = ((6, 0), "left", "bottom")
            axes.annotate(
                text,
                points[number],
                shift,
                textcoords="offset points",
                ha=across,
                va=down,
                size=min(size + 1, drawing.SMALL),
            )
    axes.set(xlim=(0, width + 0.5), ylim=(max(depth, 2) * 1.18, -0.06 * max(depth, 2)))


def draw(chained: Axes, contracted: Axes, pair: Explanation) -> None:
    nodes = _chained(pair.diagram.tree)
    _draw_tree(chained, nodes)
    kinds = {node.kind for node in nodes.values()}
    keys = [
        Line2D([], [], marker=marker, mfc=fill, mec=drawing.INK, linestyle="", label=kind)
        for kind, (marker, fill) in _STYLES.items()
        if kind in kinds
    ]
    if any(node.count > 1 for node in nodes.values()):
        keys.append(Line2D([], [], linestyle="", label="(n): n components"))
    drawing.heading(chained, "Tagged component tree", keys)

    if small := _contracted(pair.diagram.tree):
        _draw_tree(contracted, small)
    drawing.heading(contracted, f"Contracted: cover cost {pair.cover.cost}")
    case = pair.cover.case.replace("; ", ";\n").replace(", with", ",\nwith")
    contracted.text(0, 1.09, case, transform=contracted.transAxes, size=7.5, va="top")
