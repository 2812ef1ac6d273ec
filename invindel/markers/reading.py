"""The order in which a genome's markers are read. It is all that is held of each genome at once."""

import sys
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby

from invindel.genomes.model import Chromosome, GeneOrder
from invindel.genomes.topology import flipped
from invindel.markers.marker import GAP, Marker

# A row of the genome and its signed family; or, for missing sequence, this.
Entry = tuple[int, str]
MISSING: Entry = (-1, "")


def inverted(entries: list[Entry]) -> list[Entry]:
    return [(row, name and sys.intern(flipped(name))) for row, name in reversed(entries)]


@dataclass(frozen=True)
class Reading:
    """``replicons`` says on which each chromosome starts. ``flips`` are the rows that the other
    isomer of a plastome turns, and ``turned`` is whether this is that one."""

    chromosomes: list[list[Entry]]
    replicons: list[int]
    mobile: frozenset[str] = frozenset()
    flips: frozenset[int] = field(default_factory=frozenset)
    turned: bool = False

    @classmethod
    def of(cls, rows: list[Marker], repeated: set[str]) -> "Reading":
        placed = sorted(
            (row.replicon, row.position, row.family, index)
            for index, row in enumerate(rows)
            if row.position is not None
        )
        chromosomes = {}
        for replicon, own in groupby(placed, lambda entry: entry[0]):
            entries = [
                MISSING
                if rows[index].kind == GAP
                else (index, sys.intern("-" * (rows[index].strand < 0) + family))
                for _, _, family, index in own
            ]
            if set(entries) != {MISSING}:
                chromosomes[replicon] = entries
        mobile = (family for *_, family, i in placed if rows[i].mobile or family in repeated)
        flips = frozenset(i for *_, i in placed if rows[i].flips and rows[i].kind != GAP)
        return cls(
            [*chromosomes.values()], [*chromosomes], frozenset(map(sys.intern, mobile)), flips
        )

    @property
    def rows(self) -> list[int]:
        return [row for entries in self.chromosomes for row, name in entries if name]

    @property
    def families(self) -> set[str]:
        return {name.lstrip("-") for entries in self.chromosomes for _, name in entries if name}

    def order(self, shapes: tuple[bool, ...] = ()) -> GeneOrder:
        """Without ``shapes``, every chromosome is circular."""
        order = []
        for number, entries in enumerate(self.chromosomes):
            markers = tuple(name for _, name in entries if name)
            before = accumulate(entry != MISSING for entry in entries)
            gaps = {int(n) for n, entry in zip(before, entries, strict=True) if entry == MISSING}
            mobile = self.mobile.intersection(marker.lstrip("-") for marker in markers)
            order.append(
                Chromosome(markers, not shapes or shapes[number], tuple(sorted(gaps)), mobile)
            )
        return tuple(order)

    def adjacencies(self) -> list[tuple[str, str]]:
        """Of circles. They are the same from any start and either strand."""
        return sorted(
            min((markers[i - 1], markers[i]), (flipped(markers[i]), flipped(markers[i - 1])))
            for markers in ([name for _, name in entries if name] for entries in self.chromosomes)
            for i in range(len(markers))
        )

    def other_isomer(self) -> "Reading":
        (entries,) = self.chromosomes
        places = [at for at, entry in enumerate(entries) if entry != MISSING]
        inside = [entries[at][0] in self.flips for at in places]
        first = next((i for i in range(len(places)) if inside[i] and not inside[i - 1]), None)
        if first is None:
            return self
        start, last = places[first], places[(first + sum(inside) - 1) % len(places)]
        span = [(start + step) % len(entries) for step in range((last - start) % len(entries) + 1)]
        turned = list(entries)
        for at, entry in zip(span, inverted([entries[at] for at in span]), strict=True):
            turned[at] = entry
        return replace(self, chromosomes=[turned], turned=not self.turned)
