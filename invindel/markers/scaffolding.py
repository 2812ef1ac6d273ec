"""The contigs of a draft, put in the order of a complete genome.

The contigs are joined so that the DCJ distance to the reference is least (Muñoz and others,
"Scaffold filling, contig fusion and comparative gene order inference", 2010). So a rearrangement
within a contig counts, and none is made up at a gap.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from invindel.genomes.topology import flipped, single_copies

# A contig's number, and the strand on which it is read.
Placed = tuple[int, int]
# Closes a linear chromosome to a circle. No marker's name has a space.
_CAP = "the ends"


def _joins(orders: Sequence[Sequence[str]]) -> dict[str, str]:
    """For each marker, read on either strand, the one that follows it."""
    following = {}
    for order in orders:
        for first, second in pairwise(order):
            following[first], following[flipped(second)] = second, flipped(first)
    return following


def _scaffold(contigs: dict[int, list[str]], reference: list[str], circular: bool) -> list[Placed]:
    """Contigs and reference hold the same markers, each once."""
    if not circular:
        contigs, reference = {-1: [_CAP], **contigs}, [_CAP, *reference]
    in_reference, in_draft = _joins([[*reference, reference[0]]]), _joins(list(contigs.values()))
    entered_by = {}
    for number, markers in contigs.items():
        entered_by[markers[0]], entered_by[flipped(markers[-1])] = (number, 1), (number, -1)

    def next_contig(contig: Placed) -> tuple[Placed, int]:
        """Follow reference and draft in turn to another end; the steps say how unsure that is."""
        markers = contigs[contig[0]]
        marker, steps = in_reference[markers[-1] if contig[1] > 0 else flipped(markers[0])], 0
        while marker not in entered_by:
            marker, steps = in_reference[flipped(in_draft[flipped(marker)])], steps + 1
        return entered_by[marker], steps

    # By the reference, and not by the file, whose order of contigs means nothing.
    home = {m.lstrip("-"): (n, m) for n, markers in contigs.items() for m in markers}
    placed: dict[int, int] = {}
    for marker in reference:
        number, spelt = home[marker.lstrip("-")]
        contig, circle, doubts = (number, 1 if spelt == marker else -1), list[Placed](), []
        while number not in placed and (not circle or contig != circle[0]):
            circle.append(contig)
            contig, steps = next_contig(contig)
            doubts.append(steps)
        # Circles that close too early are opened at their least sure join, and strung together.
        cut = max(range(len(doubts)), key=doubts.__getitem__, default=0) + 1
        placed.update(circle[cut:] + circle[:cut])
    order = list(placed.items())
    if circular:
        return order
    cap = order.index((-1, 1))
    return order[cap + 1 :] + order[:cap]


def order_contigs(
    contigs: Sequence[Sequence[str]], reference: Sequence[tuple[Sequence[str], bool]]
) -> list[list[Placed]]:
    """For each chromosome of the reference, its contigs in order. A contig that shares no
    single-copy marker with the reference is in none."""
    anchors = single_copies([m for contig in contigs for m in contig])
    anchors &= single_copies([m for markers, *_ in reference for m in markers])
    chromosome_of = {m.lstrip("-"): n for n, (markers, *_) in enumerate(reference) for m in markers}
    assigned: list[dict[int, list[str]]] = [{} for _ in reference]
    for number, contig in enumerate(contigs):
        found = [(chromosome_of[name], m) for m in contig if (name := m.lstrip("-")) in anchors]
        if votes := Counter(chromosome for chromosome, _ in found):
            best = max(sorted(votes), key=votes.__getitem__)
            assigned[best][number] = [marker for chromosome, marker in found if chromosome == best]
    scaffolds = []
    for own, (markers, circular, *_) in zip(assigned, reference, strict=True):
        present = {marker.lstrip("-") for contig in own.values() for marker in contig}
        shared = [marker for marker in markers if marker.lstrip("-") in present]
        scaffolds.append(_scaffold(own, shared, circular) if own else [])
    return scaffolds
