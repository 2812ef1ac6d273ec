"""Compare the dynamic programme with the paper's procedure on random tagged trees.

python benchmarks/covers.py --trees 200000
"""

import argparse
import random
import sys
import time
from collections import Counter
from pathlib import Path

import numba

from invindel.engine.cover import cover_cost
from invindel.engine.paper.procedure import optimal_cover
from invindel.engine.paper.residual import Row, table

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from random_trees import kernel_arrays, paper_tree, random_tree


@numba.njit
def dynamic_cost(parent, bad, tags):
    return cover_cost(parent, bad, tags, 3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trees", type=int, default=200_000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rng, reached, differences = random.Random(arguments.seed), Counter[Row](), 0
    for _ in range(arguments.trees):
        tree = random_tree(rng)
        cover, cost = optimal_cover(paper_tree(*tree)), dynamic_cost(*kernel_arrays(*tree))
        reached.update(cover.rows)
        if cover.cost != cost:
            differences += 1
            print(f"dynamic {cost}, paper {cover.cost} ({cover.case}): {tree}")
    rows = sum(map(len, table().values()))
    print(f"{arguments.trees} trees, {differences} differences, {time.process_time():.0f} CPU s")
    print(f"compositions reached: {len({row.composition for row in reached})} of {len(table())}")
    print(f"rows reached: {len(reached)} of {rows}, the rarest {min(reached.values())} times")
    return int(differences > 0)


if __name__ == "__main__":
    sys.exit(main())
