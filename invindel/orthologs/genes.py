"""Annotated features as genes: each on one stretch of one strand, with the name that it claims."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from typing import NamedTuple

from invindel.genomes.model import Feature, Genome, Part, Replicon
from invindel.orthologs.names import Claim, Namer
from invindel.similarity.chains import SHORTEST_INTRON
from invindel.similarity.search import Span

# No intron that is spliced in cis is longer. Records often omit /trans_splicing, or set it on a
# gene of which only some introns are spliced in trans, so the distance decides.
_LONGEST_INTRON = 20_000
_LONGEST_INTRON_OF_TRANS_SPLICED = 4_000
# A longer tRNA is annotated together with its intron, and has an exon of this length at each end.
_LONGEST_TRNA, _TRNA_EXON = 200, 36


class Gene(NamedTuple):
    """A feature and its place. If it cannot be a marker, ``excluded`` says why."""

    replicon: int
    feature: Feature
    kind: str
    claim: Claim
    span: Span | None
    exons: tuple[Part, ...]
    excluded: str = ""
    remark: str = ""


def _step(first: Part, second: Part, length: int) -> int:
    """Bases from one exon to the next in reading direction; slightly negative if they overlap."""
    gap = second.start - first.end if first.strand > 0 else first.start - second.end
    return (gap + 100) % length - 100 if length > 200 else gap % length


def _in_reading_order(parts: tuple[Part, ...], length: int) -> tuple[Part, ...]:
    """Mend exons listed backwards, as in join(complement(1..9),complement(20..29))."""
    if len({part.strand for part in parts}) > 1:
        return parts

    def extent(exons: tuple[Part, ...]) -> int:
        return sum(_step(exons[i], exons[i + 1], length) for i in range(len(exons) - 1))

    return min(parts, parts[::-1], key=extent) if 2 * extent(parts) > length else parts


def _pieces(feature: Feature, length: int) -> list[tuple[Part, ...]]:
    limit = _LONGEST_INTRON_OF_TRANS_SPLICED if feature.trans_spliced else _LONGEST_INTRON
    parts = _in_reading_order(feature.parts, length)
    pieces = [[parts[0]]]
    for part in parts[1:]:
        last = pieces[-1][-1]
        if part.strand == last.strand and _step(last, part, length) <= min(limit, length // 2):
            pieces[-1].append(part)
        else:
            pieces.append([part])
    return [tuple(piece) for piece in pieces]


def _span(exons: tuple[Part, ...], length: int) -> Span:
    strand = exons[0].strand
    ordered = exons[::strand]
    start, end, introns = ordered[0].start, ordered[0].end, []
    for index in range(1, len(ordered)):
        earlier, later = (ordered[index - 1], ordered[index])[::strand]
        intron = _step(earlier, later, length)
        if intron >= SHORTEST_INTRON:
            introns.append((end, end + intron))
        end += intron + ordered[index].end - ordered[index].start
    return Span(start, max(end, start + 1), strand, tuple(introns))


def _place(feature: Feature, kind: str, length: int) -> tuple[Span, tuple[Part, ...], str]:
    exons, remark = feature.parts, ""
    if len(exons) > 1:
        pieces = _pieces(feature, length)
        exons = max(pieces, key=lambda piece: sum(part.end - part.start for part in piece))
        if len(pieces) > 1:
            remark = f"trans-spliced from {len(pieces)} places; placed at the longest"
    elif kind == "tRNA" and exons[0].end - exons[0].start > _LONGEST_TRNA:
        start, end, strand = exons[0]
        exons = (Part(start, start + _TRNA_EXON, strand), Part(end - _TRNA_EXON, end, strand))
        exons = exons[::strand]
    return (_span(exons, length) if len(exons) > 1 else Span(*exons[0])), exons, remark


def _genes(index: int, replicon: Replicon, namer: Namer, kinds: Collection[str]) -> Iterator[Gene]:
    seen = set()
    coding = [f.parts[0] for f in replicon.features if f.kind == "CDS" and f.parts]
    middles = sorted((strand, (start + end) // 2) for start, end, strand in coding)
    for feature in replicon.features:
        kind = namer.kind(feature)
        claim = namer.claim(kind, feature)
        if not feature.parts:
            yield Gene(index, feature, kind, claim, None, (), feature.remark)
            continue
        span, exons, remark = _place(feature, kind, replicon.length)
        excluded = ""
        if kind not in kinds:
            excluded = f"{kind} is not among the study's kinds"
        elif feature.pseudo:
            excluded = "annotated as a pseudogene"
        elif feature.isoform:
            excluded = "an isoform; the gene's longest CDS stands for it"
        elif (kind, span) in seen:
            excluded = "annotated twice"
        elif (feature.kind, kind, claim.standard) == ("gene", "CDS", False):
            first, last = (bisect_left(middles, (span.strand, edge)) for edge in span[:2])
            excluded = "a gene feature that spans other genes, as a transcript does" * (
                first < last
            )
        if not excluded:
            seen.add((kind, span))
        remark = "; ".join(filter(None, (feature.remark, remark)))
        yield Gene(index, feature, kind, claim, span, exons, excluded, remark)


def find_genes(genome: Genome, namer: Namer, kinds: Collection[str]) -> list[Gene]:
    """One for each feature of the genome, in the order of the file."""
    replicons = enumerate(genome.replicons)
    return [gene for index, replicon in replicons for gene in _genes(index, replicon, namer, kinds)]
