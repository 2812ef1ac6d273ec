"""A study's gene orders with their repeats resolved once, for work that is done many times."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from invindel.engine.comparison import match_pair
from invindel.engine.orders import canonical_reading, encode, sort_key
from invindel.genomes.model import GeneOrder
from invindel.jit import Array

# A genome's chromosomes: signed int32 markers, and whether they form a circle.
Chromosomes = list[tuple[Array, bool]]


@dataclass(frozen=True)
class Panel:
    """The distinct gene orders of a study, in canonical reading, as orders of *loci*.

    A locus is a marker, or one particular copy of a repeated marker, so no genome has a locus
    twice. Locus ``x`` is of the family ``family_names[family_of[x] - 1]``; there is no locus 0.
    """

    genomes: list[Chromosomes]
    distinct_of: Array
    family_of: Array
    family_names: list[str]

    @property
    def firsts(self) -> Array:
        """For each distinct order, the first genome that has it."""
        return np.unique(self.distinct_of, return_index=True)[1]

    @property
    def has_repeats(self) -> bool:
        return len(self.family_of) > len(self.family_names) + 1

    def shared_markers(self) -> Array:
        """The common markers of each pair of distinct orders, with sizes on the diagonal."""
        # A pair shares the second copy of a family if both have two, wherever those lie.
        features = []
        for genome in self.genomes:
            families = np.sort(self.family_of[np.abs(joined(genome))]).astype(np.int64)
            copy = np.arange(len(families)) - np.searchsorted(families, families)
            features.append(copy * (len(self.family_names) + 1) + families)
        used = np.unique(np.concatenate(features))
        has = presence([np.searchsorted(used, row) for row in features], len(used))
        return shared_weight(has, np.ones(len(used)))


def joined(genome: Chromosomes) -> Array:
    return np.concatenate([np.empty(0, np.int32), *(markers for markers, _ in genome)])


def presence(orders: Sequence[Array], columns: int) -> Array:
    has = np.zeros((len(orders), columns), bool)
    for row, order in zip(has, orders, strict=True):
        row[np.abs(order)] = True
    return has


def shared_weight(has: Array, weights: Array) -> Array:
    """For each pair of rows, the summed weight of the columns that both have."""
    holders = has.sum(axis=0)
    varying = (holders > 1) & (holders < len(has))
    # Sums of whole numbers are exact, so the result is the same on any number of threads.
    part = has[:, varying].astype(np.float32)
    shared = ((part * weights[varying].astype(np.float32)) @ part.T).astype(np.int32)
    shared += int(weights[holders == len(has)].sum())
    np.fill_diagonal(shared, [weights[row].sum() for row in has])
    return np.asarray(shared)


def _spanning_order(matrix: Array) -> Iterator[tuple[int, int]]:
    """Each row with the nearest of those before it, or -1, by Prim's algorithm from the centre."""
    gap, nearest = np.full(len(matrix), np.inf), np.full(len(matrix), -1)
    waiting = np.ones(len(matrix), bool)
    row = int(matrix.sum(axis=1).argmin())
    for _ in matrix:
        yield row, int(nearest[row])
        waiting[row], gap[row] = False, np.inf
        closer = waiting & (matrix[row] < gap)
        gap[closer], nearest[closer] = matrix[row, closer], row
        row = int(gap.argmin())


