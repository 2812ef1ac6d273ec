"""Where a genome without annotation gets its genes: from its relatives, or from a gene finder."""

from collections.abc import Mapping, Sequence
from typing import Any

from invindel.errors import InputError
from invindel.genomes.gene_calling import call_genes
from invindel.genomes.model import MITOCHONDRION, PLASTID, RELATIVES, Genome
from invindel.genomes.summary import Summary, Unusable

# The share of a genome's k-mers that a relative has. Organelles have much the same genes however
# far apart they are. Other genomes must be close, or the genes that only they have would be missed.
_RELATED_ORGANELLE, _RELATED = 0.03, 0.2
_ANNOTATORS = {MITOCHONDRION: "MITOS2, MitoZ or MFannot", PLASTID: "GeSeq, PGA or Chloe"}


def without_relative(
    genomes: Sequence[Genome], summaries: Sequence[Summary], dna_check: bool
) -> list[int]:
    """The numbers of the unannotated genomes in which a search for the others' genes will not do.

    ``genomes`` are taken one at a time, so they may be read on demand.
    """
    bare = [number for number, summary in enumerate(summaries) if summary.genes_from == RELATIVES]
    if not dna_check or len(bare) in (0, len(summaries)):
        return bare
    from invindel.genomes.sketch import shares_in, sketch

    left = {number: sketch(genomes[number]) for number in bare}
    for number, summary in enumerate(summaries):
        if left and summary.genes_from != RELATIVES:
            least = _RELATED_ORGANELLE if summary.organelle else _RELATED
            shares = zip(left, shares_in(genomes[number], [*left.values()]), strict=True)
            left = {other: left[other] for other, share in shares if share < least}
    return list(left)


def with_called_genes(genome: Genome, settings: Mapping[str, Any]) -> Genome | Unusable:
    """For a genome that ``without_relative`` names."""
    lacks, other = "no annotated relative in the study", "add such a relative"
    if not settings["dna_check"]:
        lacks, other = "'dna_check: false' keeps it from its relatives' genes", "set that to true"

    def refused(remedy: str) -> Unusable:
        return Unusable(genome.id, genome.source, f"has no annotation, and {lacks}. {remedy}")

    if organelle := genome.replicons[0].organelle:
        tools = _ANNOTATORS[organelle]
        return refused(f"It is a {organelle}'s genome: annotate it with {tools}, or {other}.")
    if settings["ortholog_table"]:
        return refused(f"The ortholog table cannot list its genes. Annotate it, or {other}.")
    try:
        return call_genes(genome)
    except ImportError:
        return refused("To have its genes called, run: pip install 'invindel[fasta]'")
    except InputError as error:
        tools = " or ".join(f"{names} for a {kind}" for kind, names in _ANNOTATORS.items())
        return refused(f"Called {error}. Annotate it, as with {tools}; or {other}.")
