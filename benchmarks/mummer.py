"""Hold the events between genomes against a DNA alignment by MUMmer's nucmer."""

import argparse
import subprocess
import tempfile
from bisect import bisect
from collections import Counter
from itertools import combinations, groupby
from pathlib import Path

import numpy as np

import invindel
from invindel.engine.comparison import match_pair
from invindel.genomes.model import Genome
from invindel.markers.marker import Marker

from marked import Marked, mark

# An indel is confirmed if this share of its markers' bases has no partner in the other genome.
UNALIGNED = 0.2
# An event is missed if unaligned DNA holds this share of a gene of this length, but no marker.
WHOLE, GENE = 0.9, 300


def alignments(a: Genome, b: Genome, nucmer: Path) -> list[list[int]]:
    """One-to-one blocks, as start and end in A and in B; those in B fall on the reverse strand."""
    with tempfile.TemporaryDirectory() as folder:
        for name, genome in (("a", a), ("b", b)):
            Path(folder, name).write_bytes(b">x\n" + genome.replicons[0].sequence + b"\n")

        def run(tool: str, *arguments: str) -> str:
            command = [nucmer.with_name(tool), *arguments]
            return subprocess.check_output(command, cwd=folder, text=True, stderr=subprocess.PIPE)

        # Short seeds match by chance all over a long genome.
        seed = (
            12
            if a.replicons[0].length < 500_000
            else 15
            if a.replicons[0].length < 1_500_000
            else 20
        )
        run("nucmer", "--maxmatch", "-l", str(seed), "-c", "50", "a", "b")
        Path(folder, "best").write_text(run("delta-filter", "-1", "out.delta"))
        table = run("show-coords", "-HT", "best")
    return [[*map(int, line.split()[:4])] for line in table.splitlines()]


def missed(genome: Marked, aligned: np.ndarray) -> list[Marker]:
    """One annotated gene of each unaligned stretch that holds no marker."""
    stretch = np.cumsum(aligned)
    seen = {stretch[int(row.position)] for row in genome.markers if not aligned[int(row.position)]}
    unseen = {}
    for row in genome.rows:
        if row.kind == "CDS" and row.start and row.position is None and not row.replicon:
            start, end = row.start, row.end
            middle = (start + end) // 2
            is_gene = end - start >= GENE and "pseudogene" not in row.evidence
            if is_gene and aligned[start:end].mean() < 1 - WHOLE and not aligned[middle]:
                unseen[stretch[middle]] = row
    return [row for number, row in unseen.items() if number not in seen]


def judge(marked: list[Marked], blocks: list[list[int]], verbose: bool) -> Counter[str]:
    rows = [genome.markers for genome in marked]
    pair = match_pair(marked[0].order, marked[1].order, True, "site")
    in_b = {int(i): j for j, i in enumerate(pair.partner) if i >= 0}
    tally = Counter(distance=int(pair.terms[0]), inversions=int(pair.terms[2]))

    def note(what: str, confirmed: bool, markers: list[Marker], side: int) -> None:
        tally[f"{what} {'confirmed' if confirmed else 'NOT confirmed'}"] += 1
        if verbose and not confirmed:
            print(
                " ",
                what,
                marked[side].id,
                marked[1 - side].id,
                [(m.family, m.start, m.end) for m in markers],
            )

    def lies_elsewhere(marker: Marker, side: int) -> bool:
        """Whether the DNA that a marker aligns with lies between other common markers."""
        pairs = sorted((pair[side], pair[1 - side]) for pair in in_b.items())
        at = bisect([rows[side][i].position for i, _ in pairs], marker.position)
        flanks = {pairs[at - 1][1], pairs[at % len(pairs)][1]}
        theirs = sorted(j for _, j in pairs)
        for block in blocks:
            (a, b), (c, d) = (block[2 * s : 2 * s + 2] for s in (side, 1 - side))
            if min(a, b) <= marker.position <= max(a, b):
                there = c + (marker.position - a) * (d - c) / (b - a)
                at = bisect([rows[1 - side][j].position for j in theirs], there)
                return not flanks & {theirs[at - 1], theirs[at % len(theirs)]}
        return False

    for side, matched in enumerate((set(in_b), set(in_b.values()))):
        aligned = np.zeros(2 * max(max(row.start, row.end) for row in marked[side].rows), bool)
        for block in blocks:
            start, end = sorted(block[2 * side : 2 * side + 2])
            aligned[start - 1 : end] = True
        for row in missed(marked[side], aligned):
            tally["MISSED"] += 1
            if verbose:
                print("  missed", marked[side].id, marked[1 - side].id, row[1:3], row.evidence)
        for common, run in groupby(enumerate(rows[side]), lambda item: item[0] in matched):  # noqa: B023
            if not common:
                markers = [row for _, row in run]
                ends = (
                    (m.start - 1, m.end if m.end > m.start else len(aligned) // 2) for m in markers
                )
                least = min(aligned[start:end].mean() for start, end in ends)
                if least > 1 - UNALIGNED and lies_elsewhere(markers[len(markers) // 2], side):
                    tally["indel blocks aligned at another site"] += 1
                else:
                    note("indel blocks", least <= 1 - UNALIGNED, markers, side)

    def covering(row: Marker) -> set[int]:
        return {n for n, block in enumerate(blocks) if block[0] <= row.position <= block[1]}

    common = sorted(in_b)
    rank = {j: n for n, j in enumerate(sorted(in_b.values()))}
    for previous, i in zip(common[-1:] + common, common, strict=False):
        first, second = rows[0][previous], rows[0][i]
        if (rank[in_b[i]] - rank[in_b[previous]]) % len(rank) not in (1, len(rank) - 1):
            note("breaks of order", not covering(first) & covering(second), [first, second], 0)
        # A plastome's repeat and small single-copy region align on either strand.
        strands = {blocks[n][2] < blocks[n][3] for n in covering(second)}
        if strands and second.region in ("", "LSC"):
            note("strands", (second.strand == rows[1][in_b[i]].strand) in strands, [second], 0)
    return tally


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="+", help="genome files or folders")
    parser.add_argument(
        "--only",
        default="",
        help="compare only these organisms or ids: a,b",
    )
    parser.add_argument("--nucmer", type=Path, default=Path("/usr/bin/nucmer"))
    parser.add_argument("--verbose", action="store_true", help="list what is not confirmed")
    arguments = parser.parse_args()
    genomes = invindel.read_genomes(arguments.study)
    marked = mark(genomes)
    chosen = [
        (genome, marked[genome.id])
        for genome in genomes
        if not genome.draft
        and any(text in f"{genome.id} {genome.organism}" for text in arguments.only.split(","))
    ]
    total: Counter[str] = Counter()
    for (a, marked_a), (b, marked_b) in combinations(chosen, 2):
        tally = judge([marked_a, marked_b], alignments(a, b, arguments.nucmer), arguments.verbose)
        print(a.id, b.id, dict(tally), flush=True)
        total += tally
    print("total", dict(total))


if __name__ == "__main__":
    main()
