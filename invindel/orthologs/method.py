"""How a study's features become families. The defaults live in the study schema."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from invindel.errors import InputError
from invindel.genomes.model import RELATIVES
from invindel.genomes.summary import Summary
from invindel.orthologs.names import Namer
from invindel.orthologs.synonyms import OTHER

NAMES = "names"
PROTEINS = "proteins"
TABLE = "table"


@dataclass(frozen=True)
class Method:
    """``orthologs`` says how CDS are grouped, and ``reason`` why."""

    orthologs: str
    reason: str
    compartment: str
    kinds: tuple[str, ...]
    synonyms: str | None

    def namer(self) -> Namer:
        return Namer(self.compartment, Path(self.synonyms) if self.synonyms else None)

    def by_name(self, kind: str) -> bool:
        """The RNAs of organelles diverge too fast to be grouped by sequence alone."""
        return self.orthologs == NAMES or (kind != "CDS" and self.compartment != OTHER)


def choose_method(genomes: Sequence[Summary], settings: Mapping[str, Any]) -> Method:
    orthologs, table = settings["orthologs"], settings["ortholog_table"]
    # A genome without genes takes those of its relatives, and so is of their kind.
    genomes = [genome for genome in genomes if genome.genes_from != RELATIVES]
    organelles = Counter(genome.organelle for genome in genomes if genome.organelle)
    compartment, count = min(organelles.items(), key=lambda x: (-x[1], x[0]), default=(OTHER, 0))
    if 2 * count < len(genomes):
        compartment = OTHER
    reason = "the study says so"
    if table and orthologs in ("auto", TABLE):
        orthologs, reason = TABLE, f"the study gives {Path(table).name}"
    elif table or orthologs == TABLE:
        raise InputError("The setting 'ortholog_table' and 'orthologs: table' need each other.")
    elif orthologs == "auto":
        orthologs = PROTEINS if compartment == OTHER else NAMES
        reason = f"{organelles.total()} of {len(genomes)} genomes are organelles"
        if len(organelles) > 1:
            reason += ", of different kinds"
    kinds = tuple(sorted(set(settings["kinds"])))
    return Method(orthologs, reason, compartment, kinds, settings["synonyms"])
