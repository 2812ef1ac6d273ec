"""Delete or invert every annotated gene of a genome in turn, and count the events that are seen."""

import argparse
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

import invindel
from invindel.genomes.model import Genome, Part
from invindel.markers.marker import MERGED, Marker

from marked import mark
from perturb import delete, invert, unrepeated

Event = Callable[[Genome, int, int], Genome]
WHOLE, PIECE, NO_MARKER = "markers", "pieces of a gene", "no marker"


def free_genes(genome: Genome) -> list[Part]:
    """The annotated genes that can change alone, as they overlap no other. In a plastome, those in
    the first half, which is not repeated."""
    replicon = genome.replicons[0]
    genes = [f for f in replicon.features if f.kind in ("CDS", "rRNA", "tRNA")]
    depth = np.zeros(replicon.length, int)
    for start, end, _ in (part for gene in genes for part in gene.parts):
        depth[start:end] += 1
    parts = (gene.parts[0] for gene in genes if len(gene.parts) == 1 and not gene.pseudo)
    return sorted(
        p for p in parts if p.end < unrepeated(genome) and depth[p.start : p.end].max() == 1
    )


def role(row: Marker) -> str:
    if row.action == MERGED or "pieces" in row.evidence or row.evidence.startswith("a piece of"):
        return PIECE
    return WHOLE if row.position is not None else NO_MARKER


def distance(study: Sequence[Genome], genome: Genome, event: Event, parts: Sequence[Part]) -> int:
    copy = replace(genome, id=f"{genome.id} copy")
    for start, end, _ in reversed(parts):
        copy = event(copy, start, end)
    marked = mark([*study, copy])
    return invindel.distance(*(marked[g.id].order for g in (genome, copy)), repeats="site")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="+", help="genome files or folders")
    parser.add_argument("--genome", required=True, help="the id of the genome to change")
    parser.add_argument("--copies", type=int, default=10, help="how many share the changes")
    arguments = parser.parse_args()
    study = invindel.read_genomes(arguments.study)
    genome = next(member for member in study if member.id == arguments.genome)
    rows = mark(study)[genome.id].rows
    found = {
        (r.start - 1, r.end): role(r) for r in rows if (r.name or r.locus_tag) and not r.replicon
    }
    genes = free_genes(genome)
    print(genome.id, dict(Counter(found[part[:2]] for part in genes)))
    whole = [part for part in genes if found[part[:2]] == WHOLE]
    shares = [whole[first :: arguments.copies] for first in range(arguments.copies)]
    for event in (delete, invert):
        errors = [distance(study, genome, event, parts) - len(parts) for parts in shares]
        few, many = (sum(max(sign * error, 0) for error in errors) for sign in (-1, 1))
        print(
            f"  {event.__name__}: {len(whole)} planted, {few} too few, {many} too many", flush=True
        )


if __name__ == "__main__":
    main()
