"""Genomes built from stretches of DNA, and their markers."""

import random
from dataclasses import replace
from itertools import combinations

from Bio.Seq import reverse_complement

import invindel
from invindel.genomes.model import Feature, Genome, Part, Replicon

from marked import mark
from support import gene_dna, random_dna


def study(*genomes, **settings):
    named = [replace(genome, id=f"g{number}") for number, genome in enumerate(genomes)]
    return list(mark(named, **settings).values())


def apart(a, b, model="inversion-indel"):
    return invindel.distance(a.order, b.order, model, repeats="site")


def distances(*genomes, model="inversion-indel", **settings):
    """Of the pairs 0-1, 0-2, ..., 1-2, ..."""
    return [apart(a, b, model) for a, b in combinations(study(*genomes, **settings), 2)]


def mutated(dna, share, seed=0):
    rng = random.Random(seed)
    return "".join(rng.choice("ACGT".replace(b, "")) if rng.random() < share else b for b in dna)


def stretch(dna, kind="CDS", **fields):
    """DNA and its features: here one over all of it, then a spacer."""
    spacer = random_dna(random.Random(dna[:30]), 40)
    return dna + spacer, [Feature(kind, (Part(0, len(dna), 1),), **fields)]


def cds(name, codons=170, **fields):
    return stretch(gene_dna(name, codons), **{"gene": str(name), **fields})


def bare(piece):
    return piece[0], []


def flip(piece):
    dna, features = piece

    def turned(parts):
        return tuple(Part(len(dna) - end, len(dna) - start, -s) for start, end, s in parts)

    return reverse_complement(dna), [f._replace(parts=turned(f.parts)) for f in features]


def joined(*pieces):
    dna, features = "", []
    for text, own in pieces:
        for feature in own:
            parts = tuple(Part(a + len(dna), b + len(dna), s) for a, b, s in feature.parts)
            features.append(feature._replace(parts=parts))
        dna += text
    return dna, features


def trna_dna(seed, anticodon):
    """A random tRNA with a sound anticodon arm."""
    rng = random.Random(seed)
    stem = "".join(rng.choices("GC", k=5))
    arm = f"{stem}CT{anticodon}AA{reverse_complement(stem)}"
    return random_dna(rng, 25) + arm + random_dna(rng, 31)


def genome(*pieces, organelle="", circular=True, title="complete genome"):
    dna, features = joined(*pieces)
    replicon = Replicon(
        "r", len(dna), circular, dna.encode(), tuple(features), title, "", organelle
    )
    return Genome("g", "", "g.gb", (replicon,))
