"""The orientation of each plastome's small single-copy region.

A cell holds both orientations, and an assembly shows either by chance. Each genome gets the one
that is closer to the usual plastome, so that the study has no say, unless a close relative differs.
"""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from invindel.genomes.order_files import read_orders
from invindel.jit import Array
from invindel.markers.reading import Reading

Distances = Callable[[Sequence[Sequence[str]]], Array]
# The usual order of land plants' plastomes, as in Arabidopsis (NC_000932.1).
_USUAL = Path(__file__).with_name("plastome.unimog")
# A relative decides if it is this many times closer than the usual order.
_CLOSER = 3


def _unshared(orders: Sequence[Sequence[str]]) -> Array:
    """How many families only one order of each pair has."""
    held = [{marker.lstrip("-") for marker in order} for order in orders]
    names = set().union(*held)
    has = np.array([[name in families for name in names] for families in held], float)
    lacking = has @ (1 - has).T
    return np.asarray(lacking + lacking.T)


def _choose(distance: Array, to_usual: Array) -> list[int]:
    """For ``distance[i, x, j, y]`` between isomers: grow a spanning tree, closest genome first."""
    choice = np.full(len(distance), -1)
    # A genome that has one isomer only is settled from the start.
    fixed = np.array([distance[i, 0, i, 1] == 0 for i in range(len(distance))])
    nearest = np.where(fixed[:, None], -1, to_usual / _CLOSER)
    for _ in distance:
        current = int(np.argmin(np.where(choice < 0, nearest.min(axis=1), np.inf)))
        choice[current] = min((0, 1), key=lambda x: (nearest[current, x], to_usual[current, x]))
        np.minimum(nearest, distance[current, choice[current]], out=nearest)
    return [int(x) for x in choice]


def orient_isomers(genomes: Sequence[Reading], distances: Distances) -> list[Reading]:
    """``distances`` gives the square matrix of circular orders."""
    result = list(genomes)
    if not any(genome.flips for genome in genomes):
        return result
    # Sorted by content, so that neither ids nor the isomer that a file holds can matter.
    isomers = {
        index: sorted((genome, genome.other_isomer()), key=Reading.adjacencies)
        for index, genome in enumerate(genomes)
        if len(genome.chromosomes) == 1
    }
    ranked = sorted(isomers, key=lambda index: isomers[index][0].adjacencies())
    orders = [isomer.order()[0].markers for i in ranked for isomer in isomers[i]]
    orders += [order[0].markers for order in read_orders(_USUAL).values()]
    # A parasite's plastome is few events from any other, but no near relative for that.
    matrix, count = distances(orders) + _unshared(orders), len(ranked)
    choices = _choose(matrix[:-1, :-1].reshape(count, 2, count, 2), matrix[-1, :-1].reshape(-1, 2))
    for index, choice in zip(ranked, choices, strict=True):
        result[index] = isomers[index][choice]
    return result
