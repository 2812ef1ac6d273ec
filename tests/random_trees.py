"""Random tagged trees that reach the rare rows of the paper's table, and orders that give trees."""

from itertools import count, pairwise

import numpy as np

from invindel.engine.paper.tree import Tree

from support import reverse

TAG_SETS = [frozenset(), frozenset("A"), frozenset("B"), frozenset("AB")]


def paper_tree(parent, bad, tags):
    return Tree.from_parents(parent, bad, [TAG_SETS[bits] for bits in tags])


def kernel_arrays(parent, bad, tags):
    return np.array(parent, np.int32), np.array(bad, np.uint8), np.array(tags, np.uint8)


def _plain_tree(rng):
    size, reach = rng.randint(1, 40), rng.choice([2, 4, 40])
    parent = [-1] + [rng.randint(max(0, node - reach), node - 1) for node in range(1, size)]
    clean = [0] * rng.randint(1, 8)
    bad = [rng.random() < 0.8 for _ in parent]
    return parent, bad, [rng.choice([*clean, 1, 2, 3]) for _ in parent]


def _clustered_tree(rng):
    """Leaves of a class mostly stay together, so that bad links and mates decide the cost."""
    most = rng.choice([0, 0, 3])
    counts = {0: rng.choice([0, 1, 2, 2, 3 + most]), 3: rng.randint(0, 4 + most)}
    counts |= {tag: rng.choice([0, 1, 1, 2, 2, 2, rng.randint(1, 3 + most)]) for tag in (1, 2)}
    stray, long, tagged = rng.choice([0, 0, 0.1, 0.4, 1]), rng.uniform(0.3, 1), rng.uniform(0, 0.3)

    def inner(children, bad):
        return children, bad, rng.randint(1, 3) if rng.random() < tagged else 0

    def stalk(node):
        for chance in (long, 0.3):
            node = inner([node], True) if rng.random() < chance else node
        return node

    def join(nodes):
        while len(nodes) > 1:
            rng.shuffle(nodes)
            size = rng.choice([2, 2, 3])
            nodes = [*nodes[size:], inner(nodes[:size], rng.random() < 0.5)]
            if rng.random() < long:
                nodes[-1] = stalk(nodes[-1])
        return nodes

    groups = []
    for tags, leaves in counts.items():
        together = []
        for _ in range(leaves):
            (groups if rng.random() < stray else together).append(stalk(([], True, tags)))
        groups += join(together)

    parent, bad, tags = [], [], []
    stack = [(node, -1) for node in join(groups) or [([], True, 0)]]
    while stack:
        (children, is_bad, own), above = stack.pop()
        stack += [(child, len(parent)) for child in children]
        parent.append(above)
        bad.append(is_bad)
        tags.append(own)
    return parent, bad, tags


def _interleaved_tree(rng):
    """Classes of three or more leaves run through each other, which tests the reductions."""
    leaves = [tags for tags in range(4) for _ in range(rng.choice([0, 1, 2, 3, 3, 4, 5]))] or [0]
    rank, blur = rng.sample(range(4), 4), rng.choice([1.5, 3, 30])
    leaves.sort(key=lambda tags: rank[tags] + blur * rng.random())
    long, bad_fork = rng.random(), rng.random()
    nodes, stack = [], [(leaves, -1)]
    while stack:
        group, above = stack.pop()
        if rng.random() < long and nodes:
            nodes.append((above, True, 0))
            above = len(nodes) - 1
        if len(group) == 1:
            nodes.append((above, True, group[0]))
            continue
        cuts = sorted({rng.randrange(1, len(group)) for _ in range(rng.randint(1, 3))})
        stack += [(group[i:j], len(nodes)) for i, j in pairwise([0, *cuts, len(group)])]
        nodes.append((above, rng.random() < bad_fork, 0))
    return tuple(map(list, zip(*nodes, strict=True)))


def random_tree(rng):
    """Parents, badness and tag bits, with parents before children."""
    return rng.choices([_plain_tree, _interleaved_tree, _clustered_tree], [1, 2, 7])[0](rng)


def nested_orders(rng):
    """Two orders whose components, mostly bad, nest at random, with unique markers strewn in."""
    shapes = [[2, 1], [2, 1], [3, 2, 1], [2, 4, 1, 3], [-1], [-2, 1], [-1, -2]]
    a, b = [1], [1]
    for _ in range(rng.randint(1, 9)):
        # A marker grows into a frame around a shuffled core.
        host, shape = rng.choice(a), rng.choice(shapes)
        new = list(range(len(a) + 1, len(a) + len(shape) + 2))
        core = [new[abs(k) - 1] * (1 if k > 0 else -1) for k in shape]
        for order, grown in ((a, [host, *new]), (b, [host, *core, new[-1]])):
            at = [abs(marker) for marker in order].index(host)
            order[at : at + 1] = grown if order[at] > 0 else reverse(grown)
    fresh = count(len(a) + 1)
    for order in (a, b):
        for _ in range(rng.randint(0, rng.choice([2, 5, 14]))):
            order.insert(rng.randint(0, len(order)), next(fresh))
    return a, b
