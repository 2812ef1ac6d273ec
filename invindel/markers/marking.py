"""The marker steps in sequence, driven by a study's settings."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from invindel.genomes.model import Genome
from invindel.genomes.summary import Summary
from invindel.markers.alleles import build_catalogue
from invindel.markers.annotated import annotated_markers
from invindel.markers.families import build_families
from invindel.markers.links import find_links, merge_links
from invindel.markers.marker import MarkedGenome
from invindel.markers.settings import Method, Thresholds, choose_method


def method_of(genomes: Sequence[Summary], settings: Mapping[str, Any]) -> Method:
    synonyms = Path(settings["synonyms"]) if settings["synonyms"] else None
    return choose_method(genomes, settings["orthologs"], settings["kinds"], synonyms)


def mark_genomes(genomes: Sequence[Genome], settings: Mapping[str, Any]) -> list[MarkedGenome]:
    """All steps in memory, for genomes sorted by id."""
    catalogue = build_catalogue(genomes, method_of([*map(Summary.of, genomes)], settings))
    links = merge_links(list(find_links(catalogue.alleles)))
    families = build_families(catalogue, links, Thresholds(**settings["families"]))
    return [MarkedGenome.of(g.id, annotated_markers(g, catalogue, families)) for g in genomes]
