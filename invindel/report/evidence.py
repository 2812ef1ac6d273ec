"""For each event, a genome that shows its markers, and the rows of markers.tsv to look up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from invindel.arrays import Array
from invindel.genomes.model import GeneOrder
from invindel.histories.model import BranchEvent
from invindel.report import changed
from invindel.report.branches import Branches
from invindel.report.orders import Numbering, family

_MOST_TRIED = 12
# The page holds about this many rows in all, but some of every event.
_ROWS_IN_ALL, _FEWEST_ROWS, _MOST_ROWS = 20_000, 4, 100


@dataclass(frozen=True)
class Witness:
    """``positions`` are in the genome's order, from 0. ``omitted`` more lie in their middle."""

    genome: int
    positions: list[int]
    omitted: int


def _nearest_below(branches: Branches, node: int) -> list[int]:
    """The genomes that the fewest later events have changed come first."""
    later, tips = {node: 0}, []
    pending = [node]
    for upper in pending:
        tips += [upper] * (upper < len(branches.tree.names))
        for child in branches.tree.children[upper]:
            later[child] = later[upper] + len(branches.events[child])
            pending.append(child)
    return sorted(tips, key=later.__getitem__)


def _relatives(branches: Branches, node: int) -> Iterator[int]:
    tree = branches.tree
    while node != tree.root:
        for sibling in tree.children[tree.parent[node]]:
            if sibling != node:
                yield from branches.tips[sibling]
        node = tree.parent[node]


def _witness(
    event: BranchEvent,
    tips: Sequence[int],
    genomes: Sequence[Array],
    numbering: Numbering,
    most: int,
) -> Witness:
    wanted = np.zeros(len(numbering.families) + 1, bool)
    families = {numbering.get(family(marker), 0) for marker in event.markers}
    wanted[list(families)] = True
    best, found = tips[0], -1
    for tip in tips:
        own = np.abs(genomes[tip])
        if (count := len(set(own[wanted[own]].tolist()))) > found:
            best, found = tip, count
        if found == len(families):
            break
    own = np.abs(genomes[best])
    positions = changed.of_event(event, own, numbering)
    # Copies that cannot be told apart are all listed.
    wanted[own[positions]] = False
    positions = sorted(positions + np.flatnonzero(wanted[own]).tolist())
    omitted = max(len(positions) - most, 0)
    del positions[most // 2 : most // 2 + omitted]
    return Witness(best, positions, omitted)


def witnesses(branches: Branches, orders: Sequence[GeneOrder]) -> dict[int, list[Witness]]:
    """By branch. Lost markers are shown in a relative that has them, others in a descendant."""
    most = min(max(_ROWS_IN_ALL // max(branches.count, 1), _FEWEST_ROWS), _MOST_ROWS)
    numbering, found = Numbering(), {}
    genomes = [numbering.of(order[0].markers) for order in orders if branches.count]
    for node in branches.changed:
        below = _nearest_below(branches, node)[:_MOST_TRIED]
        beside = list(islice(_relatives(branches, node), 4 * _MOST_TRIED))
        found[node] = [
            _witness(event, beside if event.kind == "deletion" else below, genomes, numbering, most)
            for event in branches.events[node]
        ]
    return found
