"""Hits that are parts of a gene and no copies of it."""

from collections import defaultdict
from collections.abc import Sequence

from invindel.jit import Array
from invindel.markers.check.hits import Hit
from invindel.markers.check.layout import Layout
from invindel.markers.families import Family
from invindel.markers.loci import Span

_LONGEST_BREAK = 3_000
# Two neighbours that add up to no more than this many genes are one gene.
_ONE_GENE = 1.25
_PARTIAL = 0.8
# A second copy of a tRNA must be whole and close, for tRNA-like remnants are common.
_WHOLE_TRNA, _CLOSE_TRNA = 0.9, 0.85


def _lies_in(block: tuple[int, int], spans: Sequence[Span], layout: Layout) -> bool:
    blocks = (other for span in spans for other in span.blocks)
    return any((sum(block) // 2 - start) % layout.length < end - start for start, end in blocks)


def trim_borrowed_starts(layouts: Sequence[Layout], hits: Sequence[Hit], spliced: Array) -> None:
    """Cut off the short start of a hit that spans another gene, if it is only a domain of that
    gene or the rest is a whole allele. It would put the marker on the wrong side of the other."""
    gapped = [
        (layout, number, hit)
        for layout in layouts
        for number, hit in layout.genes.items()
        if hit.span.has_intron and not spliced[hit.family] and hit not in layout.fixed
    ]
    families = {hit.family for _, _, hit in gapped}
    whole = [h for h in hits if h.family in families and h.coverage >= 1 and not h.span.has_intron]
    for layout, number, hit in gapped:
        short, long = hit.span.blocks[:: hit.span.strand]
        if short[1] - short[0] >= long[1] - long[0]:
            continue
        inside = layout.overlaps(Span(hit.span.gap_start, hit.span.gap_end, 1), "CDS")
        others = [layout.genes[n].span for n in inside if n != number]
        alleles = [h.span for h in whole if (h.replicon, h.family) == (hit.replicon, hit.family)]
        if _lies_in(short, others, layout) or (others and _lies_in(long, alleles, layout)):
            start = long[0] % layout.length
            layout.remove(number)
            layout.add(hit._replace(span=Span(start, start + long[1] - long[0], hit.span.strand)))


def join_pieces(layout: Layout, length: int, full_length: Array) -> None:
    """Join neighbours of one family that only together make up its length."""
    numbers = sorted(layout.genes, key=lambda number: layout.genes[number].span.start)
    for index in range(len(numbers) if len(numbers) > 1 else 0):
        pair = numbers[index - 1], numbers[index]
        if not all(number in layout.genes for number in pair) or pair[0] == pair[1]:
            continue
        first, second = (layout.genes[number] for number in pair)
        if (first.family, first.span.strand) != (second.family, second.span.strand):
            continue
        if first in layout.fixed or second in layout.fixed:
            continue
        start = first.span.start + (second.span.start - first.span.start) % length
        size = first.span.size + second.span.size
        if (
            start - first.span.end <= _LONGEST_BREAK
            and size <= _ONE_GENE * full_length[first.family]
        ):
            end = max(first.span.end, start + second.span.end - second.span.start)
            gap = (first.span.end, start) if start > first.span.end else (0, 0)
            for number in pair:
                layout.remove(number)
            numbers[index] = layout.add(
                first._replace(span=Span(first.span.start, end, first.span.strand, *gap))
            )


def drop_partial_copies(
    layouts: Sequence[Layout], families: Sequence[Family], full_length: Array
) -> None:
    """Beside a whole organelle gene, a partial copy only marks where a repeat happens to end."""
    copies: dict[int, list[tuple[int, Layout, int]]] = defaultdict(list)
    for layout in layouts:
        for number, hit in layout.genes.items():
            if families[hit.family].standard:
                copies[hit.family].append((hit.span.size, layout, number))
    for family, found in copies.items():
        hits = (layout.genes[number] for _, layout, number in found)
        best = max(hits, key=lambda hit: (hit.typical, hit.score * hit.coverage))
        whole = min(max(size for size, _, _ in found), full_length[family])
        for size, layout, number in found:
            hit = layout.genes[number]
            partial = size < _PARTIAL * whole
            if families[family].kind == "tRNA":
                partial = (
                    partial
                    or hit.coverage < min(_WHOLE_TRNA, best.coverage)
                    or hit.identity < min(_CLOSE_TRNA, best.identity)
                    or best.typical > hit.typical
                )
            if partial and hit not in layout.fixed:
                layout.remove(number)
