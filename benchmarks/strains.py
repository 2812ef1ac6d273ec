"""Strains of a simulated species of 1 Mb, with an open pangenome and mobile elements.

Each strain descends from a random earlier one by substitutions, the gain of an island, a loss,
jumps of insertion sequences, and now and then an inversion.
"""

import random
from pathlib import Path

from invindel.dna import on_strand, reverse_complement
from invindel.genomes.model import Feature, Genome, Part, Replicon

from derive import genbank_text

GENES, ELEMENTS, SUBSTITUTIONS = 1000, 3, 0.002
CODONS = [a + b + c for a in "ACGT" for b in "ACGT" for c in "ACGT"]
SENSE = [codon for codon in CODONS if codon not in ("TAA", "TAG", "TGA")]
# The DNA before a gene, the gene, the DNA after it, and its strand.
Unit = tuple[bytes, bytes, bytes, int]


def _dna(rng: random.Random, length: int) -> bytes:
    return "".join(rng.choices("ACGT", k=length)).encode()


def _gene(rng: random.Random) -> Unit:
    codons = int(rng.lognormvariate(5.5, 0.55)) + 30
    coding = f"ATG{''.join(rng.choices(SENSE, k=codons))}TAA".encode()
    return _dna(rng, rng.randint(10, 100)), coding, b"", rng.choice((1, -1))


def _element(rng: random.Random) -> Unit:
    end = _dna(rng, 22)
    coding = f"ATG{''.join(rng.choices(SENSE, k=350))}TAA".encode()
    return end + _dna(rng, 50), coding, _dna(rng, 20) + reverse_complement(end), 1


def _mutated(unit: Unit, rng: random.Random) -> Unit:
    coding = bytearray(unit[1])
    for _ in range(int(SUBSTITUTIONS * len(coding) + rng.random())):
        at = 3 * rng.randrange(1, len(coding) // 3 - 1)
        codon = bytearray(coding[at : at + 3])
        codon[rng.choice((0, 1, 2, 2, 2))] = rng.choice(b"ACGT")
        if codon.decode() in SENSE:
            coding[at : at + 3] = codon
    return unit[0], bytes(coding), *unit[2:]


def _turned(units: list[Unit]) -> list[Unit]:
    return [(*unit[:3], -unit[3]) for unit in reversed(units)]


def _child(
    parent: list[Unit], islands: list[list[Unit]], elements: list[Unit], rng: random.Random
) -> list[Unit]:
    units = [_mutated(unit, rng) for unit in parent]
    if not islands or rng.random() < 0.7:
        islands.append([_gene(rng) for _ in range(rng.randint(2, 20))])
    for gained in (
        rng.choice([islands[-1], *islands[-3:]]),
        *([e] for e in rng.sample(elements, 2)),
    ):
        at = rng.randrange(len(units))
        units[at:at] = gained if rng.random() < 0.5 else _turned(gained)
    at = rng.randrange(len(units))
    del units[at : at + rng.randint(1, 20)]
    if rng.random() < 0.2:
        start, stop = sorted(rng.sample(range(len(units)), 2))
        units[start:stop] = _turned(units[start:stop])
    return units


def _genome(units: list[Unit], name: str) -> Genome:
    pieces, features, length = [], [], 0
    for number, (before, coding, after, strand) in enumerate(units):
        start = length + len(before if strand > 0 else after)
        note = f'{" " * 21}/locus_tag="{name}_{number}"\n'
        part = Part(start, start + len(coding), strand)
        features.append(Feature("gene", (part,), note=note, genetic_code=0))
        features.append(Feature("CDS", (part,), note=note))
        pieces.append(on_strand(before + coding + after, strand))
        length += len(pieces[-1])
    replicon = Replicon(name, length, True, b"".join(pieces), tuple(features))
    return Genome(name, "Exemplum simulatum", name, (replicon,))


def write_strains(folder: Path, count: int) -> None:
    """The first strains are the same for any ``count``."""
    folder.mkdir(parents=True, exist_ok=True)
    if (folder / f"g{count - 1:05}.gb").exists():
        return
    rng, islands = random.Random(0), list[list[Unit]]()
    elements = [_element(rng) for _ in range(ELEMENTS)]
    strains = [[_gene(rng) for _ in range(GENES)]]
    for number in range(count):
        strains.append(_child(rng.choice(strains), islands, elements, rng))
        name = f"g{number:05}"
        (folder / f"{name}.gb").write_text(genbank_text(_genome(strains[-1], name), name))
