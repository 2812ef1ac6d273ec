"""What shows only once every genome has been searched: which genes are real, and which repeat."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from invindel.markers.marker import Marker, Placed


@dataclass(frozen=True)
class Consensus:
    """``false`` gives the reason for each doubtful gene that is dropped from all genomes alike."""

    false: dict[int, str]
    repeated: set[str]

    def rows(self, genome: Placed) -> list[Marker]:
        """A dropped marker that stands for no feature leaves no row."""
        return [
            row.dropped(self.false[row.doubtful]) if row.doubtful in self.false else row
            for row in genome.rows
            if row.doubtful not in self.false or not row.evidence.startswith("not annotated")
        ]


def reach_consensus(genomes: Iterable[Placed], repeats_move: bool) -> Consensus:
    """A short ORF or an extra tRNA is taken for a gene if most of its copies are annotated.

    Recovering a false one everywhere is not enough: its DNA drifts freely, so it fades from view
    in some genomes and would count as an indel there.
    """
    copies: Counter[int] = Counter()
    annotated: Counter[int] = Counter()
    repeated: set[str] = set()
    for genome in genomes:
        markers = [row for row in genome.rows if row.position is not None and row.family]
        copies.update(row.doubtful for row in markers if row.doubtful)
        annotated.update(row.doubtful for row in markers if row.doubtful and row.annotated)
        if repeats_move:
            repeated.update(name for name, n in Counter(r.family for r in markers).items() if n > 1)
    false = {
        gene: f"doubtful: annotated in {annotated[gene]} of the study's {count} places with its DNA"
        for gene, count in copies.items()
        if 2 * annotated[gene] <= count
    }
    return Consensus(false, repeated)
