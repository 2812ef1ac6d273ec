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


def drop_lone_orfs(
    genomes: Sequence[MarkedGenome], families: Sequence[Family], by_name: bool
) -> list[MarkedGenome]:
    """Drop short unnamed ORFs that most annotators passed over, or that vie for the same DNA.

    Recovering one everywhere is not enough: its DNA drifts freely, so it fades from view in
    distant genomes and would count as an indel there.
    """
    doubtful = {
        f.name for f in families if f.kind == "CDS" and not (f.standard if by_name else f.named)
    }
    carriers: Counter[str] = Counter()
    callers: Counter[str] = Counter()
    for genome in genomes:
        rows = [r for r in genome.rows if r.family in doubtful and r.anchor is not None and r.span]
        doubtful -= {r.family for r in rows if r.span and r.span.size > _LONGEST_CHANCE_ORF}
        carriers.update({row.family for row in rows})
        callers.update({row.family for row in rows if _is_call(row)})
    contested = doubtful & {name for genome in genomes for name in genome.outranked}
    lone = contested | {
        name
        for name in doubtful
        if 2 * callers[name] < carriers[name] or callers[name] == 1 < carriers[name] < len(genomes)
    }

    def without(row: Marker) -> Marker:
        if row.family not in lone or row.anchor is None:
            return row
        evidence = (
            f"a short ORF, annotated in {callers[row.family]} "
            f"of the {carriers[row.family]} genomes with its DNA"
        )
        if row.family in contested:
            evidence = "a short ORF in DNA that other genomes give to another gene"
        return row._replace(anchor=None, action=DROPPED, evidence=evidence, region="")

    return [
        MarkedGenome.of(
            g.id, [without(r) for r in g.rows if r.family not in lone or _is_call(r)], g.warnings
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
