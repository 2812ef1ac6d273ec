"""The markers of a study, in the shape that benchmarks and tests look at."""

from collections.abc import Iterable
from typing import NamedTuple

from invindel.genomes.model import Genome, MarkerList
from invindel.library import mark_genomes
from invindel.markers.marker import Marker
from invindel.study.settings import complete


class Marked(NamedTuple):
    """``markers`` are the rows of the first chromosome's ``order``."""

    id: str
    order: MarkerList
    markers: list[Marker]
    rows: list[Marker]
    warnings: tuple[str, ...]


def mark(genomes: Iterable[Genome], **settings: object) -> dict[str, Marked]:
    orders, placed = mark_genomes(genomes, complete(settings, "the benchmark"))
    found = {}
    for genome in orders.genomes:
        name, first = genome.summary.id, genome.order[0]
        rows = [row for row, _ in orders.rows(genome, placed[name])]
        markers = [rows[index] for index in genome.reading.rows]
        order = MarkerList(first.markers, first.gaps, first.mobile)
        found[name] = Marked(name, order, markers, rows, genome.warnings)
    return found
