"""Count how often a genome is at the right distance from an altered copy of itself."""

import argparse
import random
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import invindel
from invindel.genomes.model import Genome

from perturb import NOISE, plant, unrepeated

EVENTS = 3


def copies(genome: Genome, seed: int) -> Iterator[tuple[str, Genome, int]]:
    """The name of each change, the changed genome and its true distance."""
    rng = random.Random(seed)
    for noise in NOISE:
        yield noise.__name__, noise(genome, rng), 0
    planted = plant(genome, rng, EVENTS, unrepeated(genome))
    yield "planted", planted, EVENTS
    for noise in reversed(NOISE):
        planted = noise(planted, rng)
    yield "planted, all noise", planted, EVENTS


def misses(genome: Genome, seed: int) -> Iterator[tuple[str, int, int]]:
    """Each copy is compared in a study of two, where no third genome can help."""
    for name, copy, expected in copies(genome, seed):
        pair = [replace(genome, id="m"), replace(copy, id="az"[seed % 2])]
        with warnings.catch_warnings(action="ignore"):
            found = invindel.distance(*invindel.gene_orders(pair).values(), repeats="site")
        if found != expected:
            yield name, expected, found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genomes", nargs="+")
    parser.add_argument("--seeds", type=int, default=20)
    arguments = parser.parse_args()
    for genome in invindel.read_genomes(arguments.genomes):
        wrong = [(seed, *miss) for seed in range(arguments.seeds) for miss in misses(genome, seed)]
        trials = arguments.seeds * (len(NOISE) + 2)
        print(f"{genome.id}: {trials - len(wrong)} of {trials} right", flush=True)
        for name, count in Counter(miss[1] for miss in wrong).items():
            print(f"  {name}: {count} wrong", [miss for miss in wrong if miss[1] == name][:3])


if __name__ == "__main__":
    main()
