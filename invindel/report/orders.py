"""The distinct gene orders of a study, and who has each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from invindel.arrays import Array
from invindel.genomes.model import GeneOrder


@dataclass(frozen=True)
class Orders:
    """Each is read as its first holder is, in chromosomes of signed numbers
    with whether they are circular. Marker ``n`` is of ``families[n - 1]``."""

    genomes: list[list[tuple[Array, bool]]]
    holders: list[list[int]]
    distinct_of: list[int]
    families: list[str]

    @property
    def firsts(self) -> list[int]:
        return [own[0] for own in self.holders]

    @property
    def commonest(self) -> list[int]:
        return sorted(range(len(self.holders)), key=lambda order: -len(self.holders[order]))

    def joined(self, order: int) -> Array:
        return np.concatenate([markers for markers, _ in self.genomes[order]])


def letter(order: int) -> str:
    """An order's name: A to Z, then AA."""
    return (letter(order // 26 - 1) if order >= 26 else "") + chr(ord("A") + order % 26)


def family(marker: int | str) -> str:
    return str(marker).removeprefix("-")


class Numbering(dict[int | str, int]):
    """The signed number of a marker's name. A new family gets the next one."""

    def __init__(self) -> None:
        self.families: list[str] = []

    def __missing__(self, marker: int | str) -> int:
        if (name := family(marker)) not in self:
            self.families.append(name)
            self[name], self[f"-{name}"] = len(self.families), -len(self.families)
        return self[str(marker)]

    def of(self, markers: Sequence[int | str]) -> Array:
        return np.fromiter(map(self.__getitem__, markers), np.int32, len(markers))


def _canonical(markers: Array, circular: bool) -> tuple[bytes, bool]:
    """The same for every strand and start."""
    readings = [markers, -markers[::-1]]
    if circular and len(markers):
        lowest = np.abs(markers).min()
        readings = [np.roll(r, -start) for r in readings for start in np.flatnonzero(r == lowest)]
    return min(reading.tobytes() for reading in readings), circular


def distinct_orders(given: Sequence[GeneOrder], rows: Sequence[int]) -> Orders:
    """Orders and their holders come in the order of the genomes in ``rows``."""
    numbering = Numbering()
    found: dict[object, tuple[list[tuple[Array, bool]], list[int]]] = {}
    for number in rows:
        genome = [(numbering.of(own.markers), own.circular) for own in given[number]]
        key = tuple(sorted(_canonical(*chromosome) for chromosome in genome))
        found.setdefault(key, (genome, []))[1].append(number)
    ranked = list(found.values())
    rank = {genome: order for order, (_, holders) in enumerate(ranked) for genome in holders}
    return Orders(
        [genome for genome, _ in ranked],
        [holders for _, holders in ranked],
        [rank[number] for number in range(len(given))],
        numbering.families,
    )
