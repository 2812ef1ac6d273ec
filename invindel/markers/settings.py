"""The settings of the marker stages. Their defaults live in the study schema."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from invindel.errors import InputError
from invindel.genomes.summary import Summary
from invindel.markers.names import Namer
from invindel.markers.synonyms import OTHER

NAMES = "names"
PROTEINS = "proteins"
TABLE = "table"


@dataclass(frozen=True)
class Method:
    """How a study's features become families, and why."""

    orthologs: str
    reason: str
    compartment: str
    kinds: tuple[str, ...]
    synonyms: Path | None
    table: Path | None

    def namer(self) -> Namer:
        return Namer(self.compartment, self.synonyms)

    def by_name(self, kind: str) -> bool:
        return kind != "CDS" or self.orthologs == NAMES


@dataclass(frozen=True)
class Thresholds:
    min_identity: float
    min_coverage: float
    max_evalue: float
    paralog_identity: float


def choose_method(
    genomes: Sequence[Summary],
    orthologs: str,
    kinds: Sequence[str],
    synonyms: Path | None,
    table: Path | None,
) -> Method:
    organelles = Counter(genome.organelle for genome in genomes if genome.organelle)
    compartment, count = min(organelles.items(), key=lambda x: (-x[1], x[0]), default=(OTHER, 0))
    if 2 * count < len(genomes):
        compartment = OTHER
    reason = "the study says so"
    if table and orthologs in ("auto", TABLE):
        orthologs, reason = TABLE, f"the study gives {table.name}"
    elif table or orthologs == TABLE:
        raise InputError("The setting 'ortholog_table' and 'orthologs: table' need each other.")
    elif orthologs == "auto":
        orthologs = PROTEINS if compartment == OTHER else NAMES
        reason = f"{organelles.total()} of {len(genomes)} genomes are organelles"
        if len(organelles) > 1:
            reason += ", of different kinds"
    return Method(orthologs, reason, compartment, tuple(sorted(set(kinds))), synonyms, table)
