"""What shows only once every genome has been checked."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from invindel.markers.families import Family
from invindel.markers.marker import DROPPED, KEPT, NAMED, RECOVERED, MarkedGenome, Marker

# Longer open reading frames hardly arise by chance.
_LONGEST_CHANCE_ORF = 450
_MANY_CORRECTIONS, _MANY_SHARE, _TIMES_THE_MEDIAN = 5, 0.1, 3


def _is_call(row: Marker) -> bool:
    return row.action != RECOVERED or bool(row.label or row.locus_tag)


def _reasons(genomes: Sequence[MarkedGenome], unnamed: set[str]) -> dict[str, str]:
    short = set(unnamed)
    carriers: Counter[str] = Counter()
    callers: Counter[str] = Counter()
    for genome in genomes:
        rows = [row for row in genome.rows if row.family in unnamed and row.anchor is not None]
        short -= {row.family for row in rows if row.span and row.span.size > _LONGEST_CHANCE_ORF}
        carriers.update({row.family for row in rows})
        callers.update({row.family for row in rows if _is_call(row)})
    reasons = {
        name: f"a short ORF, annotated in {callers[name]} of {carriers[name]} genomes with its DNA"
        for name in short
        if 2 * callers[name] < carriers[name] or callers[name] == 1 < carriers[name] < len(genomes)
    }
    for name in short & {name for genome in genomes for name in genome.doubts.outranked}:
        reasons[name] = "a short ORF in DNA that other genomes give to another gene"
    for name in unnamed & {name for genome in genomes for name in genome.doubts.echoes}:
        reasons[name] = "an ORF in a repeat of part of a longer gene"
    return reasons


def drop_doubtful_orfs(
    genomes: Sequence[MarkedGenome], families: Sequence[Family], by_name: bool
) -> list[MarkedGenome]:
    """Drop unnamed ORFs that are likely no genes, from all genomes alike.

    Recovering one everywhere is not enough: its DNA drifts or recombines freely, so it fades from
    view in some genomes and would count as an indel there.
    """
    unnamed = {
        f.name for f in families if f.kind == "CDS" and not (f.standard if by_name else f.named)
    }
    reasons = _reasons(genomes, unnamed)

    def judged(row: Marker) -> Marker:
        if row.family not in reasons or row.anchor is None:
            return row
        return row._replace(anchor=None, action=DROPPED, evidence=reasons[row.family], region="")

    return [
        MarkedGenome.of(
            g.id, [judged(r) for r in g.rows if r.family not in reasons or _is_call(r)], g.warnings
        )
        for g in genomes
    ]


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
