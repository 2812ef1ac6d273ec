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
from invindel.histories.search import FEWEST_EVENTS, SHORTEST, Search, Solution
from invindel.jit import Array
from invindel.phylogeny import rooting
from invindel.phylogeny.joining import join
from invindel.phylogeny.reference import listed
from invindel.phylogeny.tree import Tree, tip_set

# Where this share of the rearrangements are transpositions and tdrls, the history with the fewest
# inversions is shorter than the true one, and about half of its events are false.
_COMMON = 0.35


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


def _first_tree(
    tree: Tree | None, start: Tree | None, rank: Mapping[str, int], distances: Array, origin: str
) -> tuple[list[int], Tree]:
    """The distinct genome at each tip of the unrooted tree that the search begins with."""
    if tree:
        return [rank[name] for name in tree.names], trees.unrooted(tree)
    if start and len(distances) > 3:
        one_of = {genome: name for name, genome in sorted(rank.items())}
        start = trees.restricted(start, {name: genome for genome, name in one_of.items()}, origin)
        return [rank[name] for name in start.names], trees.resolved(start)
    # A tree needs three tips, so with fewer distinct genomes copies fill up.
    tips = [*range(len(distances))]
    tips += sorted((Counter(rank.values()) - Counter(tips)).elements())[: max(3 - len(tips), 0)]
    return tips, trees.resolved(join([*map(str, tips)], distances[np.ix_(tips, tips)]))


def _tips_of(genome_of: Sequence[int], tips: Sequence[int]) -> list[int]:
    """For each genome, a tip that equals it. Every tip is used."""
    free: dict[int, list[int]] = {}
    for tip, genome in enumerate(tips):
        free.setdefault(genome, []).append(tip)
    return [free[g].pop() if len(free[g]) > 1 else free[g][0] for g in genome_of]


def _listed(best: Sequence[Ancestry], namer: Namer, has_root: bool) -> History:
    """The first of the best histories, with the support that all of them give it."""
    ancestry, tree = best[0], best[0].tree
    names, labels = signed_names(namer.genomes.names), dict(enumerate(tree.names))
    inner = (node for node in tree.preorder if node not in labels)
    labels |= dict(zip(inner, ancestor_names(tree.names), strict=False))
    others = [other.events(namer, variant) for variant, other in enumerate(best)]
    branches = ancestry.branches(namer)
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
    tips, first = _first_tree(tree, start, rank, distances, origin)
    free_tree, directed = tree is None and len(distances) > 3, bool(tree and tree.rooted)
    blocks = Blocks.of(genomes, distances)
    search = Search(blocks, distances, tips, free_tree, directed, int(seed), effort, threads)

    def ancestry(solution: Solution) -> Ancestry:
        nodes = [genomes.orders[genome] for genome in tips]
        nodes += map(blocks.expand, solution.orders[len(tips) :])
        found = Ancestry(solution.tree, nodes, [genomes.gaps[genome] for genome in tips])
        if not tree:
            found = found.with_copies(ids, _tips_of(genome_of, tips))
        return found.rooted(place_root, namer)

    begin = search.start(first)
    if ancestry(search.trial(begin, FEWEST_EVENTS)).share_on_one_strand(namer) >= _COMMON:
        best = sorted(
            map(ancestry, search.best(begin, FEWEST_EVENTS)), key=lambda a: a.size(namer)[::-1]
        )
    else:
        best = sorted(map(ancestry, search.best(begin, SHORTEST)), key=lambda a: a.size(namer))
    return _listed(best, namer, has_root)
