"""Samples of a genome's k-mers, which tell whether another genome is its relative."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from invindel.dna import reverse_complement
from invindel.genomes.model import Genome

Hashes = NDArray[np.uint64]

_SKETCH_SIZE = 4_000
_CODES = bytes(max(b"ACGT".find(letter), 0) for letter in range(256))
_SPAN, _BLOCK = 26, 1 << 18
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def _hashes(dna: bytes) -> Hashes:
    """Of the first two bases of nine codons, since third bases change first."""
    codes = np.frombuffer(dna.translate(_CODES), np.uint8)
    pairs = codes[:-1] << 2 | codes[1:]
    words: NDArray[Any] = (pairs[:-3] << 4 | pairs[3:]).astype(np.uint64)
    words = words[:-6] << 8 | words[6:]
    words = words[:-12] << 16 | words[12:]
    words = (words[:-3] << 4 | pairs[24:]) + 1
    words *= _MIXER
    words ^= words >> 32
    mixed: Hashes = words * _MIXER
    return mixed


def hashes(genome: Genome) -> Iterator[Hashes]:
    """In blocks. As a whole they are the same from any origin and on either strand."""
    for replicon in genome.replicons:
        circle = replicon.sequence + replicon.sequence[: _SPAN - 1]
        for dna in (circle, reverse_complement(circle)):
            for start in range(0, len(dna) - _SPAN + 1, _BLOCK):
                yield _hashes(dna[start : start + _BLOCK + _SPAN - 1])


def sketch(genome: Genome) -> Hashes:
    """The least of its hashes, in order."""
    least = np.empty(0, np.uint64)
    for block in hashes(genome):
        full = len(least) == _SKETCH_SIZE
        least = np.union1d(least, block[block < least[-1]] if full else block)[:_SKETCH_SIZE]
    return least


def found_in(genome: Genome, sketches: list[Hashes]) -> list[NDArray[np.bool_]]:
    """For each sketch, which of its k-mers the genome has."""
    limit = max(own.max(initial=0) for own in sketches)
    # The largest value ends the list, so that every search lands within it.
    blocks = [block[block <= limit] for block in hashes(genome)]
    known = np.sort(np.concatenate([*blocks, np.array([2**64 - 1], np.uint64)]))
    return [known[known.searchsorted(own)] == own for own in sketches]
