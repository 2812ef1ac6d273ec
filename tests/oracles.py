"""Slow answers from first principles. Nothing here imports the code under test."""

from collections import deque
from itertools import combinations, permutations, product


def _reverse(order):
    return tuple(-marker for marker in reversed(order))


def canonical(order, circular):
    readings = [tuple(order), _reverse(order)]
    if circular:
        readings = [r[i:] + r[:i] for r in readings for i in range(len(r) or 1)]
    return min(readings)


def _neighbours(order, common, insertable, circular):
    turns = range(len(order) or 1) if circular else [0]
    for view in (order[turn:] + order[:turn] for turn in turns):
        for start, stop in combinations(range(len(view) + 1), 2):
            if circular and start:
                break
            yield view[:start] + _reverse(view[start:stop]) + view[stop:]
            if not any(abs(marker) in common for marker in view[start:stop]):
                yield view[:start] + view[stop:]
    absent = insertable - {abs(marker) for marker in order}
    for size in range(1, len(absent) + 1):
        for block, signs in product(permutations(absent, size), product((1, -1), repeat=size)):
            signed = tuple(marker * sign for marker, sign in zip(block, signs, strict=True))
            for at in range(len(order) + 1):
                yield order[:at] + signed + order[at:]


def search_distances(a, content_b, circular):
    """Breadth-first search from ``a``: its distance to every order of the markers ``content_b``."""
    common = {abs(marker) for marker in a} & content_b
    steps = {canonical(a, circular): 0}
    queue = deque(steps)
    while queue:
        order = queue.popleft()
        for neighbour in set(_neighbours(order, common, content_b - common, circular)):
            key = canonical(neighbour, circular)
            if key not in steps:
                steps[key] = steps[order] + 1
                queue.append(key)
    return {order: n for order, n in steps.items() if {abs(m) for m in order} == content_b}


def brute_force_cover(parent, bad, tags):
    """The cheapest set of paths that holds every bad node. Tags are bit sets."""

    def ancestors(node):
        return [node] if node == 0 else [node, *ancestors(parent[node])]

    def mask(nodes):
        return sum(1 << node for node in nodes if bad[node])

    paths = {mask([node]): 1 for node in range(len(parent))}
    for u, v in combinations(range(len(parent)), 2):
        up, down = ancestors(u), ancestors(v)
        covered = mask({*up} ^ {*down} | {next(node for node in up if node in down)})
        paths[covered] = min(paths.get(covered, 2), 1 if tags[u] & tags[v] else 2)
    best = {0: 0}

    def solve(left):
        if left not in best:
            lowest = left & -left
            best[left] = min(c + solve(left & ~path) for path, c in paths.items() if path & lowest)
        return best[left]

    return solve(mask(range(len(parent))))


def parse_tagged_tree(text):
    """Parents, badness and tags of a tree such as "(xA,(x)xB)o", with parents before children."""
    parent, bad, tags, node = [-1], [0], [0], 0
    for symbol in text:
        if symbol in "(,":
            parent.append(node if symbol == "(" else parent[node])
            bad.append(0)
            tags.append(0)
            node = len(parent) - 1
        elif symbol == ")":
            node = parent[node]
        elif symbol == "x":
            bad[node] = 1
        elif symbol in "AB":
            tags[node] |= 1 if symbol == "A" else 2
    return parent, bad, tags
