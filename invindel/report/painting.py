"""Gene orders lined up with one reference genome, and that genome cut into blocks."""

from dataclasses import dataclass

import numpy as np

from invindel.genomes.model import GeneOrder
from invindel.jit import Array
from invindel.phylogeny.panel import Chromosomes, Panel, joined

_MOST_BLOCKS = 14


@dataclass(frozen=True)
class Painting:
    """``genomes`` are the panel's, turned to follow the reference. ``place`` is each locus's
    signed position in the reference, from 1, or 0. A block starts at each of ``starts``."""

    reference: int
    genomes: list[Chromosomes]
    place: Array
    starts: Array

    def places(self, loci: Array) -> Array:
        return np.asarray(self.place[np.abs(loci)] * np.sign(loci))


def breaks_between(places: Array) -> Array:
    """For neighbours among positions other than 0: whether they are none in the reference.

    Markers that the genome lacks do not count as lying between.
    """
    ranks = (np.unique(np.abs(places), return_inverse=True)[1] + 1) * np.sign(places)
    return np.asarray(np.diff(ranks) != 1)


def _as_given(genome: Chromosomes, given: GeneOrder, panel: Panel) -> Chromosomes:
    """The reference in the user's reading, so that the maps start where its record does."""
    if len(genome) > 1:
        return genome
    loci, circular = genome[0]
    number = {name: family for family, name in enumerate(panel.family_names, 1)}
    signed = [
        (str(marker).startswith("-"), str(marker).lstrip("+-")) for marker in given[0].markers
    ]
    wanted = np.array([-number[name] if minus else number[name] for minus, name in signed])
    for reading in (loci, -loci[::-1]):
        families = panel.family_of[np.abs(reading)] * np.sign(reading)
        for start in np.flatnonzero(families == wanted[0]) if circular else [0]:
            if np.array_equal(np.roll(families, -start), wanted):
                return [(np.roll(reading, -start), circular)]
    return genome


def _following(loci: Array, circular: bool, place: Array) -> Array:
    places = place[np.abs(loci)] * np.sign(loci)
    if np.sign(places).sum() < 0:
        loci, places = -loci[::-1], -places[::-1]
    if circular and places.any():
        first = int(np.where(places == 0, np.inf, np.abs(places)).argmin())
        loci = np.roll(loci, -first - int(places[first] < 0))
    return loci


def _block_starts(genomes: list[Chromosomes], place: Array, size: int) -> Array:
    """Cut where many genomes break the reference, and far from earlier cuts."""
    broken = np.zeros(size + 2)
    for genome in genomes:
        places = place[np.abs(joined(genome))] * np.sign(joined(genome))
        places = places[places != 0]
        cut = breaks_between(places)
        left, right = places[:-1][cut], places[1:][cut]
        broken[np.concatenate([np.abs(left) + (left > 0), np.abs(right) + (right < 0)])] += 1
    positions = np.arange(size + 2)
    room, starts = np.minimum(positions - 1, size + 1 - positions), [1]
    while len(starts) < _MOST_BLOCKS and (score := broken * room).max() > 0:
        starts.append(int(score.argmax()))
        room = np.minimum(room, np.abs(positions - starts[-1]))
    return np.sort(starts)


def paint(panel: Panel, orders: list[GeneOrder], raw: Array) -> Painting:
    """The reference is the genome that shares most with the others, less its distance to them."""
    firsts, common = panel.firsts, panel.shared_markers()
    np.fill_diagonal(common, 0)
    weights = np.bincount(panel.distinct_of)
    twins = (weights - 1) * [len(joined(genome)) for genome in panel.genomes]
    chosen = int(((common - raw[np.ix_(firsts, firsts)]) @ weights + twins).argmax())
    reference = _as_given(panel.genomes[chosen], orders[firsts[chosen]], panel)
    loci = joined(reference)
    place = np.zeros(len(panel.family_of), np.int64)
    place[np.abs(loci)] = np.arange(1, len(loci) + 1) * np.sign(loci)
    genomes = [
        [(_following(chromosome, circular, place), circular) for chromosome, circular in genome]
        for genome in panel.genomes
    ]
    genomes[chosen] = reference
    starts = _block_starts(genomes, place, len(loci))
    # A copy that the reference lacks takes the colour of one that it has.
    by_family = np.zeros(len(panel.family_names) + 1, np.int64)
    np.put(by_family, panel.family_of[np.abs(loci[::-1])], place[np.abs(loci[::-1])])
    place = np.where(place == 0, by_family[panel.family_of], place)
    return Painting(int(firsts[chosen]), genomes, place, starts)
