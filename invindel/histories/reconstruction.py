"""The front door: gene orders, and perhaps a tree, to a history."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from invindel.engine.collection import thread_count
from invindel.engine.events.named import in_names, signed_names
from invindel.engine.orders import Order
from invindel.engine.terms import SITE
from invindel.errors import InputError
from invindel.genomes.model import GeneOrder, MarkerList
from invindel.histories import trees
from invindel.histories.branches import Namer
from invindel.histories.genomes import Genomes
from invindel.histories.listing import Lineage, ancestor_names, list_history
from invindel.histories.loci import Blocks
from invindel.histories.model import Branch, History
from invindel.histories.rooted import Ancestry, Rooting
from invindel.histories.search import BY_DISTANCE, Search
from invindel.phylogeny import rooting
from invindel.phylogeny.joining import join
from invindel.phylogeny.reference import listed
from invindel.phylogeny.tree import Tree, tip_set


def obstacle(genomes: Mapping[str, GeneOrder]) -> str:
    """Why these genomes have no history, or nothing if they have one."""
    if several := sorted(name for name, order in genomes.items() if len(order) > 1):
        return f"No history: it needs one chromosome a genome, unlike {listed(several)}."
    if len({order[0].circular for order in genomes.values()}) > 1:
        return "No history: it needs genomes that are all circular or all linear."
    return "No history: it needs at least two genomes." if len(genomes) < 2 else ""


def single_chromosomes(genomes: Mapping[str, GeneOrder]) -> tuple[dict[str, MarkerList], bool]:
    """The orders of genomes with no ``obstacle``, and whether they are circular."""
    firsts = {name: order[0] for name, order in genomes.items()}
    orders = {name: MarkerList(c.markers, c.gaps, c.mobile) for name, c in firsts.items()}
    return orders, all(chromosome.circular for chromosome in firsts.values())


def _check(ids: Sequence[str], outgroup: Sequence[str], seed: int, effort: float) -> None:
    if len(ids) < 2:
        raise InputError("A history needs at least two genomes.")
    if foreign := sorted(set(outgroup) - set(ids)):
        raise InputError(f"outgroup: no genome has the id {listed(foreign)}.")
    if set(outgroup) == set(ids):
        raise InputError("outgroup: names every genome. Leave the ingroup out of it.")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number of 0 or more, not {seed!r}.")
    if not isinstance(effort, int | float) or not (0 < effort <= 1e6 and math.isfinite(effort)):
        raise InputError(f"effort must be a number above 0 and up to a million, not {effort!r}.")


def _rooting(given: Tree | None, outgroup: Sequence[str], midpoint: bool) -> tuple[Rooting, bool]:
    """How a tree gets its root, and whether that root says which way time runs."""
    if given and (given.rooted or not (outgroup or midpoint)):
        return lambda _: given, given.rooted
    if outgroup:
        return lambda t: rooting.on_outgroup(t, tip_set(map(t.names.index, outgroup)))[0], True
    return (rooting.at_midpoint if midpoint else rooting.centred), midpoint


def _listed(best: Sequence[Ancestry], namer: Namer, has_root: bool) -> History:
    """The first of the best histories, with the support that all of them give it."""
    ancestry, tree = best[0], best[0].tree
    names, labels = signed_names(namer.genomes.names), dict(enumerate(tree.names))
    inner = (node for node in tree.preorder if node not in labels)
    labels |= dict(zip(inner, ancestor_names(tree.names), strict=False))
    others, branches = [other.events(namer) for other in best], ancestry.branches(namer)
    readings, lineages = {tree.root: ancestry.orders[-1].tolist()}, []
    for node in tree.preorder[1:]:
        named, parent = branches[node], tree.parent[node]
        order = readings[parent]
        changes = list(named.script.changes(np.array(order, np.int32))) if named.length else []
        for change in changes:
            order = change.apply(order)
        readings[node] = order
        seen, support = Counter[object](), []
        for key in ((tree.split(node), identity) for identity in named.identities):
            seen[key] += 1
            support.append(sum(other[key] >= seen[key] for other in others) / len(others))
        at_root = parent == tree.root and len(tree.children[parent]) == 2
        lineages.append(
            Lineage(
                Branch(labels[parent], labels[node], named.length),
                [in_names(change, names) for change in changes],
                support,
                directed=has_root and not at_root,
                saturated=named.saturated,
            )
        )
    return list_history([names[f] for f in readings[tree.root]], lineages, namer.genomes.circular)


def reconstruct(
    orders: Mapping[str, Order],
    tree: Tree | None = None,
    circular: bool = True,
    *,
    start: Tree | None = None,
    repeats: str = SITE,
    outgroup: Sequence[str] = (),
    midpoint: bool = False,
    seed: int = 1,
    effort: float = 1.0,
    threads: int | None = None,
    origin: str = "tree",
) -> History:
    """The shortest history found on ``tree``, or without one on any tree.

    That search begins at ``start``, or at the neighbour-joining tree. ``outgroup`` or ``midpoint``
    root a tree that has no root. ``origin`` names the given tree in errors.
    """
    _check(list(orders), outgroup, seed, effort)
    threads = thread_count(threads)
    genomes = Genomes.of(list(orders.values()), circular, repeats)
    rank, namer = dict(zip(orders, genomes.distinct_of, strict=True)), Namer(genomes)
    ids = sorted(orders, key=lambda name: (rank[name], name))
    if tree:
        # Newick writes an unrooted tree with three or more branches at its base.
        is_rooted = tree.rooted and len(tree.children[tree.root]) <= 2
        tree = replace(trees.restricted(tree, rank, origin), rooted=is_rooted)
        ids = list(tree.names)
    place_root, has_root = _rooting(tree, outgroup, midpoint)
    genome_of = [rank[name] for name in ids]
    if len(ids) == 2:
        ends, gaps = ([x[genome] for genome in genome_of] for x in (genomes.orders, genomes.gaps))
        pair = Ancestry(Tree(ids, [2, 2, -1], [0.0] * 3), [*ends, ends[0]], gaps)
        return _listed([pair.with_root(namer)], namer, False)

    distances = genomes.distances(threads)
    blocks = Blocks.of(genomes, distances)
    free_tree = tree is None and len(distances) > 3
    if tree:
        tips, first = genome_of, trees.unrooted(tree)
    elif start and free_tree:
        one_of = {genome: name for name, genome in rank.items()}
        first = trees.resolved(trees.restricted(start, {n: g for g, n in one_of.items()}, origin))
        tips = [rank[name] for name in first.names]
    else:
        # A tree needs three tips, and with so few genomes any more are copies.
        tips = [
            *range(len(distances)),
            *(g for g, n in Counter(genome_of).items() for _ in range(n - 1)),
        ]
        tips = tips[: max(3, len(distances))]
        first = trees.resolved(join([*map(str, tips)], distances[np.ix_(tips, tips)]))
    search = Search(blocks, distances, tips, int(seed), effort, threads)
    solutions = search.solutions(first, free_tree, BY_DISTANCE)
    limit = solutions[len(solutions) // 2 - 1].cost // BY_DISTANCE[0]
    best = []
    for solution in solutions:
        if solution.cost // BY_DISTANCE[0] <= limit:
            nodes = [genomes.orders[genome] for genome in tips]
            nodes += map(blocks.expand, solution.orders[len(tips) :])
            ancestry = Ancestry(solution.tree, nodes, [genomes.gaps[genome] for genome in tips])
            if not tree:
                spare = [*enumerate(tips)]
                tip_of = []
                for genome in genome_of:
                    at = next((i for i, (_, g) in enumerate(spare) if g == genome), None)
                    tip_of.append(tips.index(genome) if at is None else spare.pop(at)[0])
                ancestry = ancestry.with_copies(ids, tip_of)
            best.append(ancestry.rooted(place_root, namer))

    def size(ancestry: Ancestry) -> tuple[int, int]:
        branches = ancestry.branches(namer)
        return sum(b.length for b in branches), sum(len(b.identities) for b in branches)

    return _listed(sorted(best, key=size), namer, has_root)
