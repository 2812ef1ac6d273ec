"""The orientation of each plastome's small single-copy region.

A cell holds both orientations, and an assembly shows either by chance. Each genome gets the one
that brings it closest to its nearest relatives.
"""

from collections.abc import Callable, Sequence

import numpy as np

from invindel.jit import Array
from invindel.markers.reading import Reading

Distances = Callable[[Sequence[Sequence[str]]], Array]


def _unshared(genomes: Sequence[Reading]) -> Array:
    """How many families only one genome of each pair has."""
    held = [genome.families for genome in genomes]
    names = set().union(*held)
    has = np.array([[name in families for name in names] for families in held], float)
    lacking = has @ (1 - has).T
    return np.asarray(lacking + lacking.T)


def _choose(distance: Array) -> list[int]:
    """For ``distance[i, x, j, y]`` between isomers: grow a spanning tree, closest genome first."""
    count = len(distance)
    choice = np.full(count, -1)
    nearest = np.full((count, 2), np.inf)
    total = np.zeros((count, 2))
    # Start where there is no choice, if there is such a genome.
    current = int(np.argmin([distance[i, 0, i, 1] > 0 for i in range(count)]))
    for _ in range(count):
        choice[current] = min((0, 1), key=lambda x: (nearest[current, x], total[current, x]))
        np.minimum(nearest, distance[current, choice[current]], out=nearest)
        total += distance[current, choice[current]]
        current = int(np.argmin(np.where(choice < 0, nearest.min(axis=1), np.inf)))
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
    matrix = distances([isomer.order()[0].markers for i in ranked for isomer in isomers[i]])
    # A parasite's plastome is few events from any other, but no near relative for that.
    unshared = _unshared([genomes[index] for index in ranked])[:, None, :, None]
    choices = _choose(matrix.reshape(len(ranked), 2, len(ranked), 2) + unshared)
    for index, choice in zip(ranked, choices, strict=True):
        result[index] = isomers[index][choice]
    return result