def _name_copies(orders: list[Array], families: int, matrix: Array) -> tuple[list[Array], Array]:
    """Orders of loci, and the family of each locus.

    Each genome is matched with its nearest relative and inherits its loci. A copy that is left
    over takes a locus seen before beside the same neighbour, or else a new one.
    """
    family_of = list(range(families + 1))
    counts = [np.bincount(np.abs(order), minlength=families + 1) > 1 for order in orders]
    repeated = np.any(counts, axis=0)
    loci = list(orders)
    if not repeated.any():
        return loci, np.array(family_of, np.int32)
    beside: dict[tuple[int, int, int], dict[int, None]] = {}
    seen = np.zeros(families + 1, bool)
    for row, relative in _spanning_order(matrix):
        order = orders[row]
        family = np.abs(order)
        named = np.where(repeated[family], 0, family)
        copies = np.flatnonzero(named == 0).tolist()
        if copies and relative >= 0:
            partner = match_pair(orders[relative], order, True).partner[copies]
            named[copies] = np.where(partner >= 0, np.abs(loci[relative])[partner], 0)
        taken = set(named[copies].tolist())
        for place in copies:
            own, strand = int(family[place]), int(np.sign(order[place]))
            sides = [
                (own, side, strand * int(order[(place + side * strand) % len(order)]))
                for side in (-1, 1)
            ]
            if not named[place]:
                options = [locus for side in sides for locus in beside.get(side, ())]
                options += [own] * (not counts[row][own] or not seen[own])
                named[place] = next((x for x in options if x not in taken), len(family_of))
                family_of += [own] * int(named[place] == len(family_of))
                taken.add(int(named[place]))
            seen[own] = True
            for side in sides:
                beside.setdefault(side, {})[int(named[place])] = None
        loci[row] = (named * np.sign(order)).astype(np.int32)
    return loci, np.array(family_of, np.int32)


def _canonical(markers: Array, circular: bool) -> tuple[Array, bool]:
    positions, strand = canonical_reading(markers, circular)
    return markers[positions] * np.int32(strand), circular


def make_panel(orders: Sequence[GeneOrder], matrix: Array) -> Panel:
    """``matrix`` holds the distances of the orders, and tells which are close relatives."""
    encoded = encode(chromosome.markers for order in orders for chromosome in order)
    arrays = iter(encoded.orders)
    number: dict[tuple[tuple[bytes, bool], ...], int] = {}
    genomes: list[Chromosomes] = []
    distinct_of = []
    for order in orders:
        parts = zip(islice(arrays, len(order)), order, strict=True)
        genome = [_canonical(markers, chromosome.circular) for markers, chromosome in parts]
        genome.sort(key=lambda part: (-len(part[0]), sort_key(part[0]), part[1]))
        key = tuple((markers.tobytes(), circular) for markers, circular in genome)
        distinct_of.append(number.setdefault(key, len(number)))
        if len(number) > len(genomes):
            genomes.append(genome)
    firsts = np.unique(distinct_of, return_index=True)[1]
    loci, family_of = _name_copies(
        [joined(genome) for genome in genomes], len(encoded.names), matrix[np.ix_(firsts, firsts)]
    )
    for genome, named in zip(genomes, loci, strict=True):
        pieces = np.split(named, np.cumsum([len(markers) for markers, _ in genome[:-1]], dtype=int))
        genome[:] = [(piece, old[1]) for piece, old in zip(pieces, genome, strict=True)]
    return Panel(genomes, np.array(distinct_of), family_of, [*map(str, encoded.names)])


def conserved_runs(panel: Panel) -> Array:
    """For each locus, the first locus of the run that no genome of the study breaks or shortens.

    One locus can stand for its run without changing any distance.
    """
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    loci = len(panel.family_of)
    holders = np.bincount(np.abs(np.concatenate([*map(joined, panel.genomes)])), minlength=loci)
    adjacencies = []
    for genome in panel.genomes:
        for markers, circular in genome:
            left, right = (
                (markers, np.roll(markers, -1)) if circular else (markers[:-1], markers[1:])
            )
            ends = np.array([2 * np.abs(left) + (left > 0), 2 * np.abs(right) + (right < 0)])
            adjacencies.append(ends.min(axis=0).astype(np.int64) * 2 * loci + ends.max(axis=0))
    keys, times = np.unique(np.concatenate(adjacencies), return_counts=True)
    one, other = keys // (2 * loci) // 2, keys % (2 * loci) // 2
    always = (times == holders[one]) & (times == holders[other])
    links = sparse.coo_array((times[always], (one[always], other[always])), shape=(loci, loci))
    run = connected_components(links, directed=False)[1]
    return np.asarray(np.unique(run, return_index=True)[1][run])
