"""A gene is one marker, however many proteins it has. Its longest CDS stands for it."""

import re
from collections import defaultdict

from invindel.genomes.model import Feature, shared_length

# Such an ORF is a gene of its own, though it may share the first exons and the name of its host.
_IN_INTRON = re.compile(r"intron|maturase|endonuclease|transcriptase|laglidadg|giy|\borf", re.I)
# More CDS than this with one name are a repeat or a fault, and comparing them all would be slow.
_MOST_ISOFORMS = 200


def _length(feature: Feature) -> int:
    return sum(end - start for start, end, _ in feature.parts)


def _is_isoform(feature: Feature, longer: Feature) -> bool:
    if len({part.strand for part in (*feature.parts, *longer.parts)}) > 1:
        return False
    if feature.product != longer.product and _IN_INTRON.search(
        f"{feature.product} {longer.product}"
    ):
        return False
    if feature.gene and longer.gene and feature.gene != longer.gene:
        return False
    shared = shared_length(feature, longer)
    if feature.parent and feature.parent == longer.parent and not feature.trans_spliced:
        # Under one transcript, CDS that overlap a little are neighbours in an operon.
        edges = [{edge for part in f.parts for edge in part[:2]} for f in (feature, longer)]
        if edges[0] & edges[1] and shared:
            return True
    if len(feature.parts) == len(longer.parts) == 1:
        # An ORF within a gene, in another frame, is no isoform of it.
        (start, end, strand), other = feature.parts[0], longer.parts[0]
        if (start - other.start if strand > 0 else end - other.end) % 3:
            return False
    # The two copies of a plastome's rps12 share their first exon, which is less than this.
    return 2 * shared > _length(feature)


def mark_isoforms(features: list[Feature]) -> None:
    """The CDS that stands for a gene takes the identifiers of the others too."""
    genes: dict[object, list[int]] = defaultdict(list)
    for index, feature in enumerate(features):
        if feature.kind == "CDS" and feature.parts:
            names = [name for name in (feature.parent, feature.locus_tag, feature.gene) if name]
            # Without any name, a shared end is all that shows a gene.
            for key in dict.fromkeys(names) or {min(feature.parts).start, max(feature.parts).end}:
                genes[key].append(index)
    for numbers in (n for n in genes.values() if 1 < len(n) <= _MOST_ISOFORMS):
        numbers = [number for number in numbers if not features[number].isoform]
        kept: list[int] = []
        for index in sorted(numbers, key=lambda i: (features[i].pseudo, -_length(features[i]))):
            feature = features[index]
            host = next((i for i in kept if _is_isoform(feature, features[i])), None)
            if host is None:
                kept.append(index)
            elif feature.parts != features[host].parts:
                aliases = tuple(dict.fromkeys(features[host].aliases + feature.aliases))
                features[host] = features[host]._replace(aliases=aliases)
                features[index] = feature._replace(isoform=True)
