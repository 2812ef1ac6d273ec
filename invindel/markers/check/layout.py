"""One gene for each stretch of DNA, chosen among the hits that compete for it."""

from collections.abc import Iterator, Sequence
from math import sqrt

import numpy as np

from invindel.jit import Array
from invindel.markers.check.hits import Hit
from invindel.markers.families import Family
from invindel.markers.loci import Span

# A hit that spans most of its probe and is this much longer than one within it is the whole gene.
_WHOLE_COVERAGE, _WHOLE_RATIO = 0.75, 1.3
_SUPPORT_WEIGHT = 0.1


class Layout:
    """The genes of one replicon. Each kind has a layer of its own, since a tRNA may overlap a
    CDS or an rRNA by much of its length."""

    def __init__(self, length: int, families: Sequence[Family]) -> None:
        self.genes: dict[int, Hit] = {}
        self.length, self._families = length, families
        self._layers: dict[str, Array] = {}
        self._count = 0
        # Genes that stand as annotated, whatever else matches their DNA.
        self.fixed: dict[Hit, int] = {}

    def _slices(self, span: Span, kind: str) -> Iterator[Array]:
        if kind not in self._layers:
            self._layers[kind] = np.zeros(self.length, np.int32)
        layer = self._layers[kind]
        for start, end in span.blocks:
            if start >= self.length:
                start, end = start - self.length, end - self.length
            yield layer[start:end]
            if end > self.length:
                yield layer[: end - self.length]

    def _covered(self, span: Span, kind: str) -> int:
        return sum(map(np.count_nonzero, self._slices(span, kind)))

    def _at_middle(self, hit: Hit) -> int:
        layer = self._layers.get(self._families[hit.family].kind)
        middle = (hit.span.start + hit.span.end) // 2 % self.length
        return 0 if layer is None else int(layer.item(middle))

    def namesake(self, hit: Hit) -> int:
        """The gene of the hit's family that holds the hit's middle, or 0. Most hits are such
        repeats of a better one, and this spares measuring their overlaps."""
        number = self._at_middle(hit)
        return number if number and self.genes[number].family == hit.family else 0

    def overlaps(self, span: Span, kind: str) -> dict[int, int]:
        """The bases that the span shares with each gene of a kind."""
        owners = np.concatenate(list(self._slices(span, kind)))
        edges = [0, *(np.flatnonzero(owners[1:] != owners[:-1]) + 1).tolist(), len(owners)]
        shared: dict[int, int] = {}
        for index in range(len(edges) - 1 if len(owners) else 0):
            if owner := int(owners[edges[index]]):
                shared[owner] = shared.get(owner, 0) + edges[index + 1] - edges[index]
        return shared

    def gene_at(self, place: Hit | Span, kind: str) -> int:
        """The gene that holds most of a feature's DNA or is mostly held by it, or 0."""
        if isinstance(place, Hit) and place in self.fixed:
            return self.fixed[place]
        if isinstance(place, Hit) and (number := self.namesake(place)):
            return number
        span, family = (place.span, place.family) if isinstance(place, Hit) else (place, -1)
        found = [
            (self.genes[number].family == family, bases, number)
            for number, bases in self.overlaps(span, kind).items()
            if 2 * bases > min(span.size, self.genes[number].span.size)
        ]
        return max(found)[2] if found else 0

    def add(self, hit: Hit, fixed: bool = False) -> int:
        self._count += 1
        if fixed:
            self.fixed[hit] = self._count
        self.genes[self._count] = hit
        for part in self._slices(hit.span, self._families[hit.family].kind):
            part[part == 0] = self._count
        return self._count

    def remove(self, number: int) -> None:
        hit = self.genes.pop(number)
        for part in self._slices(hit.span, self._families[hit.family].kind):
            part[part == number] = 0

    def _is_piece(self, piece: Hit, shared: int, whole: Hit) -> bool:
        """Whether a gene is only a part of a longer one, as after a frameshift."""
        return (
            shared >= 0.8 * piece.span.size
            and piece not in self.fixed
            and piece.span.strand == whole.span.strand
            and whole.coverage >= _WHOLE_COVERAGE
            and whole.bases >= _WHOLE_RATIO * piece.bases
            and whole.typical
            and (piece.family == whole.family or not self._families[piece.family].standard)
        )

    def _is_shadow(self, orf: Hit, shared: int, gene: Hit) -> bool:
        """Whether an ORF lies opposite a gene that more genomes annotate. A reading frame tends to
        leave the other strand free of stop codons too."""
        known, other = self._families[gene.family], self._families[orf.family]
        return (
            orf.span.strand != gene.span.strand
            and 2 * shared > gene.span.size
            and orf not in self.fixed
            and other.kind == "CDS"
            and not other.standard
            and gene.coverage >= _WHOLE_COVERAGE
            and known.support > other.support
            and known.support * gene.bases > other.support * orf.bases
        )

    def offer(self, hit: Hit) -> None:
        """Add a hit unless better ones, offered before, hold most of its DNA."""
        number = self.namesake(hit)
        if number and hit.bases < _WHOLE_RATIO * self.genes[number].bases:
            return
        family, size = self._families[hit.family], hit.span.size
        if family.kind == "CDS" and not family.standard:
            others = [kind for kind in self._layers if kind != "CDS"]
            if 2 * sum(self._covered(hit.span, kind) for kind in others) > size:
                return
        covered = self._covered(hit.span, family.kind)
        if covered:
            shared = self.overlaps(hit.span, family.kind)
            displaced = [
                n
                for n, bases in shared.items()
                if self._is_piece(self.genes[n], bases, hit)
                or self._is_shadow(self.genes[n], bases, hit)
            ]
            rivals = {n: bases for n, bases in shared.items() if n not in displaced}
            # One exon shared with another tRNA is already too much.
            limit = size / 3 if family.kind == "tRNA" and hit.span.has_intron else size / 2
            if sum(rivals.values()) > limit or any(
                self.genes[n].family == hit.family
                and 4 * bases > min(size, self.genes[n].span.size)
                for n, bases in rivals.items()
            ):
                return
            for number in displaced:
                self.remove(number)
        self.add(hit)


def by_priority(hits: Sequence[Hit], families: Sequence[Family], genomes: int) -> list[Hit]:
    """RNAs first, and known genes before ORFs; then the long, whole, close and widespread."""

    def key(hit: Hit) -> tuple[bool, bool, bool, float, int, int]:
        family = families[hit.family]
        weight = 1 + _SUPPORT_WEIGHT * family.support / genomes
        priority = hit.score * hit.coverage * sqrt(hit.bases) * weight
        return family.kind == "CDS", not family.standard, not hit.typical, -priority, *hit.tie_break

    return sorted(hits, key=key)
