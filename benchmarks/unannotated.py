"""Does a genome keep its inversion distances when it is given as bare FASTA?

In each folder, the first complete genome that has a close relative is compared with its closest
ones: annotated, then stripped. With --all they are stripped too, so that genes must be called.
"""

import argparse
import tempfile
import warnings
from pathlib import Path

import invindel
from invindel.genomes.discovery import find_sources
from invindel.genomes.model import ANNOTATION, Genome
from invindel.genomes.reading import read_source
from invindel.genomes.sketch import found_in, sketch

# The share of a genome's k-mers that a close relative has, and how many of those are taken.
CLOSE, RELATIVES = 0.2, 3


def stripped(genome: Genome) -> Genome:
    """Its FASTA says nothing of organism, topology or organelle."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{genome.id}.fna")
        path.write_bytes(b">sequence\n" + genome.replicons[0].sequence + b"\n")
        return invindel.read_genomes(path)[0]


def family(folder: Path) -> list[Genome]:
    found = [genome for source in find_sources(folder, []) for genome in read_source(source)]
    genomes = [
        genome
        for genome in sorted(found, key=lambda genome: genome.id)
        if isinstance(genome, Genome) and genome.genes_from == ANNOTATION and not genome.draft
    ]
    for genome in genomes:
        own = [sketch(genome)]
        shares = [(found_in(g, own)[0].mean(), g) for g in genomes if g is not genome]
        close = [other for share, other in sorted(shares, key=lambda s: -s[0]) if share >= CLOSE]
        if close and len(genome.replicons) == 1:
            return [genome, *close[:RELATIVES]]
    return []


def distances(genomes: list[Genome]) -> list[int]:
    orders = invindel.gene_orders(genomes)
    first, *others = (orders[genome.id] for genome in genomes)
    return [invindel.distance(first, other, "inversion", repeats="site") for other in others]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--all", action="store_true")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    print("folder\tgenome\tannotated\tstripped")
    for folder in arguments.folders:
        if not (genomes := family(folder)):
            print(f"{folder.name}\tno close relatives")
            continue
        count = len(genomes) if arguments.all else 1
        bare = [*map(stripped, genomes[:count]), *genomes[count:]]
        print(folder.name, genomes[0].id, distances(genomes), distances(bare), sep="\t", flush=True)


if __name__ == "__main__":
    main()
