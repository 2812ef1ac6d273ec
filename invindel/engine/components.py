"""Components of the relational diagram and their chained, tagged tree."""

import numpy as np

from invindel.engine.diagram import MANY_RUNS, ORIENTED, TAGS, TRIVIAL
from invindel.jit import Array, inner

SQUARE = 32


@inner
def find_components(cycle_of: Array, last_edge: Array) -> tuple[Array, Array]:
    """Each cycle's component, named by its first cycle, and the last edge of each component."""
    cycles = len(last_edge)
    component = np.empty(cycles, np.int32)
    end = np.empty(cycles, np.int32)
    stack = np.empty(cycles, np.int32)
    top, opened = -1, 0
    for edge in range(len(cycle_of)):
        cycle = cycle_of[edge]
        if cycle == opened:
            top += 1
            stack[top] = component[cycle] = cycle
            end[cycle] = last_edge[cycle]
            opened += 1
        # Whatever opened after this cycle and is still open interleaves with it.
        while stack[top] > cycle:
            below = component[stack[top]] = stack[top - 1]
            end[below] = max(end[below], end[stack[top]])
            top -= 1
        if end[stack[top]] == edge:
            top -= 1
    # Every link points to an earlier cycle, so one pass resolves them all.
    for cycle in range(cycles):
        component[cycle] = component[component[cycle]]
    return component, end


@inner
def component_tree(cycle_of: Array, last_edge: Array, flags: Array) -> tuple[Array, Array, Array]:
    """The chained tree: each node's parent and flags, and each cycle's node.

    Node 0 is the root, and a parent precedes its children.
    """
    component, end = find_components(cycle_of, last_edge)
    cycles = len(last_edge)
    parent = np.empty(2 * cycles, np.int32)
    node_flags = np.zeros(2 * cycles, np.uint8)
    node_of = np.zeros(cycles, np.int32)
    nodes, host, chain = 0, -1, -1
    for edge in range(len(cycle_of)):
        current = component[cycle_of[edge]]
        if node_of[current] == 0:
            if chain < 0:
                parent[nodes], node_flags[nodes], chain = host, SQUARE, nodes
                nodes += 1
            parent[nodes], node_of[current] = chain, nodes
            nodes += 1
        host = node_of[current]
        chain = parent[host] if end[current] == edge else -1
    for cycle in range(cycles):
        node_of[cycle] = node_of[component[cycle]]
        node_flags[node_of[cycle]] |= flags[cycle]
    return parent[:nodes], node_flags[:nodes], node_of


@inner
def is_bad(flags: int) -> bool:
    """Whether a cycle or component is bad when unique markers are ignored."""
    return flags & (ORIENTED | TRIVIAL | SQUARE) == 0


@inner
def crosses_good_cycle(cycle: int, cycle_of: Array, last_edge: Array, flags: Array) -> bool:
    """Whether the edge before a cycle's last is of an oriented cycle that interleaves with it."""
    other = cycle_of[last_edge[cycle] - 1]
    return bool(flags[other] & ORIENTED and (other < cycle or last_edge[other] > last_edge[cycle]))


@inner
def bad_nodes(parent: Array, node_flags: Array, node_of: Array, flags: Array) -> Array:
    """The nodes that stay bad after the costless inversions of Observations 1 and 2."""
    nodes = len(parent)
    below = np.zeros(nodes, np.int32)
    total = 0
    for cycle in range(len(flags)):
        if flags[cycle] & TAGS == TAGS:
            below[node_of[cycle]] += 1
            total += 1
    bad = np.empty(nodes, np.uint8)
    joined = total < 2
    for node in range(nodes - 1, -1, -1):
        merged = below[node] > 0 and not joined
        joined = joined or below[node] == total
        bad[node] = is_bad(node_flags[node]) and not (merged or node_flags[node] & MANY_RUNS)
        if node:
            below[parent[node]] += below[node]
    return bad
