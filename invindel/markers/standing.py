"""Which alleles their own family bears out."""

from collections.abc import Sequence

import numpy as np

from invindel.jit import Array
from invindel.markers.alleles import Allele

_ALIKE_COVERAGE, _ALIKE_SIMILARITY = 0.75, 0.3
_ENOUGH_GENOMES = 4


def typical(alleles: Sequence[Allele], links: Array, family_support: Array) -> Array:
    """The alleles that resemble the gene of several genomes over their whole length.

    The rest of a well-known family are mostly slips: an exon too many, or the ORF opposite.
    """
    backing = [allele.genomes for allele in alleles]
    alike = (links["coverage"] >= _ALIKE_COVERAGE) & (links["similarity"] >= _ALIKE_SIMILARITY)
    for a, b in links[alike][["a", "b"]].tolist():
        backing[a] |= alleles[b].genomes
        backing[b] |= alleles[a].genomes
    counts = np.array([genomes.bit_count() for genomes in backing], int)
    confirmed = np.array([allele.confirmed for allele in alleles], bool)
    return np.asarray(confirmed | (counts >= np.minimum(_ENOUGH_GENOMES, family_support / 2)))
