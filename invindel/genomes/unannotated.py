"""Where a genome without annotation gets its genes: from its relatives, or from a gene finder."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from invindel.errors import InputError
from invindel.genomes.gene_calling import call_genes
from invindel.genomes.model import MITOCHONDRION, PLASTID, RELATIVES, Genome
from invindel.genomes.summary import Summary, Unusable

# The share of a genome's k-mers that its relatives must have. Below these, the search misses over
# a fifth of an animal mitogenome's genes, above all tRNAs, and over a tenth of a plastome's. Other
# genomes need one close relative, since their genes differ more and can be called instead.
_RELATED = {MITOCHONDRION: 0.1, PLASTID: 0.04, "": 0.2}
_ANNOTATORS = {MITOCHONDRION: "MITOS2, MitoZ or MFannot", PLASTID: "GeSeq, PGA or Chloe"}

_Call = Callable[[Genome], Genome]


def _without_relative(
    genomes: Sequence[Genome], summaries: Sequence[Summary], dna_check: bool
) -> list[int]:
    bare = [number for number, summary in enumerate(summaries) if summary.genes_from == RELATIVES]
    if not dna_check or len(bare) in (0, len(summaries)):
        return bare
    from invindel.genomes.sketch import found_in, sketch

    left = {number: sketch(genomes[number]) for number in bare}
    pooled: dict[tuple[int, str], Any] = {}
    for number, summary in enumerate(summaries):
        kind = summary.organelle
        others = [other for other in left if summaries[other].organelle in ("", kind) or not kind]
        if not others or summary.genes_from == RELATIVES:
            continue
        sketches = [left[other] for other in others]
        for other, found in zip(others, found_in(genomes[number], sketches), strict=True):
            if kind:
                # Organelles have much the same genes, so each may come from another relative.
                found = pooled[other, kind] = found | pooled.get((other, kind), False)
            if found.sum() >= max(_RELATED[kind] * len(found), 1):
                del left[other]
    return list(left)


def _with_called_genes(
    genome: Genome, settings: Mapping[str, Any], call: _Call
) -> Genome | Unusable:
    lacks, other = "no close annotated relative in the study", "add such a relative"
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
        return call(genome)
    except ImportError:
        return refused("To have its genes called, run: pip install 'invindel[fasta]'")
    except InputError as error:
        tools = " or ".join(f"{names} for a {kind}" for kind, names in _ANNOTATORS.items())
        return refused(f"Called {error}. Annotate it, as with {tools}; or {other}.")


def supply_genes(
    genomes: Sequence[Genome],
    summaries: Sequence[Summary],
    settings: Mapping[str, Any],
    threads: int = 1,
    call: _Call = call_genes,
) -> Iterator[tuple[int, Genome | Unusable]]:
    """What becomes of each unannotated genome that cannot take its relatives' genes, by number.

    ``genomes`` are taken a few at a time, so they may be read on demand.
    """
    numbers = _without_relative(genomes, summaries, settings["dna_check"])
    supply = partial(_with_called_genes, settings=settings, call=call)
    with ThreadPoolExecutor(threads) as pool:
        for start in range(0, len(numbers), threads):
            batch = numbers[start : start + threads]
            yield from zip(batch, pool.map(supply, [genomes[n] for n in batch]), strict=True)


def with_genes(
    genomes: Sequence[Genome], settings: Mapping[str, Any], threads: int = 1
) -> tuple[list[Genome], list[Summary], list[Unusable]]:
    """``supply_genes`` for genomes that are all in memory."""
    usable, unusable = {n: (g, Summary.of(g)) for n, g in enumerate(genomes)}, []
    for number, found in supply_genes(genomes, [s for _, s in usable.values()], settings, threads):
        if isinstance(found, Unusable):
            unusable.append(found)
            del usable[number]
        else:
            usable[number] = found, Summary.of(found)
    return [g for g, _ in usable.values()], [s for _, s in usable.values()], unusable
