"""The families of a study, and what each allele is worth as evidence for them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median_high
from typing import Any, NamedTuple

from invindel.dna import on_strand
from invindel.genomes.model import Genome
from invindel.genomes.summary import Summary
from invindel.orthologs.alleles import Allele, Membership, pool_genes
from invindel.orthologs.grouping import CLOSE, FULL_LENGTH, RELATED, Group, Grouping
from invindel.orthologs.method import NAMES, TABLE, Method, choose_method
from invindel.orthologs.overrides import Overrides
from invindel.orthologs.synonyms import OTHER, token
from invindel.orthologs.tables import OrthologTable
from invindel.similarity.links import Link
from invindel.similarity.mmseqs import MMSEQS2
from invindel.similarity.search import WHOLE

# Longer open reading frames hardly arise by chance.
_LONGEST_CHANCE_ORF = 450
# Above the length of one exon, and below that of the armless tRNAs of nematodes.
_SHORTEST_TRNA = 52
# No working gene has shrunk to this share of its usual length, unless it is as short as atp8.
_REMNANT, _SHORT_GENE = 1 / 3, 300
# An allele is borne out by this many genomes, or by half of those that annotate its family.
_ENOUGH_GENOMES = 4
# What is longer than this many genes holds more than one.
ONE_GENE = 1.25
# Random DNA has a stop in 21 codons, and a frameshifted gene half as many.
_CODONS_A_STOP = 40


class Family(NamedTuple):
    """``standard`` marks a gene that is known by its name. ``genomes`` has a bit for each genome
    that annotates it, ``copies`` counts those annotations, and ``length`` is that of a whole one.
    """

    name: str
    kind: str
    standard: bool
    product: str
    length: int
    genomes: int
    copies: int
    spliced: bool


class Variant(NamedTuple):
    """An allele within its family, and on the family's strand.

    Only a ``probe`` is sought in other genomes, and other genomes bear out a ``typical`` one. A
    ``remnant`` is too short to be the gene. If ``mobile``, only its site can show that it is
    another genome's ortholog. Alleles with one ``doubtful`` number stand or fall together.
    """

    family: int
    dna: bytes
    source: str
    probe: bool
    typical: bool
    remnant: bool
    mobile: bool
    doubtful: int
    excluded: str


@dataclass(frozen=True)
class Orthologs:
    method: Method
    families: list[Family]
    variants: list[Variant]
    members: Mapping[str, Membership]


def _names(grouping: Grouping, groups: Sequence[Group]) -> list[str]:
    """Where labels collide, the earlier group keeps the plain one."""
    names: dict[str, None] = {}
    numbered: Counter[str] = Counter()
    for group in groups:
        first = grouping.alleles[min(group.members)]
        vague = f"trn{first.trna.amino_acid}" if first.trna else ""
        name = label = token(group.name) or [*grouping.names(group), vague][0]
        while not name or name in names:
            stem = label or ("orf" if first.kind == "CDS" else first.kind)
            numbered[stem] += 1
            name = f"{stem}_{numbered[stem] + bool(label)}"
        names[name] = None
    return list(names)


def _whole_length(alleles: Sequence[Allele], usual: int) -> int:
    """The median over genomes of their longest copy, leaving out remnants of a known gene."""
    lengths, seen = [], 0
    for allele in sorted(alleles, key=lambda allele: -len(allele.dna)):
        lengths += [len(allele.dna)] * (allele.genomes & ~seen).bit_count()
        seen |= allele.genomes
    return median_high([length for length in lengths if length >= _REMNANT * usual] or lengths)


def _families(grouping: Grouping, groups: Sequence[Group], method: Method) -> list[Family]:
    usual, families = method.namer().synonyms.lengths, []
    for group, name in zip(groups, _names(grouping, groups), strict=True):
        own = sorted((grouping.alleles[n] for n in sorted(group.members)), key=lambda a: -a.copies)
        standard = bool(group.name) and method.by_name(own[0].kind)
        products = (a.product for a in own if a.product and (a.name == name or not standard))
        length = _whole_length(own, usual.get(name, 0) * standard)
        counts = group.genomes, sum(allele.copies for allele in own)
        spliced = any(allele.spliced for allele in own)
        families.append(
            Family(name, own[0].kind, standard, next(products, ""), length, *counts, spliced)
        )
    return families


def _backing(grouping: Grouping, links: Sequence[Link]) -> tuple[list[int], set[int]]:
    """How many genomes have a gene like each allele, and the alleles that are pieces of another."""
    alleles, pieces = grouping.alleles, set()
    genomes = [allele.genomes for allele in alleles]
    for link in links:
        if grouping.group_of[link.a] is grouping.group_of[link.b]:
            if link.coverage >= CLOSE and link.similarity >= RELATED:
                genomes[link.a] |= alleles[link.b].genomes
                genomes[link.b] |= alleles[link.a].genomes
            elif link.coverage < WHOLE and min(link.identity, link.shorter_coverage) >= FULL_LENGTH:
                pieces.add(min(link.a, link.b, key=lambda n: len(alleles[n].dna)))
    return [found.bit_count() for found in genomes], pieces


def _doubts(
    index: int, family: Family, alone: bool, grouping: Grouping, method: Method
) -> tuple[int, str]:
    """An allele's ``doubtful`` number, or 0; and why it is no marker, if that is clear already."""
    allele, group = grouping.alleles[index], grouping.group_of[index]
    if family.standard and index not in grouping.extra:
        return 0, ""
    number = 1 + grouping.extra.get(index, group.members[0])
    if family.kind == "tRNA" and method.by_name("tRNA"):
        false = alone and bool(allele.dna) and not (allele.confirmed or allele.spliced)
        return number, "an extra tRNA with no sound anticodon arm, and no relative" * false
    if family.kind != "CDS" or method.orthologs == TABLE or family.length > _LONGEST_CHANCE_ORF:
        return 0, ""
    false = method.orthologs == NAMES and method.compartment != OTHER and not grouping.names(group)
    return number, "a short ORF with no name, in an organelle" * false


