"""The DNA of simulated genes, held as codons numbered from 0 to 63."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from Bio.Seq import translate

from invindel.jit import Array
from invindel.simulate.evolution import Evolution

_CODONS = ["".join(bases) for bases in product("ACGT", repeat=3)]
_LETTERS = np.array(_CODONS, "S3")
_AMINO_ACID = np.array([*translate("".join(_CODONS), table=11)])
_SENSE = np.flatnonzero(_AMINO_ACID != "*").astype(np.uint8)
# A gene carries its own spacer, so that spacers move with it. The spacer ends in a stop codon,
# which leaves the annotated start as the first of the reading frame.
SPACER_CODONS = 20
_OPENING = np.array([_CODONS.index("TAA"), _CODONS.index("ATG")], np.uint8)
_CODONS_IN_A_GENE = (100, 400)
_ACCEPTED_REPLACEMENTS = 0.25


def dna(codons: Array) -> str:
    return str(_LETTERS[codons].tobytes().decode())


def _new_gene(rng: np.random.Generator) -> Array:
    spacer = rng.integers(64, size=SPACER_CODONS - 1, dtype=np.uint8)
    body = rng.choice(_SENSE, int(rng.integers(*_CODONS_IN_A_GENE)))
    return np.concatenate([spacer, _OPENING, body, _OPENING[:1]])


def _mutated(genes: dict[int, Array], rate: float, rng: np.random.Generator) -> dict[int, Array]:
    """Mutations at ``rate`` a base. Selection keeps reading frames open, and removes most changes
    of an amino acid."""
    codons = np.concatenate([*genes.values()])
    ends = np.cumsum([len(gene) for gene in genes.values()])
    hit = np.flatnonzero(rng.random(len(codons)) < -np.expm1(-3 * rate))
    gene = np.searchsorted(ends, hit, "right")
    offset = hit - np.append(0, ends)[gene]
    old = codons[hit]
    new = old ^ (rng.integers(1, 4, len(hit)) << 2 * rng.integers(3, size=len(hit)))
    tolerated = (_AMINO_ACID[new] != "*") & (rng.random(len(hit)) < _ACCEPTED_REPLACEMENTS)
    coding = (offset > SPACER_CODONS) & (hit < ends[gene] - 1)
    accepted = (offset < SPACER_CODONS - 1) | coding & (
        tolerated | (_AMINO_ACID[new] == _AMINO_ACID[old])
    )
    codons[hit[accepted]] = new[accepted]
    return dict(zip(genes, np.split(codons, ends[:-1]), strict=True))


def tip_sequences(
    evolution: Evolution, divergence: float, rng: np.random.Generator
) -> Iterator[tuple[int, dict[int, Array]]]:
    """Each tip with its genes. The mean branch has ``divergence`` mutations a base."""
    tree = evolution.tree
    mean = sum(tree.length) / tree.root
    root_genes = {gene: _new_gene(rng) for gene in evolution.root_order.tolist()}
    pending = [(child, root_genes) for child in tree.children[tree.root]]
    while pending:
        node, inherited = pending.pop()
        genes = dict(inherited)
        for event in evolution.events[node]:
            if event.kind in ("insertion", "duplication"):
                for gene in np.abs(event.markers).tolist():
                    template = evolution.template_of.get(gene)
                    genes[gene] = genes[template] if template else _new_gene(rng)
        present = {gene: genes[gene] for gene in np.abs(evolution.orders[node]).tolist()}
        genes = _mutated(present, divergence * (tree.length[node] / mean if mean else 1), rng)
        if tree.children[node]:
            pending += [(child, genes) for child in tree.children[node]]
        else:
            yield node, genes
