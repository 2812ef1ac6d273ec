"""Trees to evolve genomes along."""

from dataclasses import replace

import numpy as np

from invindel.phylogeny.tree import Tree

# The standard deviation of the logarithm of a branch's rate, which breaks the clock.
_RATE_SPREAD = 0.5


def random_tree(tips: int, rng: np.random.Generator) -> Tree:
    """A pure-birth tree, grown from the tips to the root, with a rate of its own on each branch."""
    names = [f"g{number:0{len(str(tips))}}" for number in range(1, tips + 1)]
    parent, age = [-1] * (2 * tips - 1), [0.0] * tips
    lineages = list(range(tips))
    for node in range(tips, 2 * tips - 1):
        age.append(age[-1] + rng.exponential(1 / len(lineages)))
        for _ in range(2):
            parent[lineages.pop(int(rng.integers(len(lineages))))] = node
        lineages.append(node)
    rates = rng.lognormal(0, _RATE_SPREAD, len(parent) - 1).tolist()
    lengths = [(age[parent[node]] - age[node]) * rate for node, rate in enumerate(rates)]
    return Tree(names, parent, [*lengths, 0.0], rooted=True)


def scaled(tree: Tree, mean: float) -> Tree:
    """The tree with the given mean branch length."""
    factor = mean * tree.root / (sum(tree.length) or 1)
    return replace(tree, length=[length * factor for length in tree.length])