def _can_be_sought(allele: Allele, alone: bool) -> bool:
    """Half a tRNA would be found in many places, and one record's broken frame is likely a slip."""
    if allele.kind == "tRNA":
        return len(allele.dna) >= _SHORTEST_TRNA
    broken = allele.protein.count(b"*") * _CODONS_A_STOP > len(allele.protein)
    return bool(allele.dna) and not (alone and broken)


def _variants(
    grouping: Grouping, links: Sequence[Link], method: Method, ids: Sequence[str]
) -> tuple[list[Family], list[Variant]]:
    groups = sorted(grouping.groups, key=lambda group: (not group.name, -group.genomes.bit_count()))
    families, number_of = _families(grouping, groups, method), {g: n for n, g in enumerate(groups)}
    backers, pieces = _backing(grouping, links)
    variants = []
    for index, (allele, group) in enumerate(zip(grouping.alleles, grouping.group_of, strict=True)):
        family, alone = families[number_of[group]], backers[index] == 1 < len(ids)
        doubtful, excluded = _doubts(index, family, alone, grouping, method)
        # Only a known gene has a length, and a majority, to be held against.
        share = len(allele.dna) / family.length if family.standard and allele.dna else 1
        enough = min(_ENOUGH_GENOMES, family.genomes.bit_count() / 2) * family.standard
        shrunk = share < _REMNANT and family.length > _SHORT_GENE
        variant = Variant(
            family=number_of[group],
            dna=on_strand(allele.dna, grouping.strand[index]),
            source=ids[(allele.genomes & -allele.genomes).bit_length() - 1],
            probe=share >= WHOLE
            and not excluded
            and _can_be_sought(allele, alone and not doubtful),
            typical=WHOLE <= share <= ONE_GENE and (allele.confirmed or backers[index] >= enough),
            remnant=share < WHOLE and (shrunk or index in pieces),
            mobile=index in grouping.by_site or (group.ambiguous and not family.standard),
            doubtful=doubtful,
            excluded=excluded,
        )
        variants.append(variant)
    return families, variants


def _apply_overrides(orthologs: Orthologs, alleles: Sequence[Allele]) -> None:
    """Add the families that the user names. An allele follows an override of all its genes, so that
    unannotated copies do too."""
    families, variants = orthologs.families, orthologs.variants
    number = {family.name: index for index, family in enumerate(families)}
    given: dict[int, list[str]] = defaultdict(list)
    for member in orthologs.members.values():
        for gene, (name, _) in member.overrides.items():
            allele = abs(int(member.alleles[gene])) - 1
            given[allele].append(name)
            if name and number.setdefault(name, len(families)) == len(families):
                bare = Family(name, "CDS", False, "", 0, 0, 0, False)
                old = families[variants[allele].family] if allele >= 0 else bare
                families.append(old._replace(name=name))
    for allele, names in given.items():
        if allele >= 0 and names.count(names[0]) == alleles[allele].copies:
            variant = variants[allele]._replace(doubtful=0)
            family = number.get(names[0], variant.family)
            variants[allele] = variant._replace(
                family=family, probe=variant.probe and bool(names[0])
            )


def content_order(summaries: Sequence[Summary]) -> list[int]:
    return sorted(range(len(summaries)), key=lambda i: (summaries[i].content, summaries[i].id))


def find_orthologs(
    genomes: Sequence[Genome],
    summaries: Sequence[Summary],
    settings: Mapping[str, Any],
    threads: int = 1,
) -> Orthologs:
    """``genomes`` are taken one at a time, so they may be read on demand."""
    method = choose_method(summaries, settings)
    table = OrthologTable(Path(settings["ortholog_table"])) if settings["ortholog_table"] else None
    overrides = Overrides(Path(settings["overrides"])) if settings["overrides"] else None
    ranked: Iterable[Genome] = (genomes[index] for index in content_order(summaries))
    alleles, members = pool_genes(ranked, method, table, overrides)
    grouping = Grouping(alleles, method, settings["families"])
    links = list(grouping.links(len(genomes), settings["protein_search"] == MMSEQS2, threads))
    grouping.join(links)
    for member in members.values():
        turned = [
            gene
            for gene, n in enumerate(member.alleles.tolist())
            if n and grouping.strand[abs(n) - 1] < 0
        ]
        member.alleles[turned] *= -1
    orthologs = Orthologs(method, *_variants(grouping, links, method, list(members)), members)
    _apply_overrides(orthologs, alleles)
    return orthologs
