"""The orientation of each plastome's small single-copy region.

A cell holds both orientations, and an assembly shows either by chance. Each genome gets the one
that brings it closest to its nearest relatives.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from invindel.jit import Array
from invindel.markers.inverted_repeat import SSC
from invindel.markers.marker import MarkedGenome

Distances = Callable[[Sequence[Sequence[str]]], Array]


def _other_isomer(genome: MarkedGenome) -> MarkedGenome:
    order = genome.chromosomes[0]
    inside = [genome.rows[row].region == SSC for row, _ in order]
    first = next((i for i in range(len(order)) if inside[i] and not inside[i - 1]), None)
    if first is None:
        return genome
    places = [(first + step) % len(order) for step in range(sum(inside))]
    turned = list(order)
    for place, source in zip(places, reversed(places), strict=True):
        turned[place] = (order[source][0], -order[source][1])
    return replace(genome, chromosomes=(tuple(turned), *genome.chromosomes[1:]))


def _signature(order: Sequence[str]) -> list[tuple[str, str]]:
    """The adjacencies, which are the same from any start and either strand."""
    opposite = [name[1:] if name[0] == "-" else f"-{name}" for name in order]
    return sorted(
        min((order[i - 1], order[i]), (opposite[i], opposite[i - 1])) for i in range(len(order))
    )


def _recorded(genome: MarkedGenome) -> MarkedGenome:
    note = "read in the other orientation of the small single-copy region"
    rows = [
        row._replace(evidence=f"{row.evidence}; {note}".removeprefix("; "))
        if row.region == SSC
        else row
        for row in genome.rows
    ]
    return replace(genome, rows=rows)


def _unshared(genomes: Sequence[MarkedGenome]) -> Array:
    """How many families only one genome of each pair has."""
    held = [{row.family for row in genome.rows if row.anchor is not None} for genome in genomes]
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


def orient_isomers(genomes: Sequence[MarkedGenome], distances: Distances) -> list[MarkedGenome]:
    """``distances`` gives the square matrix of circular orders."""
    result = list(genomes)
    single = [index for index, genome in enumerate(genomes) if len(genome.chromosomes) == 1]
    if not any(row.region == SSC for index in single for row in genomes[index].rows):
        return result

    def order(genome: MarkedGenome) -> Sequence[str]:
        return genome.order(circular=True)[0].markers

    # Sorted by content, so that it cannot matter which isomer a file holds.
    isomers = [
        sorted((genomes[i], _other_isomer(genomes[i])), key=lambda g: _signature(order(g)))
        for i in single
    ]
    matrix = distances([order(genome) for pair in isomers for genome in pair])
    # A parasite's plastome is few events from any other, but no near relative for that.
    unshared = _unshared([genomes[index] for index in single])[:, None, :, None]
    choices = _choose(matrix.reshape(len(single), 2, len(single), 2) + unshared)
    for index, pair, choice in zip(single, isomers, choices, strict=True):
        if pair[choice] is not genomes[index]:
            result[index] = _recorded(pair[choice])
    return result
