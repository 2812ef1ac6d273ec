"""Where the probes lie in a genome's DNA, whatever its annotation says."""

from collections.abc import Iterable
from math import log
from typing import NamedTuple

import numpy as np

from invindel.genomes.model import Genome
from invindel.jit import Array
from invindel.markers.check.probes import Probes
from invindel.markers.loci import Span
from invindel.markers.similarity.chains import Search
from invindel.markers.similarity.seeds import Growth, Seeds, count_seeds, find_seeds, grow_seeds
from invindel.markers.similarity.sequences import (
    DNA,
    DNA_SCALE,
    Packed,
    dna_scores,
    reverse_complement,
)

_GROWTH = Growth(gate=45, drop=36, least=56)
_PROBES_PER_FAMILY = 6
_LONGEST_GAP = 3_500
# The share of a probe from its first to its last aligned base, and the share aligned.
_COVERAGE, _ALIGNED = 0.6, 0.45
_SHORT_PROBE, _SHORT_COVERAGE = 100, 0.75
_IDENTITY = 0.65
_EVALUE = 1e-3
_NEARLY_PERFECT, _NEARLY_WHOLE = 0.93, 0.9


class Hit(NamedTuple):
    """``allele`` is the probe. ``bases`` counts the aligned ones, and ``coverage`` is their share
    of the probe. ``typical`` is false for a probe that its own family does not bear out."""

    replicon: int
    span: Span
    family: int
    allele: int
    bases: int
    identity: float
    coverage: float
    typical: bool
    # Matching bases less mismatches.
    score: float

    @property
    def tie_break(self) -> tuple[int, int]:
        """Ties go to the upstream hit, which is the same one from either strand."""
        return self.allele, self.span.start * self.span.strand


def _closest(seeds: Array, probes: Probes) -> Array:
    """In a diverse study, only the few probes of each family that share most seeds are tried."""
    group = 2 * probes.family.astype(np.int64) + probes.typical
    order = np.flatnonzero(seeds)
    order = order[np.argsort((group[order] << 32) - seeds[order], kind="stable")]
    rank = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    wanted = np.zeros(len(seeds), bool)
    wanted[order[rank < _PROBES_PER_FAMILY]] = True
    return wanted


def find_hits(genome: Genome, probes: Probes) -> list[Hit]:
    targets = probes.index.targets
    sequences = [replicon.sequence for replicon in genome.replicons]
    total = sum(map(len, sequences))
    if not total or not len(probes.allele):
        return []
    # Each replicon runs on into its own start, so that no gene is cut at the origin.
    overhang = int(targets.lengths.max()) + _LONGEST_GAP * bool(probes.spliced.any())
    forward = [dna + dna[:overhang] for dna in sequences]
    queries = Packed.of(forward + [reverse_complement(dna) for dna in forward], DNA)
    gc = sum(dna.count(b"G") + dna.count(b"C") for dna in sequences) / total
    search = Search(dna_scores(round(gc, 2)), _GROWTH, 12, _LONGEST_GAP)
    seeds: Iterable[Seeds] = find_seeds(queries, probes.index)
    wanted = None
    if len(probes.family) > _PROBES_PER_FAMILY * len(probes.full_length):
        seeds = list(seeds)
        wanted = _closest(count_seeds(seeds, probes.index), probes)
    segments = grow_seeds(queries, probes.index, seeds, search.scores, _GROWTH, wanted)
    found = search.chain(segments, queries, targets, probes.gap_cost, probes.spliced[probes.family])

    length = targets.lengths[found.target]
    coverage = (found.target_end - found.target_start) / length
    aligned = found.columns / length
    identity = found.matches / found.columns
    good = (
        (found.score >= DNA_SCALE * log(total * len(targets.codes) / _EVALUE))
        & (identity >= _IDENTITY)
        & (coverage >= _COVERAGE)
        & (aligned >= np.where(length < _SHORT_PROBE, _SHORT_COVERAGE, _ALIGNED))
    )
    found, identity, aligned = found.take(good), identity[good], aligned[good]
    replicon, backward = found.query % len(forward), found.query >= len(forward)
    edges = np.array([found.query_start, found.gap_start, found.gap_end, found.query_end])
    start, gap_start, gap_end, end = np.where(
        backward, queries.lengths[found.query] - edges[::-1], edges
    )
    family, length = probes.family[found.target], targets.lengths[found.target]
    # Rival ORFs on the same DNA must rank alike in every strain, whatever its substitutions, so
    # all nearly perfect hits of a protein count as perfect.
    perfect = (
        (identity >= _NEARLY_PERFECT) & (aligned >= _NEARLY_WHOLE) & probes.coding[found.target]
    )
    bases, aligned = np.where(perfect, length, found.columns), np.where(perfect, 1.0, aligned)
    score = np.where(perfect, length, 2 * found.matches - found.columns)

    # Most probes of a family give the same answer; the best one speaks for them.
    order = np.lexsort((found.target, -identity, -score * aligned))
    order = order[start[order] < np.array([*map(len, sequences)])[replicon[order]]]
    place = np.stack([found.query, family, start, end])[:, order]
    grouped = np.lexsort(place)
    order = order[grouped[np.diff(place[:, grouped], prepend=-1).any(axis=0)]]
    columns = (
        replicon,
        start,
        end,
        np.where(backward, -1, 1),
        gap_start,
        gap_end,
        family,
        probes.allele[found.target],
        bases,
        identity,
        aligned,
        probes.typical[found.target],
        score,
    )
    return [
        Hit(row[0], Span(*row[1:6]), *row[6:])
        for row in zip(*(column[order].tolist() for column in columns), strict=True)
    ]
