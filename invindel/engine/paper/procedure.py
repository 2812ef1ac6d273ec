"""From a tagged component tree to its cover cost: Theorems 3 and 4, and Algorithms 2 and 5."""

from collections.abc import Iterator
from dataclasses import dataclass

from invindel.engine.paper.reduction import reductions, solo_reductions
from invindel.engine.paper.residual import Row, look_up, total_cost
from invindel.engine.paper.tree import Composition, Tree


@dataclass(frozen=True)
class Cover:
    """``composition`` counts the A-, B-, clean and AB-leaves of the contracted tree.

    ``rows`` are those of Appendix 2 that were used, if any.
    """

    cost: int
    composition: Composition
    case: str
    rows: tuple[Row, ...] = ()


def _closed_form(tree: Tree) -> Cover | None:
    a, b, clean, both = composition = tree.composition
    leaves = sum(composition)
    if leaves == 1:
        return Cover(1, composition, "one bad component, which is cut")
    if leaves in (a + both, b + both):
        return Cover((leaves + 1) // 2, composition, "Theorem 3: all leaves share a tag")
    if leaves != clean:
        return None
    if leaves % 2 and not tree.short_clean_leaves():
        return Cover(leaves + 1, composition, "Theorem 4: all leaves are clean, in a fortress")
    return Cover(leaves, composition, "Theorem 4: all leaves are clean")


def _fewest(leaves: int, most: int = 2) -> int:
    """What is left of a class that loses leaves in pairs until it has at most ``most``."""
    return leaves if leaves <= most else most - (leaves - most) % 2


def _most_ab_leaves(a: int, b: int, clean: int) -> int:
    """Reduction Bounds 1 and 3 to 5, from what the other classes are reduced to."""
    pairs = (a, b, clean).count(2)
    if b == 0:
        return 3 if pairs == 2 else 2
    return min(2 + pairs, 4)


def _reduce_tagged(tree: Tree) -> list[Tree]:
    """Algorithm 2, for a tree that is left with at least as many A-leaves as B-leaves."""
    a, b, clean, both = tree.composition
    a, b, clean = _fewest(a), _fewest(b), _fewest(clean)
    trees = [tree]
    for kind, keep in ("A", a), ("B", b), ("X", _fewest(both, _most_ab_leaves(a, b, clean))):
        trees = [small for large in trees for small in reductions(large, kind, keep)]
    return trees


def _reduce_clean(tree: Tree) -> Iterator[Tree]:
    """Algorithm 5: the residual trees without a solo leaf, and with each candidate as one."""
    a, b, clean, both = tree.composition
    keep = _fewest(clean, 3 if (a, b, both) == (1, 1, 0) else 2)
    yield from reductions(tree, "C", keep)
    for solo in tree.short_clean_leaves() if clean > keep else ():
        yield from solo_reductions(tree, keep, solo)


def optimal_cover(tree: Tree) -> Cover:
    """The cost of an optimal cover of a tree, which need not be contracted."""
    if not tree.bad:
        return Cover(0, (0, 0, 0, 0), "no bad component to cover")
    tree = tree.contracted()
    if cover := _closed_form(tree):
        return cover

    a, b, clean, _ = composition = tree.composition
    swapped = _fewest(b) > _fewest(a)
    halfway = _reduce_tagged(tree.swapped() if swapped else tree)
    residuals = (residual for half in halfway for residual in _reduce_clean(half))
    rows = min(map(look_up, residuals), key=total_cost)

    # An in-traversal takes two leaves, and costs 2 if they are clean and 1 if not.
    left = rows[0].composition
    cost = (sum(composition) - sum(left) + clean - left[2]) // 2 + total_cost(rows)
    case = "; then ".join(f"residual tree {row.composition}, case {row.case}" for row in rows)
    return Cover(cost, composition, case + swapped * ", with A and B swapped", tuple(rows))
