"""What decisions about a whole study need to know of each genome."""

from collections.abc import Sequence
from dataclasses import dataclass

from invindel.errors import InputError
from invindel.genomes.model import Genome


@dataclass(frozen=True)
class Summary:
    id: str
    organism: str
    source: str
    replicons: tuple[str, ...]
    lengths: tuple[int, ...]
    circular: bool
    organelle: str
    left_out: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def length(self) -> int:
        return sum(self.lengths)

    @classmethod
    def of(cls, genome: Genome) -> "Summary":
        return cls(
            id=genome.id,
            organism=genome.organism,
            source=genome.source,
            replicons=tuple(replicon.name for replicon in genome.replicons),
            lengths=tuple(replicon.length for replicon in genome.replicons),
            circular=any(replicon.circular for replicon in genome.replicons),
            organelle=genome.replicons[0].organelle,
            left_out=genome.left_out,
            warnings=genome.warnings,
        )


def require_distinct_ids(genomes: Sequence[Summary]) -> None:
    sources: dict[str, str] = {}
    for genome in genomes:
        if genome.id in sources:
            raise InputError(
                f"{sources[genome.id]} and {genome.source} both have the id {genome.id}. "
                "Rename one, or give ids in a sample sheet."
            )
        sources[genome.id] = genome.source
