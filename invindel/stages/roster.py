"""The genomes of a run, and where each is stored."""

from dataclasses import dataclass
from pathlib import Path

from invindel.genomes.model import Genome
from invindel.genomes.summary import Summary
from invindel.stages import store


@dataclass(frozen=True)
class Member:
    summary: Summary
    checksum: str
    archive: str
    key: str

    def genome(self, work: Path) -> Genome:
        genome: Genome = store.load(work / self.archive, self.key)
        return genome


def load_roster(work: Path) -> list[Member]:
    """The members, sorted by id."""
    return list(store.load(work / "roster.zip"))
