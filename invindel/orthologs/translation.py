"""Proteins of coding sequences, and the strand that a reading frame supports."""

from functools import cache
from itertools import product

import numpy as np

from invindel.dna import reverse_complement
from invindel.genomes.model import Feature
from invindel.jit import Array
from invindel.similarity.sequences import DNA

# Chance gives three stops in 64 codons; a frameshifted gene on its true strand has them too, so
# the other strand must be free of them.
_CONTRADICTING_STOPS = 3


@cache
def _code(table: int) -> Array:
    from Bio.Data.CodonTable import unambiguous_dna_by_id as tables

    meaning = tables.get(table, tables[11]).forward_table
    codons = ("".join(codon) for codon in product("ACGTN", repeat=3))
    letters = "".join("X" if "N" in codon else meaning.get(codon, "*") for codon in codons)
    return np.frombuffer(letters.encode(), np.uint8)


def translate(dna: bytes, table: int) -> bytes:
    codes = np.frombuffer(dna[: len(dna) // 3 * 3].translate(DNA.codes), np.uint8)
    codons = np.minimum(codes, 4).reshape(-1, 3) @ np.array([25, 5, 1])
    return bytes(_code(table)[codons].tobytes()).removesuffix(b"*")


def read_frame(dna: bytes, feature: Feature) -> tuple[bytes, bool]:
    """The protein, and whether it lies on the strand opposite to the annotated one."""
    given = feature.protein.encode("ascii", "replace").upper().removesuffix(b"*")
    forward = translate(dna[feature.phase :], feature.genetic_code)
    if not dna or (given and forward[1:12] == given[1:12] and b"*" not in given):
        return given, False
    backward = translate(reverse_complement(dna), feature.genetic_code)
    if given and backward[1:12] == given[1:12] and len(given) >= 12:
        return given, True
    if forward.count(b"*") >= _CONTRADICTING_STOPS and b"*" not in backward:
        return backward, True
    return given or forward, False
