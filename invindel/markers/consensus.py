"""What shows only once every genome has been searched: which genes are real, and which repeat."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from invindel.markers.marker import OVERRIDDEN, Marker, Placed

# A gene that repeats part of a longer one is annotated in one of two places, and in one of three
# if another genome has lost it.
_FRAGMENT = 3


@dataclass(frozen=True)
class Consensus:
    """``false`` gives the reason for each doubtful number or family that is dropped everywhere."""

    false: dict[int | str, str]
    repeated: set[str]

    def rows(self, genome: Placed) -> list[Marker]:
        """A dropped marker that stands for no feature leaves no row."""
        rows = []
        for row in genome.rows:
            reason = self.false.get(row.doubtful) or self.false.get(row.family)
            if not reason or row.position is None or row.action == OVERRIDDEN:
                rows.append(row)
            elif not row.evidence.startswith("not annotated"):
                rows.append(row.dropped(reason))
        return rows


def reach_consensus(genomes: Iterable[Placed], repeats_move: bool) -> Consensus:
    """A short ORF, an extra tRNA or an ORF in a repeat is no gene if its DNA is seldom annotated so.

    Recovering it everywhere is not enough: such DNA drifts and recombines freely, so it fades from
    view in some genomes and would count as an indel there.
    """
    places: Counter[int | str] = Counter()
    annotated: Counter[int | str] = Counter()
    parts, repeated = set[str](), set[str]()
    for genome in genomes:
        markers = [row for row in genome.rows if row.position is not None and row.family]
        for row in markers:
            for key in (row.family, row.doubtful):
                places[key] += 1
                annotated[key] += row.annotated
        places.update(genome.elsewhere)
        parts.update(genome.parts)
        if repeats_move:
            repeated.update(name for name, n in Counter(r.family for r in markers).items() if n > 1)
    false = {
        key: f"{'doubtful' if isinstance(key, int) else 'a fragment of a repeat'}: annotated in "
        f"{annotated[key]} of the study's {count} places with its DNA"
        for key, count in places.items()
        if (key in parts and _FRAGMENT * annotated[key] < count)
        or (key and isinstance(key, int) and 2 * annotated[key] <= count)
    }
    return Consensus(false, repeated)
