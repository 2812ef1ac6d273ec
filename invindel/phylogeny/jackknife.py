"""Branch support: how often a branch survives the loss of some of the markers."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, tee

import numpy as np

from invindel.jit import Array
from invindel.phylogeny.correction import Measure, measure_counts, rescaling
from invindel.phylogeny.counts import count_subsets, pair_numbers, restricted
from invindel.phylogeny.joining import join
from invindel.phylogeny.panel import Panel, conserved_runs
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
    short, gaps = restricted(panel.genomes, panel.gaps, run_of == np.arange(len(run_of)))
    number_of = run.astype(np.int32)
    genomes = [
        [(number_of[np.abs(loci)] * np.sign(loci), circular) for loci, circular in genome]
        for genome in short
    ]
    members = [tip_set(np.flatnonzero(panel.distinct_of == g)) for g in range(len(genomes))]
    count = len(panel.distinct_of)

    def draw(number: int) -> tuple[Array, Array]:
        rng = np.random.default_rng([seed, number])
        kept = rng.random(len(panel.family_names) + 1) >= DROPPED
        # In a fixed order, ties would fall the same way each time and pass for support.
        shuffled = rng.permutation(len(genomes))
        return np.bincount(run[kept[panel.family_of]], minlength=len(firsts)), shuffled

    for_weights, for_order = tee(map(draw, numbers))
    subsets = chain([np.bincount(run)] * panel.has_repeats, (pair[0] for pair in for_weights))
    counted = count_subsets(genomes, gaps, subsets, measure.model, panel.repeats, threads)
    factors = rescaling(raw, panel, measure, next(counted)) if panel.has_repeats else None
    for counts, (_, shuffled) in zip(counted, for_order, strict=True):
        pairs = pair_numbers(shuffled, len(genomes))
        values, events = measure_counts(counts, measure, pairs)
        if factors:
            values, events = values * factors[0], events * factors[1]
        tips = [members[genome] for genome in shuffled.tolist()]
        splits = _splits(values.take(pairs), measure.shortest_branch, tips, count)
        if not np.array_equal(values, events):
            splits &= _splits(events.take(pairs), 0.0, tips, count)
        yield splits


def _splits(matrix: Array, shortest: float, tips: list[int], count: int) -> set[int]:
    """``tips`` holds, for each row, the set of the study's ``count`` genomes that it stands for."""
    tree = join([""] * len(tips), matrix, shortest)
    below = tips + [0] * (tree.root + 1 - len(tips))
    for node in range(tree.root):
        below[tree.parent[node]] |= below[node]
    return {as_split(below[node], count) for node in range(tree.root) if tree.length[node] > 0}


def support(tree: Tree, found: Counter[int], total: int) -> dict[int, int]:
    """The percentage for each split, rounded down so that 95 means at least 95."""
    return {split: 100 * found[split] // total for split in tree.splits()} if total else {}
