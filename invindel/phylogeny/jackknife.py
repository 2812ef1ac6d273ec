"""Branch support: how often a branch survives the loss of some of the markers."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from invindel.jit import Array
from invindel.phylogeny.correction import Measure, measure_orders, rescaling
from invindel.phylogeny.joining import join
from invindel.phylogeny.panel import Gaps, Panel, conserved_runs
from invindel.phylogeny.tree import Tree, as_split, tip_set

# The rate at which a jackknife treats a single marker as the bootstrap does (Farris et al. 1996).
DROPPED = float(np.exp(-1))


def replicates(
    raw: Array, panel: Panel, measure: Measure, seed: int, numbers: Iterable[int], threads: int = 1
) -> Iterator[set[int]]:
    """The splits of each replicate's tree. A replicate depends on the seed and its number alone.

    A family is dropped from all genomes at once, so that no indel is made up. An event stays
    visible as long as one of its markers does. Saturation misleads every replicate alike, so a
    split counts only if the replicate's estimated events give it too.
    """
    run_of = conserved_runs(panel)
    firsts, run = np.unique(run_of, return_inverse=True)
    stands_for = np.zeros(len(run_of), np.int32)
    stands_for[firsts] = np.arange(len(firsts))
    genomes = [
        [(_kept(stands_for[np.abs(loci)] * np.sign(loci)), circular) for loci, circular in genome]
        for genome in panel.genomes
    ]
    members = [tip_set(np.flatnonzero(panel.distinct_of == g)) for g in range(len(genomes))]
    count = len(panel.distinct_of)
    factors = rescaling(raw, panel, measure, threads) if panel.has_repeats else None
    for number in numbers:
        rng = np.random.default_rng([seed, number])
        kept = rng.random(len(panel.family_names) + 1) >= DROPPED
        weights = np.bincount(run[kept[panel.family_of]], minlength=len(firsts))
        # In a fixed order, ties would fall the same way each time and pass for support.
        shuffled = rng.permutation(len(genomes)).tolist()
        sample = [
            [(runs[weights[np.abs(runs)] > 0], circular) for runs, circular in genomes[genome]]
            for genome in shuffled
        ]
        stays = (stands_for > 0) & (weights[stands_for] > 0)
        gaps = [_moved(panel, genome, stays) for genome in shuffled if panel.gaps]
        matrix, events = measure_orders(sample, weights, measure, threads, gaps, panel.repeats)
        if factors:
            order = np.ix_(shuffled, shuffled)
            matrix, events = matrix * factors[0][order], events * factors[1][order]
        tips = [members[genome] for genome in shuffled]
        splits = _splits(matrix, measure.shortest_branch, tips, count)
        if not np.array_equal(matrix, events):
            splits &= _splits(events, 0.0, tips, count)
        yield splits


def _moved(panel: Panel, genome: int, stays: Array) -> Gaps:
    """A genome's gaps, among the loci that stay."""
    parts = zip(panel.genomes[genome], panel.gaps[genome], strict=True)
    return [np.append(0, stays[np.abs(loci)].cumsum())[gaps] for (loci, _), gaps in parts]


def _splits(matrix: Array, shortest: float, tips: list[int], count: int) -> set[int]:
    """``tips`` holds, for each row, the set of the study's ``count`` genomes that it stands for."""
    tree = join([""] * len(tips), matrix, shortest)
    below = tips + [0] * (tree.root + 1 - len(tips))
    for node in range(tree.root):
        below[tree.parent[node]] |= below[node]
    return {as_split(below[node], count) for node in range(tree.root) if tree.length[node] > 0}


def _kept(runs: Array) -> Array:
    return np.asarray(runs[runs != 0])


def support(tree: Tree, found: Counter[int], total: int) -> dict[int, int]:
    """The percentage for each split, rounded down so that 95 means at least 95."""
    return {split: 100 * found[split] // total for split in tree.splits()} if total else {}
