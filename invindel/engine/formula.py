"""The terms of the distance formula for one pair of circular orders without repeats."""

import numpy as np

from invindel.engine.components import bad_nodes, component_tree, crosses_good_cycle, is_bad
from invindel.engine.cover import cover_cost
from invindel.engine.diagram import TAGS, TRIVIAL, build_diagram, walk_cycles
from invindel.engine.terms import (
    BAD_COMPONENTS,
    BREAKPOINT,
    COMMON,
    COVER,
    CYCLES,
    DCJ,
    DCJ_INDEL,
    INVERSION,
    INVERSION_INDEL,
    POTENTIAL,
    UNIQUE_A,
    UNIQUE_B,
)
from invindel.jit import Array, shared


@shared("void(int32[::1], int64, int32[::1])")
def evaluate(image: Array, size_a: int, terms: Array) -> None:
    """Fill ``terms`` for the pair that ``image`` describes (see ``diagram``)."""
    common = 0
    for j in range(len(image)):
        common += int(image[j] != 0)
    # Two allocations serve the diagram, since each costs as much as the work on ten markers.
    numbers, bits = np.empty(3 * common + size_a + 1, np.int32), np.zeros(3 * common + 2, np.uint8)
    following, cycle_of = numbers[: 2 * common], numbers[: 2 * common : 2]
    last_edge, rank = numbers[2 * common : 3 * common], numbers[3 * common :]
    labels, flags = bits[: 2 * common + 2], bits[2 * common + 2 :]
    build_diagram(image, rank, following, labels)
    labels = labels[:0] if common == size_a == len(image) else labels[2:]
    cycles, potential = walk_cycles(following, labels, last_edge, flags)
    if common == 0:
        potential = (size_a > 0) + (len(image) > 0)

    trivial, doubtful = 0, False
    for cycle in range(cycles):
        trivial += flags[cycle] & TRIVIAL != 0
        if is_bad(flags[cycle]) and not crosses_good_cycle(cycle, cycle_of, last_edge, flags):
            doubtful = True
    bad_components = cover = plain_cover = 0
    if doubtful:
        last_edge, flags = last_edge[:cycles], flags[:cycles]
        parent, node_flags, node_of = component_tree(cycle_of, last_edge, flags)
        bad = np.empty(len(parent), np.uint8)
        for node in range(len(parent)):
            bad[node] = is_bad(node_flags[node])
            bad_components += int(bad[node])
        if bad_components:
            cover = plain_cover = cover_cost(parent, bad, node_flags, 0)
            if potential:
                bad = bad_nodes(parent, node_flags, node_of, flags)
                cover = cover_cost(parent, bad, node_flags, TAGS)

    terms[INVERSION_INDEL] = common - cycles + potential + cover
    terms[DCJ_INDEL] = common - cycles + potential
    terms[INVERSION] = common - cycles + plain_cover
    terms[DCJ] = common - cycles
    terms[BREAKPOINT] = common - trivial
    terms[COMMON] = common
    terms[UNIQUE_A] = size_a - common
    terms[UNIQUE_B] = len(image) - common
    terms[CYCLES] = cycles
    terms[POTENTIAL] = potential
    terms[COVER] = cover
    terms[BAD_COMPONENTS] = bad_components
