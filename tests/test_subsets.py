"""Distances over many subsets at once, against the engine on each subset by itself."""

import numpy as np
import pytest

import invindel
from invindel.engine.terms import MODELS
from invindel.genomes.model import MarkerList
from invindel.phylogeny.counts import _of_karyotypes, count_subsets

LOCI = 40


def relative(rng):
    """Transpositions make bad components, and losses put runs within blocks."""
    order = np.arange(1, LOCI + 1, dtype=np.int32)
    for _ in range(rng.integers(4)):
        i, j, k = np.sort(rng.integers(0, LOCI, 3))
        order[i:k] = np.roll(order[i:k], j - i) if rng.random() < 0.7 else -order[i:k][::-1]
    order = order[rng.random(LOCI) < rng.choice([0.1, 0.7, 0.9, 1])]
    return np.roll(order, rng.integers(3)) if rng.random() < 0.5 else -order[::-1]


def study(seed, circular, count):
    rng = np.random.default_rng(seed)
    orders = [relative(rng) for _ in range(count)]
    gaps = [[np.unique(rng.integers(0, len(o) + 1, rng.choice([0, 0, 1, 3])))] for o in orders]
    subsets = rng.integers(1, 4, (70, LOCI + 1)) * (
        rng.random((70, LOCI + 1)) < rng.random((70, 1))
    )
    return [[(order, circular)] for order in orders], gaps, subsets


@pytest.mark.parametrize("circular", [True, False])
@pytest.mark.parametrize("model", MODELS)
def test_each_subset_has_the_distances_of_its_own_orders(model, circular):
    genomes, gaps, subsets = study(MODELS.index(model), circular, 14)
    found = count_subsets(genomes, gaps, subsets, model, "site", 2)
    for weights, counts in zip(subsets, found, strict=True):
        orders = {}
        for row, (((order, _),), (places,)) in enumerate(zip(genomes, gaps, strict=True)):
            stays = weights[np.abs(order)] > 0
            orders[row] = MarkerList(map(str, order[stays]), [stays[:at].sum() for at in places])
        expected = invindel.distance_matrix(orders, model, circular, threads=1, repeats="site")
        assert counts.raw.tolist() == expected.to_numpy()[np.triu_indices(14)].tolist()


@pytest.mark.parametrize("circular", [True, False])
def test_markers_and_runs_are_counted_as_for_several_chromosomes(circular):
    genomes, gaps, subsets = study(7, circular, 7)
    found = count_subsets(genomes, gaps, subsets[:20], "dcj", "site", 1)
    for weights, counts in zip(subsets[:20], found, strict=True):
        expected = _of_karyotypes(genomes, gaps, weights, MODELS.index("dcj"), "site")
        for name in ("dcj", "common", "known", "runs"):
            assert getattr(counts, name).tolist() == getattr(expected, name).tolist(), name


def test_counts_beyond_16_bits_in_batches_of_two(monkeypatch):
    monkeypatch.setattr("invindel.phylogeny.counts._BYTES_AT_ONCE", 200)
    genomes = [[(np.array(order, np.int32), True)] for order in ([1, 2, 3, 4], [1, -2, 3])]
    subsets = [np.full(5, 20_000 * n) for n in range(1, 6)]
    found = count_subsets(genomes, [], subsets, "inversion-indel", "site", 1)
    assert [(c.raw[1], c.common[1]) for c in found] == [(2, 60_000 * n) for n in range(1, 6)]
