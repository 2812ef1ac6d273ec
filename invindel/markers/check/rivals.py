"""The hits of one genome that lost their DNA to another gene."""

from collections import defaultdict
from collections.abc import Sequence

from invindel.markers.check.hits import Hit
from invindel.markers.check.layout import Layout
from invindel.markers.families import Family
from invindel.markers.marker import Marker, Rival, anchor

# Shares of the shorter of two genes. Neighbours may overlap by the first, and not by the second.
_TOUCHING, _EXCLUDING = 1 / 4, 1 / 2
# A weaker hit with a long gap is mostly pieced together from paralogs in tandem.
_GAPPED_IDENTITY = 0.9


class _Rows:
    """Finds the rows of a genome by the genes that they stand for."""

    def __init__(self, rows: Sequence[Marker]) -> None:
        self.placed: dict[tuple[int, str, float], int] = {}
        self._dropped: dict[tuple[int, str, int], dict[int, int]] = defaultdict(dict)
        for index, row in enumerate(rows):
            if row.anchor is not None:
                self.placed[row.replicon, row.family, row.anchor] = index
            elif row.span:
                middle = (row.span.start + row.span.end) // 2
                self._dropped[row.replicon, row.family, row.strand][index] = middle

    def dropped(self, hit: Hit, family: str, length: int) -> int | None:
        start, end, strand = hit.span[:3]
        middles = self._dropped[hit.replicon, family, strand].items()
        return next((i for i, middle in middles if (middle - start) % length < end - start), None)


def find_rivals(
    hits: Sequence[Hit],
    layouts: Sequence[Layout],
    rows: Sequence[Marker],
    families: Sequence[Family],
) -> tuple[Rival, ...]:
    """The best hit of each family on each gene. RNAs and organelle genes go by their names."""
    lost = [
        hit
        for hit in hits
        if families[hit.family].kind == "CDS"
        and not families[hit.family].standard
        and not layouts[hit.replicon].namesake(hit)
        and (hit.identity >= _GAPPED_IDENTITY or not hit.span.has_intron)
    ]
    lost.sort(key=lambda hit: (-hit.score * hit.coverage, *hit.tie_break))
    index = _Rows(rows)
    rivals = []
    taken: set[tuple[int, int, int]] = set()
    for hit in lost:
        layout, name = layouts[hit.replicon], families[hit.family].name
        shares = {}
        for number, bases in layout.overlaps(hit.span, "CDS").items():
            gene = layout.genes[number]
            if (share := bases / min(hit.span.size, gene.span.size)) > _TOUCHING:
                key = hit.replicon, families[gene.family].name, anchor(gene.span, layout.length)
                shares[index.placed[key]] = share
        claims = {(hit.replicon, hit.family, row) for row in shares}
        if shares and taken.isdisjoint(claims) and all(rows[row].family != name for row in shares):
            taken |= claims
            rivals.append(
                Rival(
                    hit.replicon,
                    layout.length,
                    hit.span,
                    name,
                    hit.identity,
                    tuple(row for row, share in shares.items() if share > _EXCLUDING),
                    max(shares, key=shares.__getitem__),
                    index.dropped(hit, name, layout.length),
                )
            )
    return tuple(rivals)
