"""One topology for a study. Records often call a circular genome linear."""

from collections.abc import Sequence

from invindel.genomes.summary import Summary

# Longer than nearly all linear viruses and plasmids, shorter than nearly all bacteria.
_CELLULAR_LENGTH = 500_000


def settle_topology(genomes: Sequence[Summary], setting: str) -> tuple[bool, str]:
    """Whether the study is circular, and why."""
    if setting != "auto":
        return setting == "circular", "the study says so"
    labelled = sum(genome.circular for genome in genomes)
    if labelled:
        return True, f"{labelled} of {len(genomes)} genomes are labelled circular"
    if any(genome.organelle or genome.length >= _CELLULAR_LENGTH for genome in genomes):
        return True, "organelle and bacterial genomes are circular as a rule"
    return False, "every genome is labelled linear"
