"""Protein-coding genes of prokaryotes, plasmids and phages, from pyrodigal."""

from dataclasses import replace
from typing import Any

from invindel.errors import InputError
from invindel.genomes.locations import Interval, fit
from invindel.genomes.model import PYRODIGAL, Feature, Genome, Replicon

# Prodigal's authors advise its ready-made models for less DNA than this.
_ENOUGH_TO_TRAIN = 100_000
# Bases repeated at each end of a circle, so that a gene across the origin is whole.
_MARGIN = 15_000
# Where TGA encodes tryptophan, code 11 cuts genes into pieces and misses some of their DNA. Genes
# of this mean length show that it did not, and code 4 must add this share to the coding bases.
_WHOLE_GENES, _GAIN = 850, 0.05
# The codes of prokaryotes and their phages, which a FASTA title may state.
_CODES = (4, 11, 15, 25)
# In all but small plasmids, genes take up more of a prokaryote's DNA than this.
_LEAST_CODING, _SMALL = 0.55, 30_000


def _genes(finder: Any, replicon: Replicon, draft: bool) -> tuple[Feature, ...]:
    dna, length = replicon.sequence, replicon.length
    is_linear = draft or (
        replicon.states_topology and not replicon.circular and not replicon.plasmid
    )
    margin = 0 if is_linear else min(_MARGIN, length)
    features = []
    for gene in finder.find_genes(dna[length - margin :] + dna + dna[:margin]):
        first, last = gene.begin - margin, gene.end - margin
        if not 1 <= first <= length or last - first >= length:
            continue
        if parts := fit((Interval(first, last, gene.strand),), length, True)[0]:
            features.append(Feature("CDS", parts, genetic_code=gene.translation_table))
    return tuple(features)


def _called(genome: Genome, code: int) -> list[tuple[Feature, ...]]:
    """Without a code, each record gets the ready-made model that suits it best."""
    import pyrodigal

    sequences = sorted((replicon.sequence for replicon in genome.replicons), reverse=True)
    if sum(map(len, sequences)) >= _ENOUGH_TO_TRAIN:
        finder: Any = pyrodigal.GeneFinder(mask=True)
        finder.train(*sequences, translation_table=code or 11)
    else:
        models = pyrodigal.METAGENOMIC_BINS
        suited = [model for model in models if model.training_info.translation_table == code]
        models = pyrodigal.MetagenomicBins(suited) if suited else models
        finder = pyrodigal.GeneFinder(meta=True, metagenomic_bins=models, mask=True)
    return [_genes(finder, replicon, genome.draft) for replicon in genome.replicons]


def _coding(called: list[tuple[Feature, ...]]) -> int:
    return sum(end - start for genes in called for gene in genes for start, end, _ in gene.parts)


def call_genes(genome: Genome) -> Genome:
    """Raises InputError, without the file's name, and ImportError without pyrodigal."""
    length = sum(r.length - r.sequence.count(b"N") for r in genome.replicons)
    stated = genome.replicons[0].genetic_code * (genome.replicons[0].genetic_code in _CODES)
    called = _called(genome, stated or 11)
    if not stated and _coding(called) < _WHOLE_GENES * max(sum(map(len, called)), 1):
        other = _called(genome, 4)
        called = other if _coding(other) > _coding(called) + _GAIN * length else called
    if not any(called) or (length > _SMALL and _coding(called) < _LEAST_CODING * length):
        raise InputError(
            f"genes take up only {_coding(called) / max(length, 1):.0%} of its DNA, so it is not "
            "taken for a prokaryote, plasmid or phage"
        )
    code = next(gene.genetic_code for genes in called for gene in genes)
    pairs = zip(genome.replicons, called, strict=True)
    replicons = tuple(replace(replicon, features=genes) for replicon, genes in pairs)
    return replace(genome, replicons=replicons, genes_from=f"{PYRODIGAL}, code {code}")
