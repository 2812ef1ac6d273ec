"""The genomes of a run, and where each is stored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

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


class OnDemand(Sequence[Any]):
    """Items that are read each time they are asked for, so that only one is held."""

    def __init__(self, count: int, read: Callable[[int], Any]) -> None:
        self._count, self._read = count, read

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        return self._read(range(self._count)[index])
