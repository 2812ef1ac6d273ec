"""genes.zip: an index, and each genome's genes and DNA as a JSON member."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from invindel.genomes.model import GeneOrder, Genome
from invindel.genomes.summary import Summary, Unusable
from invindel.storage.records import OnDemand, load

INDEX = "index.json"


@dataclass(frozen=True)
class Entry:
    """A genome is the ``member`` of the zip file ``archive``, whose path starts from the index's
    folder and is empty for the index's own file. ``origin`` goes into provenance.json."""

    summary: Summary
    genes: int
    origin: dict[str, str]
    member: str
    archive: str = ""


@dataclass(frozen=True)
class Index:
    """With ``given_orders``, the members are gene orders and not annotated genomes."""

    genomes: list[Entry]
    unusable: list[Unusable] = field(default_factory=list)
    given_orders: bool = False
    # Files that were passed over, and might be missed.
    notes: list[str] = field(default_factory=list)

    @property
    def summaries(self) -> list[Summary]:
        return [entry.summary for entry in self.genomes]


@dataclass(frozen=True)
class StoredOrder:
    chromosomes: GeneOrder


def read_index(path: Path) -> Index:
    return load(Index, path, INDEX, "extract")


def gathered(parts: Sequence[Path], path: Path) -> Index:
    """The index for a file at ``path``, of genomes that stay in their parts."""
    whole = Index([])
    for part in parts:
        index, name = read_index(part), os.path.relpath(part, path.parent)
        whole.genomes.extend(replace(entry, archive=name) for entry in index.genomes)
        whole.unusable.extend(index.unusable)
        whole.notes.extend(index.notes)
    return whole


def stored_genomes(path: Path, index: Index) -> Sequence[Genome]:
    def read(number: int) -> Genome:
        entry = index.genomes[number]
        return load(Genome, path.parent / (entry.archive or path.name), entry.member, "extract")

    return OnDemand(len(index.genomes), read)


def stored_orders(path: Path, index: Index) -> dict[str, GeneOrder]:
    return {
        entry.summary.id: load(StoredOrder, path, entry.member, "extract").chromosomes
        for entry in index.genomes
    }
