"""The marker steps in sequence, driven by a study's settings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from invindel.genomes.model import PLASTID, Genome
from invindel.genomes.summary import Summary
from invindel.markers.alleles import Catalogue, build_catalogue
from invindel.markers.annotated import annotated_markers
from invindel.markers.check.checker import Checker
from invindel.markers.check.consensus import flag_corrections, reach_consensus
from invindel.markers.families import Families, build_families
from invindel.markers.inverted_repeat import with_regions
from invindel.markers.isomers import Distances, orient_isomers
from invindel.markers.links import find_links, merge_links
from invindel.markers.marker import MarkedGenome, Rival
from invindel.markers.settings import TABLE, Method, Thresholds, choose_method


def method_of(genomes: Sequence[Summary], settings: Mapping[str, Any]) -> Method:
    synonyms, table = (
        Path(settings[k]) if settings[k] else None for k in ("synonyms", "ortholog_table")
    )
    return choose_method(genomes, settings["orthologs"], settings["kinds"], synonyms, table)


class Placer:
    """Places the markers of one genome after another."""

    def __init__(self, catalogue: Catalogue, families: Families, dna_check: bool) -> None:
        self._catalogue, self._families = catalogue, families
        self._checker = Checker(catalogue, families) if dna_check else None

    def place(self, genome: Genome) -> MarkedGenome:
        warnings = []
        rivals: tuple[Rival, ...] = ()
        if self._checker is None:
            rows = annotated_markers(genome, self._catalogue, self._families)
        else:
            rows, rivals = self._checker.markers(genome)
            if not all(replicon.sequence for replicon in genome.replicons):
                warnings.append("has no sequence, so its annotation is taken unchecked")
        if self._catalogue.method.compartment == PLASTID and len(genome.replicons) == 1:
            rows = with_regions(rows, genome.replicons[0].sequence)
        if unlisted := self._catalogue.unlisted.get(genome.id):
            warnings.append(f"{unlisted} CDS are not in the ortholog table")
        return replace(MarkedGenome.of(genome.id, rows, warnings), rivals=rivals)


def reconcile(
    genomes: Sequence[MarkedGenome], families: Families, method: Method, distances: Distances
) -> list[MarkedGenome]:
    if method.orthologs != TABLE:
        genomes = reach_consensus(genomes, families.families, method.by_name("CDS"))
    return flag_corrections(orient_isomers(genomes, distances))


def mark_genomes(genomes: Sequence[Genome], settings: Mapping[str, Any]) -> list[MarkedGenome]:
    """All steps in memory, for genomes sorted by id."""
    from invindel.engine.collection import rearrangement_scores

    method = method_of([*map(Summary.of, genomes)], settings)
    catalogue = build_catalogue(genomes, method)
    links = merge_links(list(find_links(catalogue.alleles, settings["protein_search"])))
    families = build_families(catalogue, links, Thresholds(**settings["families"]))
    placed = [*map(Placer(catalogue, families, settings["dna_check"]).place, genomes)]
    return reconcile(placed, families, method, rearrangement_scores)
