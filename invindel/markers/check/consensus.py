"""What shows only once every genome has been checked."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from invindel.markers.check.contests import settle_contests
from invindel.markers.families import Family
from invindel.markers.marker import KEPT, NAMED, MarkedGenome, without

# Longer open reading frames hardly arise by chance.
_LONGEST_CHANCE_ORF = 450
_MANY_CORRECTIONS, _MANY_SHARE, _TIMES_THE_MEDIAN = 5, 0.1, 3


def _reasons(
    genomes: Sequence[MarkedGenome], unnamed: set[str], pieces: set[str]
) -> dict[str, str]:
    short = set(unnamed)
    carriers: Counter[str] = Counter()
    callers: Counter[str] = Counter()
    for genome in genomes:
        rows = [row for row in genome.rows if row.family in unnamed and row.anchor is not None]
        short -= {row.family for row in rows if row.span and row.span.size > _LONGEST_CHANCE_ORF}
        carriers.update({row.family for row in rows})
        callers.update({row.family for row in rows if row.is_annotated})
    reasons = {
        name: f"a short ORF, annotated in {callers[name]} of {carriers[name]} genomes with its DNA"
        for name in short
        if 2 * callers[name] < carriers[name] or callers[name] == 1 < carriers[name] < len(genomes)
    }
    return reasons | dict.fromkeys(
        short & pieces, "a short ORF in DNA that other genomes give to a known gene"
    )


def reach_consensus(
    genomes: Sequence[MarkedGenome], families: Sequence[Family], by_name: bool
) -> list[MarkedGenome]:
    """Settle the contests, and drop unnamed ORFs that are likely no genes from all genomes alike.

    Recovering one everywhere is not enough: its DNA drifts or recombines freely, so it fades from
    view in some genomes and would count as an indel there.
    """
    unnamed = {
        f.name for f in families if f.kind == "CDS" and not (f.standard if by_name else f.named)
    }
    known = {family.name for family in families if family.standard}
    pieces = {
        rival.family
        for genome in genomes
        for rival in genome.rivals
        if any(genome.rows[row].family in known for row in rival.hosts)
    }
    genomes = settle_contests(genomes, families)
    reasons = _reasons(genomes, unnamed, pieces)

    def judged(genome: MarkedGenome) -> MarkedGenome:
        doubtful = {
            index: reasons[row.family]
            for index, row in enumerate(genome.rows)
            if row.family in reasons and row.anchor is not None
        }
        return MarkedGenome.of(genome.id, without(genome.rows, doubtful), genome.warnings)

    return [*map(judged, genomes)]


def flag_corrections(genomes: Sequence[MarkedGenome]) -> list[MarkedGenome]:
    used = [[row for row in genome.rows if row.anchor is not None] for genome in genomes]
    counts = [sum(row.action not in (KEPT, NAMED) for row in rows) for rows in used]
    shares = [count / max(len(rows), 1) for count, rows in zip(counts, used, strict=True)]
    result = []
    for index, genome in enumerate(genomes):
        usual = median(shares[:index] + shares[index + 1 :] or [0])
        if counts[index] >= _MANY_CORRECTIONS and shares[index] > max(
            _MANY_SHARE, _TIMES_THE_MEDIAN * usual
        ):
            warning = f"unusually many corrections ({counts[index]} of {len(used[index])} markers)"
            genome = replace(genome, warnings=(*genome.warnings, warning))
        result.append(genome)
    return result
