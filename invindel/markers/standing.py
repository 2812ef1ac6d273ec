"""How much each allele adds to its family, judged by its links within the family."""

from collections.abc import Sequence

import numpy as np

from invindel.jit import Array
from invindel.markers.alleles import Allele

_SAME_TRNA = 0.88
_ALIKE_COVERAGE, _ALIKE_SIMILARITY = 0.75, 0.3
_ENOUGH_GENOMES = 4


def redundant(alleles: Sequence[Allele], links: Array) -> Array:
    """The tRNAs for which a near-identical one can stand in; every variant of one is an allele."""
    spare = np.zeros(len(alleles), bool)
    for a, b in sorted(links[links["similarity"] >= _SAME_TRNA][["a", "b"]].tolist()):
        if alleles[a].kind == "tRNA" and not spare[a]:
            spare[b] = True
    return spare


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
