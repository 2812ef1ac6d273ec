"""The events that bring one circular order of blocks closer to another.

Edge ``e`` joins common blocks ``e`` and ``e + 1``, and has the vertices ``2e`` and ``2e + 1``. An
event cuts some edges and joins their vertices anew. It is given as a *path* of vertices: the far
end of each one's edge is joined to the next, and that of the last to the first. A path along a
cycle of the relational diagram thus makes the other order's adjacencies.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from invindel.engine.relational import reverse

Order = tuple[int, ...]
Path = Sequence[int]

# The most cuts of a tdrl that shares a breakpoint with another event.
_LONGEST_PART = 13


class Side:
    """The order to be changed, which starts with a common block, and its diagram with another.

    If ``backwards`` it is the later order, and events are undone.
    """

    def __init__(self, order: Order, other: Order, capped: bool, backwards: bool) -> None:
        self.order, self.capped, self.backwards = order, capped, backwards
        shared = set(map(abs, other))
        self.places = [at for at, block in enumerate(order) if abs(block) in shared]
        count = len(self.places)
        after = {order[at]: 2 * edge for edge, at in enumerate(self.places)}
        after |= {-order[at]: (2 * edge - 1) % (2 * count) for edge, at in enumerate(self.places)}
        self.places.append(len(order))
        self.labelled = [stop - start > 1 for start, stop in pairwise(self.places)]
        common = [block for block in other if block in after]
        self.joined: dict[int, int] = {}
        for left, right in pairwise(common + common[:1]):
            one, two = after[left], after[-right]
            if one != two ^ 1:
                self.joined[one], self.joined[two] = two, one
        self.cycles: list[list[int]] = []
        seen = set()
        for vertex in sorted(self.joined):
            cycle = []
            while vertex >> 1 not in seen:
                seen.add(vertex >> 1)
                cycle.append(vertex)
                vertex = self.joined[vertex ^ 1]
            if cycle:
                self.cycles.append(cycle)

    def is_event(self, path: Path) -> bool:
        right = sum(vertex & 1 for vertex in path)
        if len(path) == 2:
            return right == 1
        if right in (0, len(path)):
            return len(path) % 2 == 1 and self._is_riffle(path if right else path[::-1])
        if len(path) > 3:
            return False
        # Of three segments, one is inverted and moves. It cannot be the one with the cap.
        segments = _arrangement(path)
        return len(segments) == 3 and not (self.capped and segments[1] < 0 > segments[2])

    def _is_riffle(self, path: Path) -> bool:
        """Whether the segments 0 1 2 3 4 ... become 0 2 4 ... 1 3 ..., as in a tdrl. With three
        segments that is a transposition."""
        size = len(path)
        step, ranked = size // 2 if self.backwards else 1, sorted(path)
        first = ranked.index(path[0])
        return all(ranked[(first + step * at) % size] == path[at] for at in range(1, size))

    def along_cycles(self) -> Iterator[tuple[Path, int]]:
        """The events that resolve a part of a cycle, each with the length of that cycle."""
        for cycle in self.cycles:
            size, twice = len(cycle), cycle + cycle
            for start in range(size):
                for cuts in (2, *range(3, min(size, _LONGEST_PART + 1), 2)):
                    if cuts > 3 and len({v & 1 for v in twice[start : start + cuts]}) > 1:
                        break
                    if cuts < size and self.is_event(path := twice[start : start + cuts]):
                        yield path, size

    def closing_one(self) -> Iterator[Path]:
        """Moves that make one adjacency, for the first cycle. There is always such an event."""
        cycle = self.cycles[0]
        for first, second in pairwise(cycle + cycle[:1]):
            for third in self.joined:
                path = first, second, third
                if third >> 1 not in (first >> 1, second >> 1) and self.is_event(path):
                    yield path

    def leaving_one_cycle(self) -> Iterator[Path]:
        """Every event that cuts only breakpoints, and after which a single event may remain."""
        edges = sorted(vertex for vertex in self.joined if vertex & 1)
        paths: list[Path] = [(a, b ^ 1) for a, b in combinations(edges, 2)]
        for a, b, c in combinations(edges, 3):
            paths += [(a, b, c), (a, b ^ 1, c ^ 1), (a, c, b ^ 1), (a, c ^ 1, b), (a, b, c ^ 1)]
            paths += [(a, b ^ 1, c), (a, c ^ 1, b ^ 1)]
        # A tdrl and another kind are found from the other kind's side.
        if not self.backwards and all(v & 1 != other & 1 for v, other in self.joined.items()):
            paths += [p for cuts in range(5, len(edges) + 1, 2) for p in combinations(edges, cuts)]
        return (path for path in paths if self._leaves_one_cycle(path) and self.is_event(path))

    def _leaves_one_cycle(self, path: Path) -> bool:
        across, left = {}, len(self.joined) // 2
        for one, two in pairwise([path[-1], *path]):
            across[one ^ 1], across[two] = two, one ^ 1
            left -= self.joined[two] == one ^ 1
        start = vertex = next((v for v in self.joined if self.joined[v] != across.get(v)), -1)
        while left and (vertex := self.joined[across.get(vertex, vertex ^ 1)]) != start:
            left -= 1
        return left == 1

    def gathered(self, path: Path) -> list[int]:
        """The vertices that keep their edge's unique blocks so that two such runs meet."""
        found: list[int] = []
        free = {vertex >> 1 for vertex in path if self.labelled[vertex >> 1]}
        if len(free) > 1:
            for one, two in pairwise([path[-1], *path]):
                if {one >> 1, two >> 1} <= free:
                    free -= {one >> 1, two >> 1}
                    found += [one ^ 1, two]
        return found

    def after(self, path: Path) -> Order:
        # Other unique blocks stay in what is left of the cycle, where they may yet meet more.
        keeper = {v >> 1: v for v in (*path, path[-1] ^ 1, *self.gathered(path))}
        cuts = [
            self.places[edge] + 1 if keeper[edge] & 1 else self.places[edge + 1]
            for edge in sorted(keeper)
        ]
        order = list(self.order[: cuts[0]])
        for segment in _arrangement(path)[1:]:
            blocks = self.order[cuts[abs(segment) - 1] : cuts[abs(segment)]]
            order += blocks if segment > 0 else reverse(blocks)
        return (*order, *self.order[cuts[-1] :])


def _arrangement(path: Path) -> list[int]:
    """The signed segments that are on one circle with segment 0, which holds the origin."""
    rank = {edge: index for index, edge in enumerate(sorted(vertex >> 1 for vertex in path))}
    ends = [2 * rank[vertex >> 1] + (vertex & 1) for vertex in path]
    joined = {}
    for one, two in pairwise([ends[-1], *ends]):
        joined[one ^ 1], joined[two] = two, one ^ 1
    segments, end = [0], joined[0]
    while end != 2 * len(path) - 1:
        segments.append((end + 1) // 2 if end & 1 else -(end // 2))
        end = joined[end + 1 if end & 1 else end - 1]
    return segments
