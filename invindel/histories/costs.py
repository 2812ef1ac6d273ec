"""What a branch costs in the search. Orders are rows as in ``moves``."""

from invindel.engine.formula import evaluate
from invindel.engine.terms import BREAKPOINT, INVERSION_INDEL, POTENTIAL
from invindel.histories.moves import diagram
from invindel.jit import Array, inner

# The weights: of the distance, of a breakpoint, of a rearrangement, of an indel; and the number of
# rearrangements that undo a tdrl, which is 1 if the direction of time is unknown.
DISTANCE, CUT, REARRANGEMENT, INDEL, UNDOING = range(5)


@inner
def _rearrangements(parent: Array, child: Array, flip: bool, undoing: int, work: Array) -> int:
    """An estimate of the named events that ``engine.events`` finds, from the cycles alone."""
    _, count = diagram(parent, child, flip, work)
    joined, broken, cycle, total = work[2], work[3], work[4], 0
    for index in range(count):
        vertex, size, right = broken[index], 0, 0
        while joined[vertex ^ 1] >= 0:
            cycle[size], vertex = vertex, joined[vertex ^ 1]
            joined[cycle[size]] = joined[cycle[size] ^ 1] = -1
            right += cycle[size] & 1
            size += 1
        events = size // 2
        if size > 3 and size & 1 and right % size == 0:
            # A tdrl's cycle goes round the parent once. That of its reverse does in double steps.
            single = double = 0
            for at in range(size):
                single += (cycle[at] > cycle[(at + 1) % size]) == (right > 0)
                double += (cycle[at] < cycle[(at + 2) % size]) == (right > 0)
            events = 1 if single == 1 else undoing if double == 1 else events
        total += events
    return total


@inner
def branch_cost(
    parent: Array, child: Array, unknown: Array, linear: bool, weights: Array, work: Array
) -> int:
    """The blocks that are ``unknown`` in the child cost nothing."""
    place, image, terms = work[0], work[1, : child[0]], work[2]
    best = 1 << 60
    for reading in range(1 + linear):
        for at in range(1, child[0] + 1):
            place[abs(child[at])] = 0
        size = 0
        for at in range(1, parent[0] + 1):
            size += not unknown[abs(parent[at])]
            place[abs(parent[at])] = size if parent[at] > 0 else -size
        for at in range(1, child[0] + 1):
            image[at - 1] = place[child[at]] if child[at] > 0 else -place[-child[at]]
        if reading:
            image[0] = -image[0]
        evaluate(image, size, terms)
        cost = weights[DISTANCE] * terms[INVERSION_INDEL] + weights[CUT] * terms[BREAKPOINT]
        cost += weights[INDEL] * terms[POTENTIAL]
        if weights[REARRANGEMENT] and terms[BREAKPOINT]:
            events = _rearrangements(parent, child, reading > 0, weights[UNDOING], work)
            cost += weights[REARRANGEMENT] * events
        best = min(best, cost)
    return best
