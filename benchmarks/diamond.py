"""The share of DIAMOND's very-sensitive reciprocal best hits that the families keep together."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import invindel
from invindel.genomes.model import Genome

from marked import mark


def best_hits(diamond: str, folder: str, query: str, target: str) -> dict[str, str]:
    command = [diamond, "blastp", "--very-sensitive", "--quiet", "-q", query, "-d", target]
    table = subprocess.check_output([*command, "-k", "1", "-p", "1"], cwd=folder, text=True)
    return dict(line.split()[:2] for line in table.splitlines())


def reciprocal_hits(diamond: str, a: Genome, b: Genome) -> list[tuple[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        for name, genome in (("a.faa", a), ("b.faa", b)):
            coding = (f for f in genome.replicons[0].features if f.protein and not f.pseudo)
            Path(folder, name).write_text("".join(f">{f.locus_tag}\n{f.protein}\n" for f in coding))
        forward = best_hits(diamond, folder, "a.faa", "b.faa")
        backward = best_hits(diamond, folder, "b.faa", "a.faa")
    return [(x, y) for x, y in forward.items() if backward.get(y) == x]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("a", help="a genome file with locus tags")
    parser.add_argument("b")
    parser.add_argument("others", nargs="*", help="further genomes of the study")
    parser.add_argument("--diamond", default="diamond")
    parser.add_argument("--protein-search", default="built-in")
    arguments = parser.parse_args()
    (a,), (b,) = invindel.read_genomes(arguments.a), invindel.read_genomes(arguments.b)
    genomes = invindel.read_genomes([arguments.a, arguments.b, *arguments.others])
    hits = reciprocal_hits(arguments.diamond, a, b)
    for dna_check in (True, False):
        marked = mark(
            genomes, dna_check=dna_check, protein_search=arguments.protein_search
        ).values()
        family = {(g.id, row.locus_tag): row.family for g in marked for row in g.rows}
        kept = sum(family[a.id, x] == family[b.id, y] for x, y in hits)
        print(f"dna_check {dna_check}: {kept} of {len(hits)} ({kept / len(hits):.2%})")


if __name__ == "__main__":
    main()
