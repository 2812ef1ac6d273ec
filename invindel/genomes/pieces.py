"""Which members of a family are the pieces of one gene, split by a stop codon or a contig's end."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from invindel.genomes.model import Genome, Part

# Neighbours within this many bases are one gene if they add up to no more than this many.
_LONGEST_BREAK, _ONE_GENE = 3_000, 1.25

# The number of a CDS in its genome, and its length.
_Piece = tuple[int, int]


class Pieces:
    """Collects the genomes first, since a gene's whole length shows only in those that kept it."""

    def __init__(self) -> None:
        self._longest: dict[str, int] = defaultdict(int)
        self._runs: list[tuple[str, str, list[_Piece]]] = []

    def add(self, genome: Genome, families: Mapping[int, str]) -> None:
        """``families`` are by the features' numbers, counted through all replicons."""
        features = [
            (n, f) for n, replicon in enumerate(genome.replicons) for f in replicon.features
        ]
        places = defaultdict(list)
        for number, family in families.items():
            replicon, feature = features[number]
            size = sum(end - start for start, end, _ in feature.parts)
            self._longest[family] = max(self._longest[family], size)
            ordered = feature.parts[:: feature.parts[0].strand]
            whole = Part(ordered[0].start, ordered[-1].end, ordered[0].strand)
            places[family].append((replicon, whole, (number, size)))
        for family, own in places.items():
            if family and len(own) > 1:
                own.sort()
                joined = [_adjoin(own[i - 1][:2], own[i][:2], genome) for i in range(len(own))]
                first = joined.index(False) if False in joined else 0
                for index in (i % len(own) for i in range(first, first + len(own))):
                    if index == first or not joined[index]:
                        self._runs.append((genome.id, family, []))
                    self._runs[-1][2].append(own[index][2])

    def lesser(self) -> Iterator[tuple[str, int, str]]:
        """The genome, number and family of each piece but the longest of its gene."""
        for genome, family, run in self._runs:
            genes: list[list[_Piece]] = [[]]
            for piece in run:
                if sum(size for _, size in (*genes[-1], piece)) > _ONE_GENE * self._longest[family]:
                    genes.append([])
                genes[-1].append(piece)
            for pieces in genes:
                for number, _ in sorted(pieces, key=lambda piece: -piece[1])[1:]:
                    yield genome, number, family


def _adjoin(first: tuple[int, Part], second: tuple[int, Part], genome: Genome) -> bool:
    (one, a), (other, b) = first, second
    if one != other:
        return genome.draft and all(
            min(part.start, genome.replicons[number].length - part.end) <= _LONGEST_BREAK
            for number, part in (first, second)
        )
    length = genome.replicons[one].length
    gap = (b.start - a.start) % length - (a.end - a.start) % length
    return a.strand == b.strand and gap <= _LONGEST_BREAK
