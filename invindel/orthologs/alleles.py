"""Near-identical genes of all genomes, pooled into alleles.

Later steps compare alleles and not genes, so their cost follows the diversity of a study and not
its size. Pooling ignores strand and name; where an allele's genes disagree, the majority holds.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from invindel.dna import on_strand
from invindel.genomes.model import Feature, Genome
from invindel.genomes.pieces import Pieces
from invindel.jit import Array
from invindel.orthologs.genes import Gene, find_genes
from invindel.orthologs.method import Method
from invindel.orthologs.names import Claim
from invindel.orthologs.overrides import Override, Overrides
from invindel.orthologs.tables import OrthologTable
from invindel.orthologs.translation import read_frame
from invindel.orthologs.trna import Trna, family_name, read_trna
from invindel.similarity.clustering import Clusters


class Allele(NamedTuple):
    """``genomes`` has a bit for each genome that annotates it, and ``copies`` counts its genes.
    ``confirmed`` says that a tRNA's own anticodon arm bears out its name and strand."""

    kind: str
    dna: bytes
    protein: bytes
    name: str
    standard: bool
    trna: Trna | None
    confirmed: bool
    spliced: bool
    product: str
    genomes: int
    copies: int


@dataclass(frozen=True)
class Membership:
    """For each gene of a genome its allele, counted from 1; negative if the gene is annotated on
    the allele's other strand, and 0 if it is excluded."""

    alleles: Array
    overrides: dict[int, Override]
    # How many of the genome's CDS the user's ortholog table lacks.
    unlisted: int


@dataclass
class _Pool:
    """Counters keep their order, so a tie goes to the first genome, and two swapped names are not
    both given to one gene."""

    kind: str
    feature: Feature
    spliced: bool = False
    product: str = ""
    genomes: int = 0
    strands: int = 0
    claims: Counter[Claim] = field(default_factory=Counter)

    def allele(self, dna: bytes, compartment: str) -> tuple[Allele, int]:
        """With its strand relative to the pool's first gene."""
        claims = [claim for claim, _ in self.claims.most_common() if claim.name or claim.trna]
        name, standard, trna = max(claims, key=lambda claim: claim.standard, default=Claim())
        strand, protein, confirmed = -1 if self.strands < 0 else 1, b"", False
        if self.kind == "CDS":
            protein, backwards = read_frame(dna, self.feature)
            strand = -1 if backwards else 1
        elif trna:
            text = on_strand(dna, strand)
            readings = [read_trna(text, claim.trna, compartment) for claim in claims if claim.trna]
            read, shown = max(readings, key=lambda reading: reading[1] != 0)
            # Introns lie in the anticodon loop, and their annotated ends are often a little off.
            trna = (trna if trna.anticodon else readings[0][0]) if self.spliced else read
            strand, confirmed = strand * (shown or 1), shown != 0 and not self.spliced
            name = family_name(trna, compartment)
            standard = bool(name)
        named = name, standard, trna, confirmed
        counts = self.genomes, self.claims.total()
        dna = on_strand(dna, strand)
        return Allele(self.kind, dna, protein, *named, self.spliced, self.product, *counts), strand


def _listed(genome: Genome, genes: list[Gene], table: OrthologTable, pieces: Pieces) -> int:
    """Let each CDS claim the table's family. Returns how many have none."""
    coding = [i for i, gene in enumerate(genes) if gene.kind == "CDS" and not gene.excluded]
    families = table.families(genome, [genes[i].feature for i in coding])
    pieces.add(genome, dict(zip(coding, families, strict=True)))
    for i, family in zip(coding, families, strict=True):
        genes[i] = genes[i]._replace(claim=Claim(family, bool(family)))
    return families.count("")


def _entry(genome: Genome, gene: Gene, by_table: bool) -> tuple[tuple[str, ...], bytes, bool]:
    dna = genome.replicons[gene.replicon].dna(gene.exons)
    if not dna.strip(b"N"):
        known = gene.feature.protein or (gene.claim != Claim() and repr(gene.claim))
        alone = known or repr((genome.id, gene.replicon, gene.span))
        return (gene.kind, gene.claim.name * by_table, alone), b"", False
    # The user's families must survive, and one base can make another tRNA.
    return (
        (gene.kind, gene.claim.name * (by_table and gene.kind == "CDS")),
        dna,
        gene.kind != "tRNA",
    )


def pool_genes(
    genomes: Iterable[Genome],
    method: Method,
    table: OrthologTable | None,
    overrides: Overrides | None,
) -> tuple[Sequence[Allele], dict[str, Membership]]:
    """Only one genome is held at a time."""
    namer, clusters, pieces = method.namer(), Clusters(), Pieces()
    pools: list[_Pool] = []
    members: dict[str, Membership] = {}
    for count, genome in enumerate(genomes):
        genes = find_genes(genome, namer, method.kinds)
        unlisted = _listed(genome, genes, table, pieces) if table else 0
        entries = {i: _entry(genome, g, bool(table)) for i, g in enumerate(genes) if not g.excluded}
        # By content, as the order of a record's genes changes with its origin.
        used = sorted(entries, key=lambda i: (-len(entries[i][1]), entries[i][1], entries[i][0]))
        numbers = np.zeros(len(genes), np.int32)
        numbers[used] = found = clusters.add([entries[i] for i in used])
        for number, gene in zip(found, (genes[i] for i in used), strict=True):
            if abs(number) > len(pools):
                pools.append(_Pool(gene.kind, gene.feature))
            pool = pools[abs(number) - 1]
            pool.genomes |= 1 << count
            pool.spliced |= bool(gene.span and gene.span.introns)
            pool.product = pool.product or gene.feature.product
            pool.strands += 1 if number > 0 else -1
            pool.claims[gene.claim] += 1
        given = overrides.of(genome, genes) if overrides else {}
        members[genome.id] = Membership(numbers, given, unlisted)
    if overrides:
        overrides.require_all_used()
    for name, index, family in pieces.lesser():
        if table and index not in members[name].overrides:
            members[name].alleles[index] = 0
            origin = f"{table.path.name}, where it is a piece of {family}"
            members[name].overrides[index] = Override("", origin)
    # An allele that only such pieces have goes too, or the search would bring them back.
    is_kept = np.zeros(len(pools) + 1, bool)
    for member in members.values():
        is_kept[np.abs(member.alleles)] = True
    kept = np.flatnonzero(is_kept[1:])
    settled = [pools[n].allele(clusters.firsts[n], method.compartment) for n in kept]
    signed = np.zeros(len(pools) + 1, np.int32)
    signed[kept + 1] = [number * strand for number, (_, strand) in enumerate(settled, 1)]
    for member in members.values():
        member.alleles[:] = np.sign(member.alleles) * signed[np.abs(member.alleles)]
    return [allele for allele, _ in settled], members
