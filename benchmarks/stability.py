"""How many inversions the copies add, and how far distances depend on the rest of a study."""

import argparse
import random
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import invindel
from invindel.genomes.model import Genome

from marked import mark

Pairs = dict[tuple[str, str], invindel.Comparison]


def single_copy_inversions(a: Sequence[str], b: Sequence[str]) -> int:
    counts = [Counter(marker.lstrip("-") for marker in order) for order in (a, b)]
    single = {name for name, n in counts[0].items() if n == 1 and counts[1][name] == 1}
    kept = ([marker for marker in order if marker.lstrip("-") in single] for order in (a, b))
    return invindel.distance(*kept, "inversion")


def compared(orders: dict[str, Sequence[str]]) -> Pairs:
    pairs = combinations(sorted(orders), 2)
    return {(a, b): invindel.compare(orders[a], orders[b], repeats="site") for a, b in pairs}


def measure(genomes: list[Genome], halves: int, verbose: bool) -> Counter[str]:
    orders = {name: marked.order for name, marked in mark(genomes, unusable="skip").items()}
    whole, tally = compared(orders), Counter[str]()
    for (a, b), pair in whole.items():
        single = single_copy_inversions(orders[a], orders[b])
        tally.update({"pairs": 1, "exact": pair.exact, "distance": pair.distance})
        tally.update({"inversions": pair.inversion_distance, "of single copies": single})
        tally.update({"collinear": not single})
        tally["yet inverted"] += single == 0 < pair.inversion_distance
        if verbose and single == 0 < pair.inversion_distance:
            print("  collinear", a, b, pair.inversion_distance)
    for seed in range(halves):
        half = random.Random(seed).sample(genomes, max(2, (len(genomes) + 1) // 2))
        again = {name: marked.order for name, marked in mark(half, unusable="skip").items()}
        for key, pair in compared(again).items():
            old = whole[key]
            near = abs(pair.distance - old.distance) <= max(1, 0.05 * old.distance)
            kept = near and pair.inversion_distance == old.inversion_distance
            tally.update({"in halves": 1, "kept": kept})
            if verbose and not kept:
                changes = (
                    old.distance,
                    pair.distance,
                    old.inversion_distance,
                    pair.inversion_distance,
                )
                print(
                    "  half", seed, *key, "distance {} to {}, inversions {} to {}".format(*changes)
                )
    return tally


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="+", help="a folder of genomes each")
    parser.add_argument("--halves", type=int, default=4, help="random halves of each study")
    parser.add_argument("--verbose", action="store_true")
    arguments = parser.parse_args()
    for study in arguments.studies:
        tally = measure(invindel.read_genomes(study), arguments.halves, arguments.verbose)
        print(study, dict(tally), flush=True)


if __name__ == "__main__":
    main()
