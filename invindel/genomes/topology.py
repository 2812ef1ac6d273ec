"""One topology for a study. Records often call a circular genome linear."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

from invindel.genomes.summary import Summary

# Longer than nearly all linear viruses and plasmids, shorter than nearly all bacteria.
_CELLULAR_LENGTH = 500_000
_LINEAR_GENERA = ("Borrelia ", "Borreliella ", "Streptomyces ")
_LEAST_COMMON = 4
_MOST_REFERENCES = 200


def settle_topology(genomes: Sequence[Summary], setting: str) -> tuple[bool, str]:
    """Whether the study is circular by its setting and its records, and why."""
    if setting != "auto":
        return setting == "circular", "the study says so"
    labelled = sum(genome.circular for genome in genomes)
    if labelled:
        return True, f"{labelled} of {len(genomes)} genomes are labelled circular"
    if all(genome.organism.startswith(_LINEAR_GENERA) for genome in genomes):
        return False, "every genome is labelled linear, as is usual in its genus"
    if any(genome.organelle or genome.length >= _CELLULAR_LENGTH for genome in genomes):
        return True, "organelle and bacterial genomes are circular as a rule"
    return False, "every genome is labelled linear"


def flipped(marker: str) -> str:
    return marker[1:] if marker[0] == "-" else f"-{marker}"


def single_copies(markers: Sequence[str]) -> set[str]:
    return {name for name, n in Counter(m.lstrip("-") for m in markers).items() if n == 1}


def _joins_the_ends(first: list[str], second: list[str]) -> bool:
    """Whether the two ends of one order are neighbours within the other."""
    return bool(
        {(first[-1], first[0]), (flipped(first[0]), flipped(first[-1]))} & {*pairwise(second)}
    )


def find_permuted(orders: Mapping[str, Sequence[str]]) -> tuple[str, str] | None:
    """Two genomes that are one circle opened at different places, if there are such.

    Each is compared with the earlier genomes that brought new markers, which keeps this linear.
    """
    references: list[tuple[str, set[str]]] = []
    for name, order in orders.items():
        own, represented = single_copies(order), False
        for other, theirs in references:
            common = own & theirs
            if len(common) < max(_LEAST_COMMON, min(len(own), len(theirs)) / 4):
                continue
            a, b = ([m for m in o if m.lstrip("-") in common] for o in (order, orders[other]))
            if _joins_the_ends(a, b) or _joins_the_ends(b, a):
                return other, name
            represented |= own <= theirs
        if not represented and len(references) < _MOST_REFERENCES:
            references.append((name, own))
    return None
