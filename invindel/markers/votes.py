"""Names and strands that similar alleles outvote."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from invindel.jit import Array
from invindel.markers.alleles import Allele
from invindel.markers.settings import Method
from invindel.markers.similarity.sequences import reverse_complement

# The similarity from which an allele may rename another. It lies above that of paralogs: psaA
# and psaB among proteins, and isoacceptors among tRNAs.
_RENAMES = {"CDS": 0.5, "tRNA": 0.7}
_RELATED = 0.3


@dataclass(frozen=True)
class Voted:
    """The alleles as corrected, and -1 for each that was turned to its other strand."""

    alleles: list[Allele]
    strands: list[int]


def _may_vote(voter: Allele, allele: Allele, similarity: float) -> bool:
    if voter.name == allele.name:
        return True
    if allele.trna and voter.genomes & allele.genomes:
        return False
    return similarity >= _RENAMES.get(allele.kind, _RELATED)


def outvote(given: Sequence[Allele], links: Array, method: Method) -> Voted:
    alleles, strands = list(given), [1] * len(given)
    neighbours: dict[int, list[tuple[int, int, float]]] = defaultdict(list)
    voting = [allele.standard and method.by_name(allele.kind) for allele in alleles]
    related = links[links["similarity"] >= _RELATED]
    for a, b, strand, similarity in related[["a", "b", "strand", "similarity"]].tolist():
        if voting[a] and voting[b]:
            neighbours[a].append((b, strand, similarity))
            neighbours[b].append((a, strand, similarity))

    # One at a time, the rarest first: of two alleles that contradict each other, one gives way.
    for number in sorted(neighbours, key=lambda n: (alleles[n].genomes.bit_count(), -n)):
        allele = alleles[number]
        voters = [
            entry for entry in neighbours[number] if _may_vote(alleles[entry[0]], allele, entry[2])
        ]
        if not voters or allele.is_settled:
            continue
        best = max(similarity for _, _, similarity in voters)
        votes: dict[tuple[str, int], float] = defaultdict(float)
        speaker: dict[tuple[str, int], Allele] = {}
        for other, strand, similarity in voters:
            choice = (alleles[other].name, strand * strands[other])
            votes[choice] += alleles[other].genomes.bit_count() * (similarity / best) ** 4
            speaker.setdefault(choice, alleles[other])
        own = (allele.name, 1)
        kept = votes.pop(own, 0) + allele.genomes.bit_count()
        name, strand = max(votes, key=votes.__getitem__, default=own)
        if votes[name, strand] >= kept and not (allele.confirmed and strand < 0):
            dna = allele.dna if strand > 0 else reverse_complement(allele.dna)
            alleles[number] = allele._replace(name=name, trna=speaker[name, strand].trna, dna=dna)
            strands[number] = strand
    return Voted(alleles, strands)
