"""Simulated annealing of the ancestors' orders, and of the tree.

Node ``u`` has the edges ``incident[bounds[u]:bounds[u + 1]]``. Edge ``e`` joins the two nodes
``ends[e]``, of which the first is the child, or any tip. Tips come first among the nodes. Orders
are rows as in ``moves``.
"""

import numpy as np

from invindel.engine.terms import TERMS
from invindel.histories.costs import branch_cost
from invindel.histories.moves import copy_row, draw, rearrange, refit
from invindel.jit import Array, inner, kernel

# The last rows hold the orders that a move may have to restore, and the one that it proposes.
SCRATCH = 3
_INTERCHANGE_ONE_IN = 5
_COPY_ONE_IN = 12
# Most edges of a large study have no breakpoint. Looking at one is no move, up to this many.
_IDLE_DRAWS = 20


@inner
def _interchange(ends: Array, incident: Array, u: int, v: int, at_u: int, at_v: int) -> None:
    """Exchange an edge of ``u`` for one of ``v``. Doing so again undoes it."""
    one, two = incident[at_u], incident[at_v]
    incident[at_u], incident[at_v] = two, one
    ends[one, int(ends[one, 1] == u)], ends[two, int(ends[two, 1] == v)] = v, u


@inner
def _shared_content(
    rows: Array, around: Array, unknown: Array, votes: Array, wanted: Array
) -> None:
    """The blocks of a node between the nodes ``around[:2]`` and a neighbour of ``around[2:]``:
    those that lie in two of its three directions."""
    for block in range(len(wanted)):
        votes[block] = 0
    for index in range(4):
        row = rows[around[index]]
        for at in range(1, row[0] + 1):
            votes[abs(row[at])] += 4 if index < 2 else 1
    one, two = (
        unknown[min(around[0], len(unknown) - 1)],
        unknown[min(around[1], len(unknown) - 1)],
    )
    for block in range(len(wanted)):
        wanted[block] = votes[block] > 4 or (votes[block] == 2 and one[block] and two[block])


@inner
def _refit_both(
    rows: Array,
    ends: Array,
    outer: Array,
    u: int,
    v: int,
    choice: int,
    unknown: Array,
    links: Array,
    wanted: Array,
) -> None:
    """Give two nodes their content after an interchange. Both take the order that ``u`` had, or
    that ``v`` had, or each keeps its own. ``outer`` has two edges of ``u``, then two of ``v``."""
    donors = np.empty(5, np.int64)
    for turn in range(2):
        donors[0] = len(rows) - SCRATCH + (turn if choice > 1 else choice)
        for index in range(4):
            edge, inside = outer[(index + 2 * turn) % 4], v if (index >> 1) ^ turn else u
            donors[index + 1] = ends[edge, 0] + ends[edge, 1] - inside
        _shared_content(rows, donors[1:], unknown, links, wanted)
        refit(rows, donors, wanted, links, rows[v if turn else u])


@inner
def _take_order(rows: Array, u: int, v: int, links: Array, wanted: Array) -> None:
    """Give ``u`` the order of ``v``, with its own content."""
    for block in range(len(wanted)):
        wanted[block] = False
    for at in range(1, rows[u, 0] + 1):
        wanted[abs(rows[u, at])] = True
    donors = np.empty(2, np.int64)
    donors[0], donors[1] = v, len(rows) - SCRATCH
    refit(rows, donors, wanted, links, rows[u])


@kernel
def anneal(
    rows: Array,
    unknown: Array,
    ends: Array,
    incident: Array,
    bounds: Array,
    linear: bool,
    free_tree: bool,
    weights: Array,
    moves: int,
    hot: float,
    cold: float,
    state: Array,
) -> int:
    """Change ``rows`` and, if ``free_tree``, the edges of a binary tree. Returns the total cost.

    ``unknown`` has a row for each tip, and a last one that is empty. The first attempt only
    scores every edge.
    """
    tips, edges, blocks, spare = len(unknown) - 1, len(ends), unknown.shape[1], len(rows) - SCRATCH
    work = np.empty((5, 2 * blocks + TERMS), np.int32)
    costs, trial = np.zeros(edges, np.int64), np.zeros(edges, np.int64)
    touched, wanted = np.empty(edges, np.int64), np.empty(blocks, np.bool_)
    total = done = u = v = at_u = at_v = 0
    for attempt in range(moves * _IDLE_DRAWS + 1):
        count, swapping, allowed = 0, False, np.inf
        if attempt == 0:
            for count in range(1, edges + 1):
                touched[count - 1] = count - 1
        elif done == moves:
            break
        else:
            edge, side = draw(state, edges), draw(state, 2)
            u, v = ends[edge, side], ends[edge, 1 - side]
            if u < tips:
                u, v = v, u
            swapping = free_tree and v >= tips and draw(state, _INTERCHANGE_ONE_IN) == 0
            if costs[edge] == 0 and not swapping:
                continue
            done += 1
            copy_row(rows[u], rows[spare])
            if swapping:
                copy_row(rows[v], rows[spare + 1])
                at_u, at_v = bounds[u] + draw(state, 3), bounds[v] + draw(state, 3)
                if incident[at_u] == edge or incident[at_v] == edge:
                    at_u = bounds[u] + (at_u - bounds[u] + (incident[at_u] == edge)) % 3
                    at_v = bounds[v] + (at_v - bounds[v] + (incident[at_v] == edge)) % 3
                _interchange(ends, incident, u, v, at_u, at_v)
            for node in (u, v):
                for at in range(bounds[node], bounds[node + 1] if swapping or node == u else 0):
                    if incident[at] != edge:
                        touched[count] = incident[at]
                        count += 1
            touched[count] = edge
            count += 1
            if swapping:
                _refit_both(rows, ends, touched, u, v, draw(state, 4), unknown, work[0], wanted)
            elif draw(state, _COPY_ONE_IN) == 0:
                _take_order(rows, u, v, work[0], wanted)
            elif rearrange(rows[u], rows[v], linear, state, work, rows[spare + 2]):
                copy_row(rows[spare + 2], rows[u])
            else:
                continue
            temperature = hot + (cold - hot) * done / moves
            allowed = -temperature * np.log((draw(state, 1 << 30) + 1) / (1 << 30))
        change = 0
        for index in range(count):
            child, parent = ends[touched[index], 0], ends[touched[index], 1]
            missing = unknown[min(child, tips)]
            trial[index] = branch_cost(rows[parent], rows[child], missing, linear, weights, work)
            change += trial[index] - costs[touched[index]]
        if change <= allowed:
            total += change
            for index in range(count):
                costs[touched[index]] = trial[index]
        else:
            copy_row(rows[spare], rows[u])
            if swapping:
                copy_row(rows[spare + 1], rows[v])
                _interchange(ends, incident, u, v, at_u, at_v)
    return total
