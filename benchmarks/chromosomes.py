"""Compare DCJ-indel distances between genomes of several chromosomes with UniMoG's."""

import argparse
import random
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from invindel.engine.chromosomes import genome_matrix

Genome = list[tuple[list[int], bool]]


def random_genome(rng: random.Random, size: int) -> Genome:
    """Four in five of the markers, on up to five chromosomes of either shape."""
    markers = [m * rng.choice((1, -1)) for m in rng.sample(range(1, size + 1), size * 4 // 5)]
    cuts = sorted(rng.sample(range(1, len(markers)), rng.randint(0, 4)))
    spans = zip([0, *cuts], [*cuts, len(markers)], strict=True)
    return [(markers[start:stop], rng.random() < 0.4) for start, stop in spans]


def as_text(genome: Genome) -> str:
    return " ".join(f"{' '.join(map(str, m))} {')' if circular else '|'}" for m, circular in genome)


def unimog_rows(jar: Path, genomes: list[Genome]) -> list[list[int]]:
    """The lower triangle of the matrix."""
    with tempfile.NamedTemporaryFile("w", suffix=".txt") as file:
        file.writelines(f">g{n}\n{as_text(genome)}\n" for n, genome in enumerate(genomes))
        file.flush()
        text = subprocess.check_output(["java", "-jar", jar, "-m=6", "-d", file.name], text=True)
    rows = text.partition("PHYLIP matrix:")[2].strip().splitlines()[1 : len(genomes) + 1]
    return [[*map(int, row.split()[1:])] for row in rows]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unimog", type=Path, required=True, help="the UniMoG jar")
    arguments = parser.parse_args()
    rng, differences = random.Random(0), Counter[int]()
    for size in (8, 15, 40, 200):
        genomes = [random_genome(rng, size) for _ in range(50)]
        own = genome_matrix(genomes, "dcj-indel")
        for i, row in enumerate(unimog_rows(arguments.unimog, genomes)):
            for j, peer in enumerate(row):
                differences[peer - int(own[i, j])] += 1
                if peer != own[i, j] and size == 8:
                    print(as_text(genomes[i]), "against", as_text(genomes[j]), own[i, j], peer)
    print("pairs, by UniMoG's distance less invindel's:", dict(differences))


if __name__ == "__main__":
    main()
