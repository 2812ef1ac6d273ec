"""What a replicon's DNA says beyond its genes: gaps, overlapping ends, repeats and elements."""

import re
from collections.abc import Iterator, Sequence

from invindel.genomes.model import Genome, Replicon
from invindel.markers.marker import GAP, UNKNOWN, Marker
from invindel.similarity.repeats import have_inverted_ends, inverted_repeat

LSC, IR, SSC = "LSC", "IR", "SSC"
# Fewer unknown bases could not hide even a tRNA.
_SHORTEST_GAP = 50
_GAP = re.compile(b"N" * _SHORTEST_GAP + b"N*")
# The genes and coding bases of a mobile element, from an insertion sequence up to Tn3.
_MOST_GENES, _SHORTEST_ELEMENT, _LONGEST_ELEMENT = 3, 400, 5_500


def has_open_ends(genome: Genome, replicon: Replicon) -> bool:
    """Whether sequence may be missing beyond the ends of a record that is no draft's contig.

    Bacteria and titled complete genomes are often labelled linear for no reason, and FASTA and
    GFF3 need not give a topology.
    """
    untitled = "complete" not in replicon.description.lower()
    unclosed = replicon.organelle and replicon.states_topology and untitled
    return not genome.draft and (
        replicon.partial or (not replicon.circular and bool(replicon.contig or unclosed))
    )


def gap_rows(number: int, replicon: Replicon, open_ends: bool) -> Iterator[Marker]:
    for run in _GAP.finditer(replicon.sequence):
        row = Marker(number, run.start() + 1, run.end(), 0, GAP, action=UNKNOWN)
        yield row._replace(evidence="a run of N", position=(run.start() + run.end()) / 2)
    for base, beyond in ((1, -2.0), (replicon.length, 1.0)) if open_ends else ():
        row = Marker(number, base, base, 0, GAP, action=UNKNOWN)
        yield row._replace(evidence="an end of an unfinished record", position=base + beyond)


def unmatched_rows(rows: Sequence[Marker], length: int) -> Iterator[Marker]:
    """Where the genes of an unannotated mitogenome may have diverged too far to be found."""
    placed = sorted((row for row in rows if row.family), key=lambda row: row.position or 0)
    for left, right in zip(placed, placed[1:] + placed[:1], strict=True):
        if _SHORTEST_GAP < (size := (right.start - left.end) % length) < length / 2:
            row = Marker(left.replicon, left.end % length + 1, right.start - 1 or length, 0, GAP)
            at = (left.end + size / 2) % length
            yield row._replace(action=UNKNOWN, evidence="matches no relative's gene", position=at)


def with_regions(rows: Sequence[Marker], dna: bytes) -> list[Marker]:
    """The rows of a plastome, each with its place around the inverted repeat."""
    repeat = inverted_repeat(dna)

    def located(row: Marker) -> Marker:
        if repeat is None or row.position is None:
            return row
        at = repeat.start + (row.position - repeat.start) % len(dna)
        region = (
            SSC if repeat.small_start <= at < repeat.small_end else IR if at < repeat.end else LSC
        )
        return row._replace(region=region, flips=repeat.flip[0] <= at < repeat.flip[1])

    return [*map(located, rows)]


def with_elements(rows: Sequence[Marker], dna: bytes) -> list[Marker]:
    """The rows, with the few genes between terminal inverted repeats marked as mobile."""
    coding = [i for i, row in enumerate(rows) if row.kind == "CDS" and row.position is not None]
    coding.sort(key=lambda i: rows[i].position or 0)
    circle, stretches = coding + coding[:_MOST_GENES], {}
    for first, index in enumerate(coding if dna else ()):
        start = rows[index].start - 1
        for last in range(first, first + min(_MOST_GENES, len(coding))):
            end = rows[circle[last]].end
            if _SHORTEST_ELEMENT <= (end - start) % len(dna) <= _LONGEST_ELEMENT:
                stretches[first, last + 1] = start, end
    found = zip(stretches, have_inverted_ends(dna, [*stretches.values()]), strict=True)
    mobile = {i for (first, stop), enclosed in found if enclosed for i in circle[first:stop]}
    return [row._replace(mobile=True) if i in mobile else row for i, row in enumerate(rows)]
