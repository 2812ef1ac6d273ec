"""Which copies of a family lie at the same site in different genomes.

Copies share a site if they have the same marker next to them on either side. One side is enough,
so that an event beside a copy does not part it from the others.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Container, Sequence
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from invindel.markers.marker import MarkedGenome, Marker, Rival


class Site(NamedTuple):
    """A family at one end of a flanking marker. It may lie on either strand."""

    family: str
    flank: str
    downstream: bool


class Placement(NamedTuple):
    """The sites in one genome: of its markers, by row, and of each rival and its hosts."""

    markers: dict[int, Site]
    rivals: list[tuple[Site, list[Site]]]


class _Landmarks:
    """The markers of a genome that have one copy and are nowhere a rival."""

    def __init__(self, genome: MarkedGenome, unsteady: Container[str]) -> None:
        rows = [genome.rows[index] for chromosome in genome.chromosomes for index, _ in chromosome]
        copies = Counter(row.family for row in rows)
        self._anchors: dict[int, list[float]] = {}
        self._markers: dict[int, list[tuple[str, int]]] = {}
        for row in rows:
            if row.anchor is not None and copies[row.family] == 1 and row.family not in unsteady:
                self._anchors.setdefault(row.replicon, []).append(row.anchor)
                self._markers.setdefault(row.replicon, []).append((row.family, row.strand))

    def around(self, gene: Marker | Rival, hosts: Container[str] = ()) -> tuple[Site, Site]:
        """The site as told from the left and from the right."""
        anchors, markers = (
            self._anchors.get(gene.replicon, []),
            self._markers.get(gene.replicon, []),
        )

        def beside(first: int, step: int) -> Site:
            for distance in range(len(markers)):
                flank, strand = markers[(first + step * distance) % len(markers)]
                if flank not in hosts:
                    return Site(gene.family, flank, strand != step)
            return Site(gene.family, "", False)

        place = gene.anchor or 0
        return beside(bisect_left(anchors, place) - 1, -1), beside(bisect_right(anchors, place), 1)


def find_sites(genomes: Sequence[MarkedGenome]) -> list[Placement]:
    """The sites of all rivals, and of the markers of their own and their hosts' families."""
    unsteady = {rival.family for genome in genomes for rival in genome.rivals}
    involved = unsteady | {g.rows[i].family for g in genomes for r in g.rivals for i in r.hosts}
    joined: dict[tuple[Site, Site], Site] = {}

    def note(sides: tuple[Site, Site]) -> Site:
        return joined.setdefault(sides, sides[0])

    found = []
    for genome in genomes:
        around = _Landmarks(genome, unsteady).around
        markers = {
            index: note(around(row))
            for index, row in enumerate(genome.rows)
            if row.anchor is not None and row.family in involved
        }
        rivals = [note(around(r, [genome.rows[i].family for i in r.hosts])) for r in genome.rivals]
        found.append((markers, rivals))
    groups = DisjointSet(side for sides in joined for side in sides)
    for sides in joined:
        groups.merge(*sides)
    name = {side: first for group in groups.subsets() for first in [min(group)] for side in group}
    placements = []
    for genome, (markers, rivals) in zip(genomes, found, strict=True):
        sites = {row: name[site] for row, site in markers.items()}
        hosts = ([sites[row] for row in rival.hosts] for rival in genome.rivals)
        placements.append(Placement(sites, [*zip((name[s] for s in rivals), hosts, strict=True)]))
    return placements
